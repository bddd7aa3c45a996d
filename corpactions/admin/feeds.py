"""The tokens of the systems that deliver, and the inbox of their notices."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from corpactions.admin.actions.capture import go_on_from
from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, status_column, user_column
from corpactions.models import CorporateAction, FeedToken, InboxItem, Revision
from corpactions.queries import inbox
from corpactions.queries.feeds import KINDS, last_deliveries
from corpactions.queries.roles import Role
from corpactions.screens.access import DESK, View, for_roles, has_role, service_kwargs
from corpactions.screens.forms import Form, ReasonField
from corpactions.screens.pages import attempt, done, form_page, page, posted
from corpactions.screens.site import site
from corpactions.services import feed_tokens
from corpactions.services.inbox import set_aside
from products.errors import Refusal
from products.queries.exports import Export


class FeedTokenForm(Form):
    name = forms.CharField(
        label="Feed", max_length=60, help_text="Such as clearing. To replace a feed's token, use its name."
    )
    kinds = forms.MultipleChoiceField(
        label="It may deliver",
        choices=[(kind, kind.replace("_", " ").capitalize()) for kind in KINDS],
        widget=forms.CheckboxSelectMultiple,
    )
    holders = forms.ModelMultipleChoiceField(
        User.objects.filter(is_active=True).order_by("username"),
        label="Colleagues who will see the token",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Neither they nor you can ever confirm or sign what this feed delivers.",
    )


@for_roles(Role.ADMINISTRATOR)
def issue(request: HttpRequest) -> HttpResponseBase:
    def perform(name: str, **values: Any) -> HttpResponse:
        secret = feed_tokens.issue_feed_token(**service_kwargs(request), name=name, **values)
        then = "It works once an officer has approved it."
        return page(request, "admin/token.html", f"New token for the feed {name}", secret=secret, then=then)

    return form_page(request, FeedTokenForm(posted(request)), perform, "Issue a feed token", button="Issue")


@for_roles(Role.ADMINISTRATOR, Role.OFFICER)
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(FeedToken, pk=pk)
    attempt(
        request,
        lambda: feed_tokens.revoke_feed_token(**service_kwargs(request), token_id=pk),
        "The token is revoked.",
    )
    return redirect("admin:corpactions_feedtoken_changelist")


@admin.register(FeedToken, site=site)
class FeedTokens(ReadOnlyModelAdmin):
    roles = (*DESK, Role.ADMINISTRATOR)
    list_display = (
        Column("Feed", "name"),
        Column("May deliver", "kinds_in_words", wraps=True),
        Column("Token begins with", "prefix"),
        user_column("Issued by", "issued_by"),
        user_column("Approved by", "approved_by"),
        status_column("state"),
    )
    list_select_related = ("issued_by", "approved_by")
    search_fields = ("name", "prefix")
    search_help_text = "Feed or start of the token"
    hidden_history = ("digest",)
    export = Export(
        FeedToken.objects.all(),
        {name: name for name in ("name", "kinds", "prefix", "approved_at", "revoked_at")}
        | {name: f"{name}__username" for name in ("issued_by", "approved_by")},
    )
    adds = {"add": ("Issue a feed token", Role.ADMINISTRATOR)}
    related_template = "admin/_feed_token.html"

    def related(self, request: HttpRequest, row: FeedToken) -> dict[str, Any]:
        shown = last_deliveries() if has_role(request, *DESK) else []
        return {"deliveries": [last for last in shown if last.feed == row.name]}

    def pages(self) -> dict[str, tuple[str, View]]:
        return {"add": ("add/", issue), "revoke": ("<int:pk>/revoke/", revoke)}


class SetAsideForm(Form):
    reason = ReasonField(label="Why it needs no draft")


@for_roles(Role.SUPERVISION)
@require_POST
def draft(request: HttpRequest, pk: int) -> HttpResponse:
    source = get_object_or_404(InboxItem, pk=pk).source
    try:
        return go_on_from(request, source)
    except Refusal as refusal:
        messages.error(request, f"Refused: {refusal}")
        return redirect("admin:corpactions_inboxitem_change", pk)


@for_roles(Role.SUPERVISION)
def set_aside_notice(request: HttpRequest, pk: int) -> HttpResponseBase:
    source = get_object_or_404(InboxItem, pk=pk).source

    def perform(reason: str) -> HttpResponse:
        set_aside(**service_kwargs(request), item_id=pk, reason=reason)
        return done(request, "The notice is set aside.", "admin:corpactions_inboxitem_changelist")

    form = SetAsideForm(posted(request))
    return form_page(request, form, perform, "Set a notice aside", button="Set aside", source=source)


class WaitingFilter(admin.SimpleListFilter):
    title, parameter_name = "status", "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("waiting", "Waiting")]

    def queryset(self, request: HttpRequest, queryset: Any) -> QuerySet[InboxItem]:
        return queryset.waiting() if self.value() else queryset


@admin.register(InboxItem, site=site)
class Inbox(ReadOnlyModelAdmin):
    list_display = (
        Column("Notice", "source", inbox.summary_of, wraps=True),
        Column("From", "feed"),
        Column("Received", "source__uploaded_at"),
        status_column("state"),
    )
    list_filter = (WaitingFilter,)
    search_fields = ("source__reading__isin", "source__reading__company", "source__reading__event_reference")
    search_help_text = "Company, ISIN or reference"
    export = Export(
        InboxItem.objects.all(),
        {"feed": "feed", "file": "source__name", "received_at": "source__uploaded_at"}
        | {"isin": "source__reading__isin", "set_aside_because": "set_aside_because"},
    )
    related_template = "admin/_inbox_item.html"
    heading = "Inbox"

    def get_queryset(self, request: HttpRequest) -> QuerySet[InboxItem]:
        items = InboxItem.objects.select_related("source").defer("source__data", "source__text")
        return items.annotate(is_drafted=Exists(Revision.objects.filter(source=OuterRef("source"))))

    def related(self, request: HttpRequest, row: InboxItem) -> dict[str, Any]:
        drafted = CorporateAction.objects.filter(revisions__source=row.source_id).first()
        return {"source": row.source, "match": inbox.match_of(row.source), "drafted": drafted}

    def pages(self) -> dict[str, tuple[str, View]]:
        return {"use": ("<int:pk>/use/", draft), "set_aside": ("<int:pk>/set-aside/", set_aside_notice)}
