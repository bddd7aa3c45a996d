"""Capturing and editing terms, from nothing or from a notice."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from corpactions.admin.actions.forms import ActionForm, NoticeForm
from corpactions.calc import wording
from corpactions.calc.events import read_event
from corpactions.calc.purposes import Purpose
from corpactions.models import CorporateAction, Source, Status
from corpactions.models.actions import RUN
from corpactions.queries import notices
from corpactions.queries.prefill import prefill
from corpactions.queries.roles import Role
from corpactions.queries.share_search import product_choices, search_shares
from corpactions.queries.shares import find_share
from corpactions.screens.access import for_roles, service_kwargs
from corpactions.screens.pages import done, form_page, page, posted
from corpactions.services import drafting
from products.currencies import currency_code
from products.errors import Refusal
from products.models import Underlying

PAGE = "admin:corpactions_corporateaction_{}"
TEMPLATE = "admin/capture.html"


def source_of(request: HttpRequest) -> Source | None:
    if not (pk := request.GET.get("source")):
        return None
    if not (pk.isascii() and pk.isdigit() and len(pk) < 19):
        raise Http404
    return get_object_or_404(Source.objects.defer("data"), pk=pk)


def _share(isin: str | None) -> Underlying | None:
    return find_share("".join(filter(str.isalnum, isin)).upper()) if isin else None


def go_on_from(request: HttpRequest, source: Source) -> HttpResponse:
    """Leads to the form that the notice calls for. Refuses one that replaces an unknown action."""
    purpose, action = notices.purpose_of(source), notices.action_of(source)
    if action is None:
        return redirect(f"{reverse(PAGE.format('add'))}?source={source.pk}")
    if purpose is not Purpose.AMEND and not action.revision:
        messages.warning(request, "The notice cancels this action, which is not announced: discard it.")
        return redirect(PAGE.format("change"), action.pk)
    if purpose is Purpose.WITHDRAW and action.status == Status.APPLIED:
        purpose = Purpose.REVERSE
    elif purpose is Purpose.AMEND and action.status in RUN:
        messages.warning(request, "The notice changes an action that has been carried out.")
        purpose = Purpose.CORRECT
    step = "edit" if purpose is Purpose.AMEND else purpose.value
    return redirect(f"{reverse(PAGE.format(step), args=[action.pk])}?source={source.pk}")


@for_roles(Role.SUPERVISION)
def read(request: HttpRequest) -> HttpResponseBase:
    def perform(name: str, data: bytes) -> HttpResponse:
        return go_on_from(request, drafting.keep_notice(**service_kwargs(request), name=name, data=data))

    form = NoticeForm(posted(request), request.FILES or None)
    intro = "Reading fills in a form for you to check. It drafts and changes nothing by itself."
    return form_page(request, form, perform, "Read a notice", button="Read", intro=intro)


@for_roles(Role.SUPERVISION)
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponseBase:
    action = None if pk is None else get_object_or_404(CorporateAction, pk=pk)
    source = source_of(request)
    chosen = None if action else _share(request.GET.get("share"))
    try:
        filled_in = prefill(source, chosen) if source else None
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(PAGE.format("notice"))
    if filled_in:
        content = filled_in.content
    else:
        content = (
            notices.editable_content(action)
            if action
            else notices.with_proposals({"isin": chosen and chosen.isin})
        )
    share = _share(request.POST.get("isin") or content.get("isin"))
    products = product_choices(share) if share else {}
    latest = action and action.revisions.latest("number")
    reason = action.proposal.reason if action and action.proposal else ""
    form = ActionForm(posted(request), content, products, after=latest and latest.number, reason=reason)
    amends = bool(action and action.revision)
    title = f"{'Amend' if amends else 'Edit'} {action}" if action else "Capture an action"
    context = {
        "source": source or (latest and latest.source),
        "prefill": filled_in,
        "amends": amends,
        "needs_share": not (share or action or request.POST),
        "found": search_shares(request.GET.get("q", "")),
    }

    def perform(reason: str, after: int | None, **typed: Any) -> HttpResponse:
        if "propose" in request.POST:
            proposed = notices.with_proposals(form.content(), successors=True)
            filled = ActionForm(None, proposed, products, after=after, reason=reason)
            return page(request, TEMPLATE, title, form=filled, **context)
        terms: dict[str, Any] = {"content": notices.with_proposals(form.content()), "source": source}
        if action:
            saved = drafting.revise(
                **service_kwargs(request), **terms, action_id=action.pk, reason=reason, after=after or 0
            )
        else:
            saved = drafting.capture(**service_kwargs(request), **terms)
        return done(request, "Saved. Check it below, then submit it.", PAGE.format("change"), saved.pk)

    return form_page(request, form, perform, title, TEMPLATE, **context)


@for_roles(Role.SUPERVISION)
@require_POST
def in_words(request: HttpRequest) -> HttpResponse:
    """The ratio as a sentence, while it is typed."""
    form = ActionForm(request.POST, {})
    form.is_valid()
    content = form.content()
    try:
        currency = currency_code(content["currency"] or "XXX")
        event = read_event(content["kind"], content["terms"], currency)
        words = {"sentence": wording.sentence(event, currency).replace("XXX ", "")}
        words["formula"] = wording.formula(event) if event.rescales else ""
    except Refusal:
        words = {}
    return render(request, "admin/_words.html", words)
