"""Logins, their roles, and officers' appointments."""

from copy import copy
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.contrib.postgres.aggregates import StringAgg
from django.db.models import Case, Exists, F, Func, OuterRef, QuerySet, TextField, Value, When
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions.admin import passwords, rights
from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, status_column, user_column
from corpactions.models import Officer, VouchRequest
from corpactions.queries.logins import PEOPLE
from corpactions.queries.rights import administrators_and_officers
from corpactions.queries.roles import GROUPS, Role, users_in
from corpactions.queries.vouching import why_not_ready
from corpactions.screens.access import View, for_roles, service_kwargs
from corpactions.screens.forms import Form
from corpactions.screens.pages import attempt, done, form_page, posted
from corpactions.screens.site import site
from corpactions.services import officers, users
from products.queries.exports import Export


class UserForm(Form):
    username = User._meta.get_field("username").formfield(validators=[User.username_validator], help_text="")
    first_name = forms.CharField(max_length=150, required=False)
    last_name = forms.CharField(max_length=150, required=False, help_text="An officer signs with both names.")
    email = forms.EmailField(label="E-mail", max_length=254, required=False)
    roles = forms.TypedMultipleChoiceField(
        choices=[(role.value, role.value) for role in GROUPS],
        coerce=Role,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="An officer is nominated under Officers.",
    )
    is_active = forms.BooleanField(label="May log in", required=False)

    def __init__(self, data: Any, user: User) -> None:
        roles = list(user.groups.values_list("name", flat=True)) if user.pk else []
        details = {name: getattr(user, name) for name in ("username", *users.DETAILS)}
        super().__init__(data, initial=details | {"roles": roles})
        self.user = user
        self.fields["username"].disabled = bool(user.pk)  # the history knows it by this name

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if not self.user.pk and User.objects.filter(username__iexact=name).exists():
            raise forms.ValidationError("This name is taken.")
        return name


@for_roles(Role.ADMINISTRATOR)
def edit_user(request: HttpRequest, pk: int | None = None) -> HttpResponseBase:
    user = User() if pk is None else get_object_or_404(PEOPLE, pk=pk)

    def perform(roles: list[Role], **details: Any) -> HttpResponse:
        vars(changed := copy(user)).update(details)
        users.save_user(**service_kwargs(request), user=changed, roles=roles)
        if pk is None and changed.is_active:
            return passwords.hand_over_link(request, changed)
        return done(request, f"{changed} is saved.", passwords.USER_PAGE, changed.pk)

    intro = (
        "People choose their own password, through a link. A login that you add, reactivate or give a role "
        "is no second pair of eyes until an officer has vouched for it."
    )
    title = f"Edit {user}" if pk else "Add a user"
    return form_page(request, UserForm(posted(request), user), perform, title, button="Save", intro=intro)


@admin.register(User, site=site)
class Users(ReadOnlyModelAdmin):
    roles = (Role.ADMINISTRATOR, Role.AUDITOR)
    list_display = (
        Column("Login", "username"),
        Column("Name", "get_full_name", sort_by=("last_name", "first_name")),
        Column("E-mail", "email"),
        Column("Roles", "all_roles", wraps=True),
        Column("Authenticator", "has_authenticator", lambda it_has: "Yes" if it_has else "No"),
        Column("Last login", "last_login"),
        status_column("standing"),
    )
    search_fields = ("username", "first_name", "last_name", "email")
    search_help_text = "Login, name or e-mail"
    ordering = ("username",)
    export = Export(PEOPLE, {name: name for name in ("username", *users.DETAILS, "roles", "is_superuser")})
    adds = {"add": ("Add a user", Role.ADMINISTRATOR)}
    related_template = "admin/_user.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return PEOPLE.annotate(
            roles=StringAgg("groups__name", ", ", distinct=True),
            all_roles=Func(
                Value(", "),
                Case(When(is_superuser=True, then=Value("Superuser"))),
                F("roles"),
                Case(When(pk__in=users_in(Role.OFFICER), then=Value(Role.OFFICER.value))),
                function="CONCAT_WS",
                output_field=TextField(),
            ),
            has_authenticator=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"), confirmed=True)),
            standing=Case(
                When(is_active=False, then=Value("inactive")),
                When(pk__in=administrators_and_officers().values("pk"), then=Value("roles_conflict")),
                When(pk__in=VouchRequest.objects.open().values("user"), then=Value("not_vouched_for")),
                default=Value("active"),
            ),
        )

    def related(self, request: HttpRequest, row: User) -> dict[str, Any]:
        return {
            "changes": row.changes.select_related("changed_by").order_by("-id"),
            "open_requests": row.vouch_requests.open()
            .values("requested_at", "cause")
            .order_by("requested_at")
            .distinct(),
            "why_not_ready": why_not_ready(row),
        }

    def pages(self) -> dict[str, tuple[str, View]]:
        return {
            "add": ("add/", edit_user),
            "edit": ("<int:pk>/edit/", edit_user),
            "reset_password": ("<int:pk>/reset-password/", passwords.reset_password),
            "reset_authenticator": ("<int:pk>/reset-authenticator/", passwords.reset_authenticator),
            "set_password": ("set-password/<uidb64>/<token>/", passwords.SetPassword.as_view()),
            "rights": ("rights/", rights.show),
            "rights_export": ("rights/export/", rights.export),
        }


class NominationForm(Form):
    user = forms.ModelChoiceField(PEOPLE.filter(is_active=True).order_by("username"))


@for_roles(Role.ADMINISTRATOR)
def nominate(request: HttpRequest) -> HttpResponseBase:
    def perform(user: User) -> HttpResponse:
        officers.nominate(**service_kwargs(request), user=user)
        return done(request, f"{user} is nominated.", "admin:corpactions_officer_changelist")

    intro = "An officer must consent. The first two are appointed with the command appoint_officer."
    form = NominationForm(posted(request))
    return form_page(request, form, perform, "Nominate an officer", button="Nominate", intro=intro)


@for_roles(Role.ADMINISTRATOR)
@require_POST
def end_appointment(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Officer, pk=pk)
    attempt(
        request,
        lambda: officers.revoke(**service_kwargs(request), officer_id=pk),
        "The appointment has ended.",
    )
    return redirect("admin:corpactions_officer_changelist")


@admin.register(Officer, site=site)
class Officers(ReadOnlyModelAdmin):
    roles = (Role.ADMINISTRATOR, Role.AUDITOR)
    list_display = (
        user_column("Login", "user"),
        user_column("Nominated by", "nominated_by"),
        user_column("Consented by", "consented_by"),
        Column("Appointed", "appointed_at"),
        Column("Ended", "revoked_at"),
        status_column("state"),
    )
    list_select_related = ("user", "nominated_by", "consented_by")
    export = Export(
        Officer.objects.all(),
        {name: f"{name}__username" for name in ("user", "nominated_by", "consented_by")}
        | {name: name for name in ("appointed_at", "revoked_at")},
    )
    adds = {"add": ("Nominate an officer", Role.ADMINISTRATOR)}
    related_template = "admin/_officer.html"

    def pages(self) -> dict[str, tuple[str, View]]:
        return {"add": ("add/", nominate), "revoke": ("<int:pk>/revoke/", end_appointment)}
