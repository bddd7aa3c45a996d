"""Which adjustment may be taken back, and when."""

from datetime import date, datetime

from django.db.models import Q

from corpactions.models import Adjustment, CorporateAction, Status
from corpactions.models.actions import AWAITED
from corpactions.queries.runs import codes_of, standing_runs
from products.errors import Refusal
from products.models import BasketComponent, Product, SettlementPrice
from products.queries.clock import last_closed_date


def reversible_adjustment(action: CorporateAction, effective_date: date) -> Adjustment:
    if action.status != Status.APPLIED:
        status = action.get_status_display().lower()
        raise Refusal(f"only an applied action can be reversed, and this one is {status}")
    if action.is_settlement:
        raise Refusal("contracts that have been settled cannot be reopened: a correction can set new values")
    runs = standing_runs(action)
    adjustment, codes = runs[0], set(codes_of(runs))
    if renamed := sorted(codes - set(Product.objects.filter(code__in=codes).values_list("code", flat=True))):
        raise Refusal(f"a later action has given {', '.join(renamed)} a new code")
    for change in (change for run in runs for change in run.identity_changes):
        overtaken = BasketComponent.objects.filter(pk=change["id"]).select_related("basket")
        if change["model"] == "basketcomponent" and (
            row := overtaken.exclude(quantity=change["new"]).first()
        ):
            raise Refusal(f"a later action has changed {row.basket} again: reverse that one first")
    same_share = Q(underlying=action.underlying_id) | Q(underlying__products__code__in=codes)
    others = CorporateAction.objects.filter(same_share).exclude(pk=action.pk).distinct()
    for other in others.filter(status__in=AWAITED, ex_date__lt=effective_date):
        if not codes.isdisjoint(other.announcement.products):
            raise Refusal(f"circular {other.circular} adjusts the same products first, on {other.ex_date}")
    standing = (run for other in others.filter(status=Status.APPLIED) for run in standing_runs(other))
    for later in standing:
        earlier = {code for run in runs if run.pk < later.pk for code in run.product_codes}
        if shared := sorted(earlier.intersection(later.product_codes)):
            raise Refusal(
                "only a product's latest adjustment can be reversed, "
                f"and circular {later.action.circular} has adjusted {', '.join(shared)} since"
            )
    return adjustment


def review_reversal(action: CorporateAction, effective_date: date, now: datetime) -> None:
    if action.reversal_date:
        raise Refusal(f"a reversal with effect from {action.reversal_date} has already been signed")
    if action.pending_correction:
        raise Refusal("a signed correction is yet to run: wait for it, or call it off first")
    reversible_adjustment(action, effective_date)
    runs = standing_runs(action)
    if effective_date < runs[-1].effective_date:
        raise Refusal(
            f"must not be before the correction of {runs[-1].effective_date}", field="effective_date"
        )
    if effective_date <= action.ex_date:
        raise Refusal(f"must be after the ex date {action.ex_date}", field="effective_date")
    settled = SettlementPrice.objects.filter(
        series__product__code__in=codes_of(runs), date__gte=effective_date
    )
    if effective_date <= last_closed_date(now) or settled.exists():
        raise Refusal(f"trading on {effective_date} has closed or been settled", field="effective_date")
