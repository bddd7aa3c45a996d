"""What was mailed to whom, and what could not be delivered. No page shows a mail's text."""

from typing import Any

from django.conf import settings
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from corpactions.admin.base import ReadOnlyModelAdmin
from corpactions.admin.columns import Column, Number, status_column
from corpactions.models import MailDelivery
from corpactions.queries.mail import undelivered_mail
from corpactions.queries.roles import Role
from corpactions.screens.access import DESK, View, for_roles, user_of
from corpactions.screens.pages import attempt
from corpactions.screens.site import site
from corpactions.services import mail
from products.queries.exports import Export

LIST = "admin:corpactions_maildelivery_changelist"
ROW = "admin:corpactions_maildelivery_change"


@for_roles(Role.SUPERVISION)
@require_POST
def send_again(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(MailDelivery, pk=pk)
    attempt(
        request, lambda: mail.send_again(actor=user_of(request), delivery_ids=[pk]), "It is queued again."
    )
    return redirect(ROW, pk)


@for_roles(Role.SUPERVISION)
@require_POST
def send_all_again(request: HttpRequest) -> HttpResponse:
    ids = list(undelivered_mail().values_list("pk", flat=True))
    success = f"{len(ids)} mail{pluralize(len(ids), ' is,s are')} queued again."
    attempt(request, lambda: mail.send_again(actor=user_of(request), delivery_ids=ids), success)
    return redirect(LIST)


@for_roles(Role.SUPERVISION)
@require_POST
def dismiss(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(MailDelivery, pk=pk)
    attempt(request, lambda: mail.dismiss(actor=user_of(request), delivery_id=pk), "It will not be sent.")
    return redirect(ROW, pk)


@admin.register(MailDelivery, site=site)
class Outbox(ReadOnlyModelAdmin):
    roles = DESK
    list_display = (
        Column("To", "address"),
        Column("Subject", "mail__subject", wraps=True),
        Column("Queued", "mail__queued_at"),
        status_column("state"),
        Number("Attempts", "attempts"),
        Column("Last error", "last_error", wraps=True),
    )
    list_filter = ("state",)
    search_fields = ("address", "mail__subject")
    search_help_text = "Address or subject"
    export = Export(
        MailDelivery.objects.all(),
        {"address": "address", "subject": "mail__subject", "queued_at": "mail__queued_at"}
        | {name: name for name in ("state", "attempts", "sent_at", "last_error")},
    )
    change_list_template = "admin/outbox.html"
    related_template = "admin/_mail.html"
    heading = "Outbox"

    def get_queryset(self, request: HttpRequest) -> QuerySet[MailDelivery]:
        return MailDelivery.objects.select_related("mail").defer("mail__body").order_by("-id")

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponseBase:
        response = super().changelist_view(request)
        if context := getattr(response, "context_data", None):
            context["undelivered"] = undelivered_mail().count()
            context["has_mail_server"] = bool(settings.EMAIL_HOST)
        return response

    def pages(self) -> dict[str, tuple[str, View]]:
        return {
            "send_all_again": ("send-again/", send_all_again),
            "send_again": ("<int:pk>/send-again/", send_again),
            "dismiss": ("<int:pk>/dismiss/", dismiss),
        }
