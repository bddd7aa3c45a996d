"""Carries an action out again, or catches up products that it missed.

Sizes are rounded at each step, so only the original order gives the right result. The action and every
later one are therefore taken back, the latest first, and then applied again in their order. R comes from
the original last cum day, and is applied to the latest prices and positions.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta

from django.db.models import Q

from corpactions.calc.announcement import Announcement
from corpactions.calc.corrections import Correction, CorrectionKind
from corpactions.calc.plan import Plan, needs_close, price_left
from corpactions.models import Circular, CorporateAction, Determination, Revision, Status
from corpactions.queries.book import live_products
from corpactions.queries.corrections import STANDING
from corpactions.queries.coverage import basket_codes, held_codes
from corpactions.queries.plans import recorded_plan
from corpactions.queries.prices import closing_price
from corpactions.queries.rulebooks import announced_rulebook
from corpactions.queries.runs import standing_runs
from corpactions.services.determining import record_result
from corpactions.services.listing import list_standard_series
from corpactions.services.runs import write_adjustment, write_reversal
from products.errors import Faults, Refusal
from products.models import Product, Series
from products.services.audit import Operation
from products.services.locking import lock_shares


def redo(
    op: Operation, revision: Revision, correction: Correction, circular: Circular, day: date
) -> list[CorporateAction]:
    """Reverses and reapplies the actions concerned, with effect from `day`.

    Locks their shares. Returns the actions, the corrected one first, with a new status and result that the
    caller must save.
    """
    target = CorporateAction.objects.get(pk=revision.action_id)
    actions = _actions_reached(target, revision.announcement, correction)
    lock_shares({a.underlying_id for a in actions}, product_codes=_codes(actions, revision.announcement))
    _refuse_if_busy(actions, revision.announcement, day)
    only = _separable_products(actions, revision.announcement, correction)
    if only:
        actions = [target]
    for action in () if only else reversed(actions):
        if standing_runs(action):
            write_reversal(op, action, circular=circular, effective_date=day, is_correction=True)
        _restore_codes(op, action.announcement)
    results: dict[int, Determination] = {}
    for action in actions:
        action.underlying.refresh_from_db()  # its ISIN or name may just have been restored
        is_target = action is target
        plan = _plan(action, revision if is_target else None, correction, target, results, day, only)
        in_force = action.revision = revision if is_target else action.revision or revision
        results[action.pk] = _run(op, action, in_force, plan, circular, day, is_whole=not only)
    list_standard_series(
        op, [run for a in actions for run in standing_runs(a) if run.operation == op.id], day
    )
    return [target, *(action for action in actions if action is not target)]


def _actions_reached(
    target: CorporateAction, terms: Announcement, correction: Correction
) -> list[CorporateAction]:
    """The action and those that ran after it on its share or its products, in their order."""
    ran = CorporateAction.objects.filter(status__in=STANDING, determination__isnull=False).exclude(
        pk=target.pk
    )
    own = Q(underlying=target.underlying_id)
    later = Q(ex_date__gt=target.ex_date) | Q(ex_date=target.ex_date) & (
        ~own | Q(sequence__gt=target.sequence)
    )
    if correction.close and correction.close != closing_price(target, terms).value:
        later |= own & Q(last_cum_date=target.last_cum_date)  # they all started from that close
    found = [target]
    while True:  # a merger leads on to the acquirer's actions, and those to its other products
        shares = {action.underlying_id for action in found}
        reached = Q(underlying__in=shares) | Q(revision__content__products__has_any_keys=_codes(found, terms))
        if not (more := list(ran.filter(later, reached).exclude(pk__in=[action.pk for action in found]))):
            return sorted(
                found, key=lambda a: (a.ex_date, a.underlying_id != target.underlying_id, a.sequence)
            )
        found += more


def _codes(actions: Sequence[CorporateAction], terms: Announcement) -> list[str]:
    named = (terms, *(action.announcement for action in actions))
    return sorted({code for one in named for code in (*one.codes, *one.new_codes.values())})


def _restore_codes(op: Operation, terms: Announcement) -> None:
    """An action names its products by their old codes, and gives the new ones again when it runs."""
    for old, new in terms.new_codes.items():
        for product in Product.objects.filter(code=new):
            op.save(product, code=old)


def _refuse_if_busy(actions: Sequence[CorporateAction], terms: Announcement, day: date) -> None:
    """Refuses if a settlement has followed, or if a reversal or another action must run first."""
    faults, codes = Faults(), _codes(actions, terms)
    for action in actions:
        if action.is_settlement:
            faults.add(
                f"circular {action.circular} has settled the contracts since: correct its values instead"
            )
        if action.status == Status.APPLIED and action.reversal_date:
            faults.add(
                f"circular {action.circular} is reversed on {action.reversal_date}: correct it after that"
            )
    awaited = CorporateAction.objects.awaited().filter(revision__content__products__has_any_keys=codes)
    for other in awaited.filter(ex_date__lt=day):
        faults.add(
            f"circular {other.circular} adjusts the same products on {other.ex_date}, and must run first"
        )
    faults.refuse()


def _separable_products(
    actions: Sequence[CorporateAction], terms: Announcement, correction: Correction
) -> Collection[str]:
    """The products of a catch-up, if they can be adjusted without redoing anything else. Otherwise none."""
    if correction.kind is not CorrectionKind.CATCH_UP:
        return ()
    target, *later = actions
    entangled = basket_codes(target.underlying, terms).union(*(action.announcement.codes for action in later))
    if any(action.announcement.new_codes for action in actions):
        return ()
    return correction.products if entangled.isdisjoint(correction.products) else ()


def _plan(
    action: CorporateAction,
    revision: Revision | None,
    correction: Correction,
    target: CorporateAction,
    results: dict[int, Determination],
    day: date,
    only: Collection[str],
) -> Plan:
    """Plans an action anew, on today's book.

    The corrected action is given with its `revision`. The others keep the terms of their result. `results`
    holds the new results so far, by action id.
    """
    recorded = recorded_plan(action.determination) if action.determination else None
    terms = revision.announcement if revision else recorded.announcement if recorded else action.announcement
    rulebook = recorded.rulebook if recorded else announced_rulebook(action, action.announcement)
    rates = {**(recorded.rates if recorded else {}), **(correction.rates if revision else {})}
    same_close = (action.underlying_id, action.last_cum_date) == (target.underlying_id, target.last_cum_date)
    close = (correction.close if same_close else None) or closing_price(action, terms).value
    for earlier in CorporateAction.objects.before(action).filter(ex_date__gt=action.last_cum_date):
        stands = earlier.determination if earlier.status in STANDING else None
        if close and (result := results.get(earlier.pk, stands)):
            close = price_left(close, [result.r_factor], rulebook)
    codes = [code for code in terms.products if code in only or not only]
    on_baskets, held = basket_codes(action.underlying, terms), held_codes(codes, terms.book_date)
    if strangers := Product.objects.filter(code__in=set(codes) - on_baskets).exclude(
        underlying=action.underlying
    ):
        raise Refusal(*(f"{p} is a product on {p.underlying}, not on {action.underlying}" for p in strangers))
    # What was listed from the ex date on has never had the old terms.
    new_series = Series.objects.filter(product__code__in=codes, listed_date__gte=action.ex_date)
    skipped = set(new_series.exclude(adjustments__adjustment__action=action).values_list("pk", flat=True))
    products = [
        replace(
            product,
            series=[series for series in product.series if series.id not in skipped],
            is_on_basket=product.code in on_baskets,
            was_held=product.code in held,
        )
        for product in live_products(codes, day - timedelta(1), prices_since=terms.book_date)
    ]
    options = any(product.is_option and product.was_held and not product.is_on_basket for product in products)
    if close is None and needs_close(terms, options_are_held=options):
        cause = f"is missing: circular {action.circular} needs the closing price of {action.last_cum_date}"
        raise Refusal(cause, field="close")
    plan = Plan.of(terms, close, products, rulebook, rates)
    if missing := plan.missing_prices():
        raise Refusal(
            *(replace(f, cause=f"{f.cause} since {terms.book_date}: load it first") for f in missing)
        )
    return plan


def _run(
    op: Operation,
    action: CorporateAction,
    revision: Revision,
    plan: Plan,
    circular: Circular,
    day: date,
    *,
    is_whole: bool,
) -> Determination:
    """Records and applies the plan. Unless `is_whole`, the result keeps the products of the earlier one."""
    others = action.determination.products if action.determination and not is_whole else []
    result = record_result(op, action, revision, plan, keeping=others)
    write_adjustment(op, action, result, plan, circular=circular, effective_date=day, is_correction=True)
    has_changed = any(run.is_applied for run in standing_runs(action))
    action.determination, action.reversal_date = result, None
    action.status = Status.APPLIED if has_changed else Status.NOT_ADJUSTED
    return result
