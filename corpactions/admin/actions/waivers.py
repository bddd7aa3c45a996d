"""Waiving a hold on an action: one person asks, and another confirms."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404

from corpactions.admin.actions.steps import ACTION_PAGE
from corpactions.models import CorporateAction, WaiverRequest
from corpactions.screens.access import for_roles, service_kwargs
from corpactions.screens.forms import Form, ReasonField
from corpactions.screens.pages import done, form_page, posted
from corpactions.screens.readiness import checklist_of
from corpactions.services import waiving
from corpactions.validation.doubts import open_holds

TEMPLATE = "admin/waiver.html"


class WaiverForm(Form):
    reason = ReasonField(label="Why the action may run all the same", help_text="It is kept with the result.")


@for_roles(*waiving.MAY_WAIVE)
def request_waiver(request: HttpRequest, pk: int, key: str) -> HttpResponseBase:
    action = get_object_or_404(CorporateAction, pk=pk)
    checklist = checklist_of(action)
    if not (hold := checklist and next((hold for hold in open_holds(action) if hold.doubt.key == key), None)):
        return done(request, "That doubt no longer holds the action.", ACTION_PAGE, pk)

    def perform(reason: str) -> HttpResponse:
        waiving.request_waiver(**service_kwargs(request), action_id=pk, key=key, reason=reason)
        return done(request, "Requested. A second person must confirm it.", ACTION_PAGE, pk)

    shown = {"action": action, "cause": hold.doubt.cause, "remedy": hold.doubt.remedy, "checklist": checklist}
    form = WaiverForm(posted(request))
    return form_page(request, form, perform, "Waive a hold", TEMPLATE, button="Request the waiver", **shown)


@for_roles(*waiving.MAY_WAIVE)
def confirm_waiver(request: HttpRequest, pk: int) -> HttpResponseBase:
    asked = get_object_or_404(WaiverRequest, pk=pk)
    if not (checklist := checklist_of(asked.action)) or all(
        h.request != asked for h in open_holds(asked.action)
    ):
        return done(
            request, "That waiver is no longer needed as it was asked for.", ACTION_PAGE, asked.action_id
        )

    def perform() -> HttpResponse:
        waiving.confirm_waiver(**service_kwargs(request), request_id=pk)
        return done(request, "The hold is waived.", ACTION_PAGE, asked.action_id)

    shown = {"action": asked.action, "cause": asked.cause, "asked": asked, "checklist": checklist}
    form = Form(posted(request))
    return form_page(
        request, form, perform, "Confirm a waiver", TEMPLATE, button="Confirm the waiver", **shown
    )
