from datetime import date, datetime, time, timedelta

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, status_column
from corpactions.queries.roles import Role
from corpactions.screens.access import View, for_roles, service_kwargs
from corpactions.screens.forms import DayField, Form
from corpactions.screens.pages import attempt, form_page, page, posted
from corpactions.screens.site import site
from products.models import ApiToken, Member
from products.queries.exports import Export
from products.services import tokens


class TokenForm(Form):
    member = forms.ModelChoiceField(Member.objects.order_by("code"))
    name = forms.CharField(label="What it is for", max_length=100, required=False)
    expires_at = DayField(label="Valid through", required=False, help_text="Empty: it does not expire.")


@for_roles(Role.ADMINISTRATOR)
def issue(request: HttpRequest) -> HttpResponseBase:
    def perform(member: Member, name: str, expires_at: date | None) -> HttpResponse:
        end = timezone.make_aware(datetime.combine(expires_at + timedelta(1), time())) if expires_at else None
        secret = tokens.issue_token(**service_kwargs(request), member=member, name=name, expires_at=end)
        # Shown in this very response, as a message would pass through a cookie.
        return page(request, "admin/token.html", f"New token for {member}", secret=secret)

    return form_page(request, TokenForm(posted(request)), perform, "Issue a token", button="Issue")


@for_roles(Role.ADMINISTRATOR)
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(ApiToken, pk=pk)
    attempt(
        request, lambda: tokens.revoke_token(**service_kwargs(request), token_id=pk), "The token is revoked."
    )
    return redirect("admin:products_apitoken_changelist")


@admin.register(ApiToken, site=site)
class Tokens(ReadOnlyModelAdmin):
    roles = (Role.ADMINISTRATOR, Role.AUDITOR)
    list_display = (
        Column("Token begins with", "prefix"),
        Column("Member", "member__code"),
        Column("For", "name"),
        Column("Expires", "expires_at"),
        status_column("state"),
    )
    list_select_related = ("member",)
    member_path = "member"
    search_fields = ("member__code", "name", "prefix")
    search_help_text = "Member, purpose or start of the token"
    hidden_history = ("digest",)
    export = Export(
        ApiToken.objects.all(),
        {"member": "member__code"} | {name: name for name in ("prefix", "name", "expires_at", "revoked_at")},
    )
    adds = {"add": ("Issue a token", Role.ADMINISTRATOR)}
    related_template = "admin/_token.html"

    def pages(self) -> dict[str, tuple[str, View]]:
        return {"add": ("add/", issue), "revoke": ("<int:pk>/revoke/", revoke)}
