"""What supervision and officers see of terms before they take effect."""

from decimal import Decimal
from typing import Any

from django.http import HttpRequest

from corpactions.calc import impact, wording
from corpactions.calc.announcement import Announcement
from corpactions.calc.plan import LiveSeries, Plan
from corpactions.calc.purposes import Purpose
from corpactions.calc.series import Change
from corpactions.documents.circular import changes, particulars
from corpactions.models import CorporateAction, Revision
from corpactions.queries.plans import indicative_close, indicative_plan, reversal_plan
from corpactions.queries.prices import closing_price
from corpactions.queries.results import SERIES_SHOWN
from corpactions.queries.what_if import members_affected
from corpactions.screens.charts.r_factor import r_factor_chart
from corpactions.screens.forms import FigureField, Form
from products.currencies import paying_currency
from products.errors import Refusal, located
from products.figures import plain, positive
from products.queries import clock

WITH_IMPACT = (Purpose.ANNOUNCE, Purpose.AMEND, Purpose.REVERSE)  # a correction brings its own preview


class PriceForm(Form):
    price = FigureField(label="Indicative closing price", required=False)
    source = ""  # of the price, unless it was typed


def terms_of(revision: Revision) -> dict[str, Any]:
    terms = revision.announcement
    return {
        "sentence": wording.sentence(terms.event, terms.currency),
        "rows": particulars(terms, "en", final=revision.has_final_values),
        "review_note": terms.review_note,
        "replaced_close": _replaced_close(revision),
    }


def _replaced_close(revision: Revision) -> Decimal | None:
    """The confirmed close, where a correction that is yet to run gives another."""
    action, close = revision.action, revision.correction and revision.correction.close
    if not close or revision.pk not in (action.proposal_id, action.pending_correction_id):
        return None
    confirmed = closing_price(action, revision.announcement).value
    return None if confirmed == close else confirmed


def changes_of(revision: Revision) -> dict[str, list[tuple[str, str, str]]]:
    """Against the terms in force and against the revision before, where these differ."""
    in_force = revision.action.revision
    if revision.correction and in_force:
        as_run = revision.action.confirmed_announcement
        changed = changes(as_run, revision.announcement, "en", final=revision.has_final_values)
        return {"the terms in force": changed} if changed else {}
    before = revision.action.revisions.filter(number=revision.number - 1).first()
    earlier = {"the terms in force": in_force} | (
        {f"revision {before.number}": before} if before and before != in_force else {}
    )
    if revision.purpose not in (Purpose.ANNOUNCE, Purpose.AMEND):
        return {}
    return {name: changes(r.announcement, revision.announcement, "en") for name, r in earlier.items() if r}


def plan_for(request: HttpRequest, revision: Revision) -> tuple[Plan | None, PriceForm]:
    """The plan at the price in the query, or at the last known one. The form says why there is none."""
    action, terms = revision.action, revision.announcement
    known = indicative_close(action, terms)
    shown = plain(known.price, 2) if known else ""
    form = PriceForm({"price": request.GET.get("price", shown)})
    form.fields["price"].initial = shown
    form.fields["price"].label = f"Indicative closing price, {terms.currency}"
    if known and form.data["price"] == shown:
        form.source = known.source
    if form.is_valid():
        try:
            return _plan(action, revision, form.cleaned_data["price"]), form
        except Refusal as refusal:
            form.show(refusal)
    return None, form


def impact_of(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    plan, form = plan_for(request, revision)
    is_reversal = revision.purpose == Purpose.REVERSE
    is_settlement = revision.announcement.event.settles
    shown = {
        "form": form,
        "plan": plan,
        "is_reversal": is_reversal,
        "stage": "to_be_reversed" if is_reversal else "to_come",
        "is_settlement": is_settlement,
        "series_shown": SERIES_SHOWN,
    }
    if not plan:
        return shown
    event = plan.announcement.event
    return shown | {
        "formula": event.rescales and wording.formula(event, plan.close and Decimal(plain(plan.close, 2))),
        "chart": plan.close and event.uses_close and not is_reversal and r_factor_chart(event, plan.close),
        "warnings": list(impact.warnings(plan)),
        "members": members_affected(plan),
        "products": [
            {
                "plan": product,
                "changes": [
                    (series, change, change.exact_equalisation(product.product.currency, plan.rulebook))
                    for series, change in sorted(product.changes, key=_is_unheld)[:SERIES_SHOWN]
                ],
                "residual": None if is_reversal or is_settlement else impact.residual(plan, product),
                "pays_in": paying_currency(product.product.currency),
            }
            for product in plan.products
        ],
    }


def _is_unheld(row: tuple[LiveSeries, Change]) -> bool:
    return not (row[0].long or row[0].short)


def _plan(action: CorporateAction, revision: Revision, close: Decimal | None) -> Plan:
    if revision.correction:
        raise Refusal("a correction has its preview on the action's page")
    if revision.effective_date:
        return reversal_plan(action.adjustments.earliest("id"), revision.effective_date)
    terms: Announcement = revision.announcement
    with located(field="price"):
        if close is None and terms.event.uses_close:
            raise Refusal("R depends on the closing price: give one to see the impact")
        close = None if close is None else positive(close)
    return indicative_plan(action, close, announcement=terms, today=clock.business_date(clock.now()))
