"""How members are told: their webhooks, what was posted to them, and their addresses for mail."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, Number, status_column
from corpactions.models import FeedEvent, Recipient, Webhook, WebhookAttempt
from corpactions.queries.roles import Role
from corpactions.screens.access import DESK, View, for_roles, service_kwargs
from corpactions.screens.forms import Form
from corpactions.screens.pages import attempt, done, form_page, page, posted
from corpactions.screens.site import site
from corpactions.services import member_mail, webhooks
from corpactions.webhooks.addresses import MAX_URL_LENGTH
from products.models import Member
from products.queries.exports import Export

READERS = (*DESK, Role.ADMINISTRATOR)
WEBHOOK = "admin:corpactions_webhook_change"
RECIPIENTS = "admin:corpactions_recipient_changelist"
ATTEMPTS_SHOWN = 10


class WebhookForm(Form):
    member = forms.ModelChoiceField(Member.objects.order_by("code"))
    url = forms.CharField(
        label="URL", max_length=MAX_URL_LENGTH, help_text="Where the member receives events."
    )
    cursor = forms.IntegerField(
        label="Begin after event number",
        min_value=0,
        required=False,
        help_text="0 sends every event so far. Empty: only new ones.",
    )


class SendAgainForm(Form):
    cursor = forms.IntegerField(
        label="Send the events after number", min_value=0, help_text="0 sends every event so far."
    )


class SecretForm(Form):
    overlap = forms.BooleanField(
        label="Sign with the old secret too for 24 hours",
        initial=True,
        required=False,
        help_text="Gives the member time to change over. Untick it if the old secret has leaked.",
    )


def _secret_page(request: HttpRequest, member: Member, secret: str) -> HttpResponse:
    # Shown in this very response, as a message would pass through a cookie.
    return page(request, "admin/token.html", f"Webhook secret for {member}", secret=secret)


@for_roles(Role.ADMINISTRATOR)
def add_webhook(request: HttpRequest) -> HttpResponseBase:
    def perform(member: Member, **values: Any) -> HttpResponse:
        return _secret_page(
            request, member, webhooks.add_webhook(**service_kwargs(request), member=member, **values)
        )

    return form_page(request, WebhookForm(posted(request)), perform, "Add a webhook", button="Add")


@for_roles(Role.SUPERVISION, Role.ADMINISTRATOR)
def send_again(request: HttpRequest, pk: int) -> HttpResponseBase:
    webhook = get_object_or_404(Webhook, pk=pk)

    def perform(cursor: int) -> HttpResponse:
        webhooks.send_again(**service_kwargs(request), webhook_id=pk, cursor=cursor)
        return done(request, f"The events after number {cursor} will be sent at once.", WEBHOOK, pk)

    form = SendAgainForm(posted(request), initial={"cursor": webhook.channel.cursor})
    intro = f"The last event that {webhook.member} has accepted is number {webhook.channel.cursor}."
    return form_page(request, form, perform, f"Send again to {webhook.member}", button="Send", intro=intro)


@for_roles(Role.ADMINISTRATOR)
def change_secret(request: HttpRequest, pk: int) -> HttpResponseBase:
    member = get_object_or_404(Webhook, pk=pk).member

    def perform(overlap: bool) -> HttpResponse:
        return _secret_page(
            request, member, webhooks.change_secret(**service_kwargs(request), webhook_id=pk, overlap=overlap)
        )

    title = f"Change the webhook secret of {member}"
    return form_page(request, SecretForm(posted(request)), perform, title, button="Change it")


@for_roles(Role.ADMINISTRATOR)
@require_POST
def stop(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Webhook, pk=pk)
    attempt(
        request,
        lambda: webhooks.stop_webhook(**service_kwargs(request), webhook_id=pk),
        "The webhook is stopped.",
    )
    return redirect(WEBHOOK, pk)


@admin.register(Webhook, site=site)
class Webhooks(ReadOnlyModelAdmin):
    roles = READERS
    list_display = (
        Column("Member", "member__code"),
        Column("URL", "url", wraps=True),
        Number("Last event accepted", "channel__cursor"),
        Number("Failures in a row", "channel__failures"),
        status_column("state"),
    )
    list_select_related = ("member", "channel")
    member_path = "member"
    search_fields = ("member__code", "url")
    search_help_text = "Member or URL"
    export = Export(
        Webhook.objects.all(),
        {"member": "member__code", "url": "url", "cursor": "channel__cursor", "stopped_at": "stopped_at"},
    )
    adds = {"add": ("Add a webhook", Role.ADMINISTRATOR)}
    related_template = "admin/_webhook.html"

    def related(self, request: HttpRequest, row: Webhook) -> dict[str, Any]:
        return {
            "behind": FeedEvent.objects.filter(id__gt=row.channel.cursor).count(),
            "attempts": row.attempts.select_related("event").order_by("-id")[:ATTEMPTS_SHOWN],
        }

    def pages(self) -> dict[str, tuple[str, View]]:
        return {
            "add": ("add/", add_webhook),
            "send_again": ("<int:pk>/send-again/", send_again),
            "secret": ("<int:pk>/secret/", change_secret),
            "stop": ("<int:pk>/stop/", stop),
        }


@admin.register(WebhookAttempt, site=site)
class WebhookAttempts(ReadOnlyModelAdmin):
    roles = READERS
    list_display = (
        Column("When", "ended_at"),
        Column("Member", "webhook__member__code"),
        Number("Event", "event_id"),
        Column("About", "event", wraps=True),
        status_column("state"),
        Column("Error", "error", wraps=True),
        Number("Time taken, ms", "milliseconds"),
    )
    list_select_related = ("webhook__member", "event")
    lookups = ("webhook",)
    member_path = "webhook__member"
    export = Export(
        WebhookAttempt.objects.all(),
        {"member": "webhook__member__code", "url": "webhook__url"}
        | {name: name for name in ("event", "ended_at", "status", "error", "milliseconds")},
    )


class RecipientForm(Form):
    member = forms.ModelChoiceField(Member.objects.order_by("code"))
    address = forms.EmailField(label="Mail address", help_text="To change its language, add it again.")
    language = Recipient._meta.get_field("language").formfield(initial="en")


@for_roles(Role.ADMINISTRATOR)
def add_recipient(request: HttpRequest) -> HttpResponseBase:
    def perform(**values: Any) -> HttpResponse:
        recipient = member_mail.add_recipient(**service_kwargs(request), **values)
        return done(request, f"{recipient} gets every circular and message from now on.", RECIPIENTS)

    return form_page(request, RecipientForm(posted(request)), perform, "Add an address", button="Add")


@for_roles(Role.ADMINISTRATOR)
@require_POST
def remove_recipient(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Recipient, pk=pk)
    attempt(
        request,
        lambda: member_mail.remove_recipient(**service_kwargs(request), recipient_id=pk),
        "It is removed.",
    )
    return redirect(RECIPIENTS)


@admin.register(Recipient, site=site)
class Recipients(ReadOnlyModelAdmin):
    roles = READERS
    list_display = (
        Column("Address", "address"),
        Column("Member", "member__code"),
        Column("Language", "get_language_display"),
        status_column("state"),
    )
    list_select_related = ("member",)
    member_path = "member"
    search_fields = ("member__code", "address")
    search_help_text = "Member or address"
    export = Export(
        Recipient.objects.all(),
        {"member": "member__code"} | {name: name for name in ("address", "language", "removed_at")},
    )
    adds = {"add": ("Add an address", Role.ADMINISTRATOR)}
    related_template = "admin/_recipient.html"
    heading = "Mailing list"

    def pages(self) -> dict[str, tuple[str, View]]:
        return {"add": ("add/", add_recipient), "remove": ("<int:pk>/remove/", remove_recipient)}
