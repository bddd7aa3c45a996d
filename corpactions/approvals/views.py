from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST, require_safe

from corpactions.approvals.forms import RejectForm, SignForm
from corpactions.documents.circular import compose
from corpactions.models import FeedToken, Officer, Revision
from corpactions.queries import agenda
from corpactions.queries.editions import edition_of
from corpactions.queries.roles import Role, why_not_counted
from corpactions.queries.signatures import valid_signatures, why_not_sign
from corpactions.queries.vouching import awaiting_vouch, why_not_ready
from corpactions.screens import preview
from corpactions.screens.access import for_roles, has_role, service_kwargs, user_of
from corpactions.screens.pages import done, page
from corpactions.screens.readiness import checklist_of
from corpactions.services import second_factor, signing
from products.errors import Refusal
from products.queries import clock

REVIEW = "approvals/review.html"


@for_roles(Role.OFFICER, Role.AUDITOR)
@require_safe
def inbox(request: HttpRequest) -> HttpResponse:
    now, user = clock.now(), user_of(request)
    return page(
        request,
        "approvals/inbox.html",
        "Approvals",
        waiting=agenda.to_sign_by(user),
        today=clock.business_date(now),
        prices=agenda.prices_to_confirm(now),
        unsubmitted=agenda.holding_up(),
        values_to_give=agenda.values_to_confirm(),
        waivers=agenda.waivers_to_confirm(),
        feed_tokens=FeedToken.objects.pending().select_related("issued_by"),
        nominations=Officer.objects.nominated().select_related("user", "nominated_by"),
        to_vouch_for=[(person, why_not_ready(person)) for person in awaiting_vouch()],
        not_counted=has_role(request, Role.OFFICER) and why_not_counted(user),
        must_enrol=has_role(request, Role.OFFICER) and _must_enrol(request),
    )


@for_roles(Role.OFFICER, Role.AUDITOR)
@require_safe
def review(request: HttpRequest, pk: int) -> HttpResponse:
    return _review_page(request, _revision(pk))


@for_roles(Role.OFFICER)
@require_POST
def sign(request: HttpRequest, pk: int) -> HttpResponse:
    revision, form = _revision(pk), _sign_form(request, request.POST)
    if form.is_valid():
        digest, code = form.cleaned_data["digest"], form.cleaned_data.get("code", "")
        try:
            circular = signing.sign_with_code(
                **service_kwargs(request), revision_id=pk, digest=digest, code=code
            )
        except Refusal as refusal:
            form.show(refusal)
        else:
            then = f"{circular} is published." if circular else "A second officer must sign too."
            return done(request, f"Signed. {then}", "approvals:inbox")
    messages.error(request, "Nothing was signed. " + " ".join(map(str, form.non_field_errors())))
    return _review_page(request, revision, sign_form=form)


@for_roles(Role.OFFICER)
@require_POST
def reject(request: HttpRequest, pk: int) -> HttpResponse:
    revision, form = _revision(pk), RejectForm(request.POST)
    if form.is_valid():
        try:
            signing.reject(**service_kwargs(request), revision_id=pk, **form.cleaned_data)
        except Refusal as refusal:
            form.show(refusal)
        else:
            return done(request, "Rejected. Market supervision has been told.", "approvals:inbox")
    messages.error(request, "Nothing was rejected. " + " ".join(map(str, form.non_field_errors())))
    return _review_page(request, revision, reject_form=form)


def _revision(pk: int) -> Revision:
    return get_object_or_404(Revision.objects.select_related("action__underlying", "author"), pk=pk)


def _must_enrol(request: HttpRequest) -> bool:
    return not clock.is_demo() and not second_factor.is_enrolled(user_of(request))


def _sign_form(request: HttpRequest, data: Any, **options: Any) -> SignForm:
    return SignForm(request, data, with_code=second_factor.needs_code(user_of(request)), **options)


def _review_page(request: HttpRequest, revision: Revision, **forms: Any) -> HttpResponse:
    action = revision.action
    is_open = action.proposal_id == revision.pk and revision.is_submitted and not revision.is_rejected
    context = {
        "revision": revision,
        "action": action,
        "terms": preview.terms_of(revision),
        "is_open": is_open,
    }
    if is_open:
        edition = edition_of(revision, clock.business_date(clock.now()))
        context |= {
            "changes": preview.changes_of(revision),
            "impact": revision.purpose in preview.WITH_IMPACT and preview.impact_of(request, revision),
            "checklist": checklist_of(action),
            "document": compose(edition, "de" if request.GET.get("lang") == "de" else "en"),
            "signatures": valid_signatures(revision),
            "why_not": why_not_sign(revision, user_of(request)),
            "must_enrol": _must_enrol(request),
            "sign_form": _sign_form(request, None, initial={"digest": revision.digest}),
            "reject_form": RejectForm(),
        }
    return page(request, REVIEW, f"{action.underlying}: {action.title}", **context | forms)
