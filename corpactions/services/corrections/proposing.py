"""Market supervision proposes a correction. Each is tried on the book first, and stored with its preview.

Each `propose_*` service is for supervision. It takes `Lock.LOAD` and the shares' locks, writes one revision,
and returns the action. It refuses a correction that could not be carried out today, and an action that has
another proposal or correction open.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User

from corpactions.calc.announcement import Announcement
from corpactions.calc.corrections import Correction, CorrectionKind
from corpactions.calc.purposes import Purpose
from corpactions.calc.units import unit_doubts
from corpactions.models import CorporateAction, Revision, Status
from corpactions.models.actions import RUN
from corpactions.queries import corrections
from corpactions.queries.coverage import held_codes
from corpactions.queries.fair_values import FairValues
from corpactions.queries.notices import without_circular
from corpactions.queries.prices import closing_price
from corpactions.queries.roles import Role, require
from corpactions.queries.worksheet import Worksheet
from corpactions.services import drafting
from corpactions.services.corrections.carrying_out import preview
from corpactions.services.locking import lock_action
from products.calendars import is_trading_day
from products.errors import Faults, Refusal, located
from products.figures import plain, positive, within_places
from products.services.audit import Operation, operation
from products.services.locking import Lock, take_lock

FIXED_TERMS = ("isin", "currency", "last_cum_date", "ex_date", "sequence")
MAX_WARNINGS = 20
USUAL_RAISE = Decimal("0.2")  # of the share price that a settlement was booked at
CHANGES_NOTHING = (
    "This changes nothing: the terms and prices are those in force, and every strike and size stays. "
    "A redo still deletes the orders in the products that it adjusts."
)


def propose_redo(
    *,
    actor: User,
    now: datetime,
    action_id: int,
    reason: str,
    changes: Mapping[str, Any] | None = None,
    close: Decimal | None = None,
    rates: Mapping[str, Decimal] | None = None,
    effective_date: date | None = None,
) -> CorporateAction:
    """Proposes to take an action back and apply it again, with other terms, another close or other rates.

    `changes` holds the fields of the announcement's JSON that differ. Prices and rates in it need no further
    confirmation. Refuses a settlement, and a change to any of `FIXED_TERMS`.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="correction proposed") as op:
        action = lock_for_correction(action_id, CorrectionKind.REDO)
        terms = _new_terms(action, changes or {})
        correction = Correction(kind=CorrectionKind.REDO, products=terms.codes)
        return _propose_adjustment(op, action, correction, terms, reason, close, rates or {}, effective_date)


def propose_catch_up(
    *,
    actor: User,
    now: datetime,
    action_id: int,
    reason: str,
    products: Sequence[str],
    close: Decimal | None = None,
    rates: Mapping[str, Decimal] | None = None,
    effective_date: date | None = None,
) -> CorporateAction:
    """Proposes to adjust held products that the action missed, at its R-factor.

    `close` is needed for options if no closing price was confirmed at the time.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="correction proposed") as op:
        action = lock_for_correction(action_id, CorrectionKind.CATCH_UP)
        _check_catch_up(action, products, close)
        changes = {"products": list(dict.fromkeys([*action.announcement.products, *products]))}
        correction = Correction(kind=CorrectionKind.CATCH_UP, products=tuple(products))
        terms = _new_terms(action, changes)
        return _propose_adjustment(op, action, correction, terms, reason, close, rates or {}, effective_date)


def propose_new_values(*, actor: User, now: datetime, action_id: int, reason: str) -> CorporateAction:
    """Proposes to settle again at new fair values, and to pay the difference.

    Refuses unless a new table has been confirmed since `fair_values.begin_revaluation`.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="correction proposed") as op:
        action = lock_for_correction(action_id, CorrectionKind.NEW_VALUES)
        state = FairValues(action)
        if not action.is_settlement or not (table := state.correcting):
            raise Refusal("first value the settlement anew, and have a second person confirm the new values")
        terms, (price,) = content_in_force(action), action.announcement.event.terms()
        booked, unit = Decimal(terms["terms"][price.name]), action.announcement.currency
        if table.share_price != booked:
            terms["terms"] = {price.name: plain(table.share_price, 2)}
        doubts = Worksheet(state, op.today).doubts()
        warnings = [f"Check the fair value of {words}." for words in doubts.values()][:MAX_WARNINGS]
        if abs(table.share_price - booked) > booked * USUAL_RAISE:
            warnings.insert(
                0,
                f"Check the share price and its unit: {unit} {plain(table.share_price, 2)} is more than "
                f"{USUAL_RAISE:.0%} from {unit} {plain(booked, 2)}, at which the positions were settled.",
            )
        correction = Correction(
            kind=CorrectionKind.NEW_VALUES, products=action.announcement.products, fair_value_table=table.pk
        )
        return _preview_and_save(op, action, correction, terms, reason, warnings=warnings)


def propose_decision(
    *,
    actor: User,
    now: datetime,
    action_id: int,
    kind: CorrectionKind,
    reason: str,
    products: Sequence[str] = (),
) -> CorporateAction:
    """Proposes to book a margin that was held back, to lift a halt or a suspension, or to change nothing.

    Refuses a kind that the action's state does not call for. By default it covers all the products concerned.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="correction proposed") as op:
        action = lock_for_correction(action_id, kind)
        if not (open_for := corrections.decisions_open(action).get(kind)):
            raise Refusal(f"this action gives no cause to {kind.what}")
        if unknown := sorted(set(products) - set(open_for)):
            raise Refusal(
                f"must be among {', '.join(open_for)}, which {unknown[0][:20]} is not", field="products"
            )
        correction = Correction(kind=kind, products=tuple(products or open_for))
        return _preview_and_save(op, action, correction, content_in_force(action), reason)


def renew(*, actor: User, now: datetime, revision_id: int) -> CorporateAction:
    """Replaces a proposed correction whose preview is out of date with a new revision of it.

    For supervision. Its day moves on if that has passed. It must be submitted and signed anew.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="correction renewed") as op:
        take_lock(Lock.LOAD)
        action, old = drafting.lock_proposal(revision_id)
        if not old.correction:
            raise Refusal("only a correction has a preview to renew")
        day = old.effective_date and max(
            old.effective_date, corrections.first_open_day(old.announcement.codes, now)
        )
        return _preview_and_save(op, action, old.correction, old.content, old.reason, day, old.warnings)


def verify_preview(*, actor: User, now: datetime, revision_id: int) -> None:
    """Refuses a proposed correction that would no longer do what its preview shows.

    It passes any other revision, and writes nothing. Call it before locking a share, as it takes `Lock.LOAD`.
    """
    proposed = Revision.objects.filter(pk=revision_id, action__proposal=revision_id, purpose=Purpose.CORRECT)
    if not (revision := proposed.first()):
        return
    with operation(actor=actor, now=now, reason="correction tried") as op:
        today = preview(op, revision)
    is_open = not revision.effective_date or revision.effective_date >= corrections.first_open_day(
        revision.announcement.codes, now
    )
    if not revision.correction or not revision.correction.preview.agrees_with(today) or not is_open:
        raise Refusal(
            "the book has moved on since this preview was made: supervision renews it on the action's page"
        )


def lock_for_correction(action_id: int, kind: CorrectionKind) -> CorporateAction:
    """Takes `Lock.LOAD` and the share's lock, and returns the action if it can be corrected now."""
    take_lock(Lock.LOAD)
    action = lock_action(action_id)
    if not action.revision or (
        action.status not in RUN and not action.suspended and not action.pending_correction
    ):
        raise Refusal("the action has not been carried out: edit or amend it instead")
    if action.proposal and not action.proposal.is_rejected:
        raise Refusal(
            f"circular {action.circular} already has a proposal to {action.proposal.purpose} it, and can "
            "have only one. To propose this instead, first discard the other on the action's page"
        )
    if action.pending_correction and kind is not CorrectionKind.NO_CHANGE:
        number = action.pending_correction.circular.number
        raise Refusal(f"the correction in circular {number} is yet to run: wait for it, or call it off first")
    return action


def content_in_force(action: CorporateAction) -> dict[str, Any]:
    """The content that a correction starts from: the terms as they were carried out."""
    return without_circular(action.confirmed_announcement.to_json())


def _new_terms(action: CorporateAction, changes: Mapping[str, Any]) -> Announcement:
    if action.status not in RUN:
        raise Refusal("the action has not been carried out: amend it instead")
    content = content_in_force(action)
    if "products" in changes:
        content |= _for_products(content, changes["products"])
    terms = Announcement.from_json(content | dict(changes))
    if action.is_settlement or terms.event.settles:
        raise Refusal("a settlement cannot be redone: its values are corrected instead", field="kind")
    faults = Faults()
    for name in FIXED_TERMS:
        if getattr(terms, name) != getattr(action.announcement, name):
            faults.add("cannot be corrected: reverse the action, and capture a new one", name)
    known = {
        *action.announcement.codes,
        *corrections.products_left_alone(action).values_list("code", flat=True),
    }
    for code in sorted(set(terms.products) - known):
        faults.add(f"{code} is not a product on {action.underlying}", "products")
    faults.refuse()
    return terms


def _for_products(content: Mapping[str, Any], codes: Sequence[str]) -> dict[str, Any]:
    """The other fields that change when the action's products become `codes`.

    A product that is taken out is excluded, and loses its successor, wind-down, new code and new size.
    """
    return {
        "excluded_products": [
            c for c in (*content.get("excluded_products", ()), *content["products"]) if c not in codes
        ],
        "successors": [new for new in content["successors"] if new["replaces"] in codes],
        "wind_down": [code for code in content["wind_down"] if code in codes],
        "new_codes": {old: new for old, new in content.get("new_codes", {}).items() if old in codes},
        "standard_sizes": {code: size for code, size in content["standard_sizes"].items() if code in codes},
    }


def _check_catch_up(action: CorporateAction, products: Sequence[str], close: Decimal | None) -> None:
    result = action.determination
    if action.status == Status.REVERSED or not result or not result.r_factor:
        raise Refusal("this action has no adjustment in force to catch up with: redo it instead")
    if close and closing_price(action, action.announcement).value not in (None, close):
        raise Refusal("differs from the confirmed close: only a redo can replace that", field="close")
    faults, held = Faults(), held_codes(products, action.book_date)
    left_alone = set(corrections.products_left_alone(action).values_list("code", flat=True))
    for code in products:
        if code not in left_alone:
            faults.add(f"{code[:20]} is not a product that this action has left alone", "products")
        elif code not in held:
            faults.add(
                f"the book shows no open interest in {code} on {action.book_date}: load that first",
                "products",
            )
    if not products:
        faults.add("is missing", "products")
    faults.refuse()


def _propose_adjustment(
    op: Operation,
    action: CorporateAction,
    correction: Correction,
    terms: Announcement,
    reason: str,
    close: Decimal | None,
    rates: Mapping[str, Decimal],
    day: date | None,
) -> CorporateAction:
    """Checks the day, close and rates of a redo or a catch-up, and saves it with any warnings."""
    earliest = max(corrections.first_open_day(terms.codes, op.now), corrections.last_change(terms.codes))
    if (day := day or earliest) < earliest or not is_trading_day(day):
        raise Refusal(f"must be a trading day, and {earliest} or later", field="effective_date")
    for name, value in {"close": close, **{f"rate_{code}": rate for code, rate in rates.items()}}.items():
        with located(field=name):
            if value is not None:
                within_places(positive(value))
    confirmed, warnings = closing_price(action, terms), []
    if close and confirmed.reference and (doubt := confirmed.reference.doubt(close)):
        warnings.append(f"Check the closing price: {doubt}.")
    if close := close or confirmed.value:
        warnings += [f"{doubt}." for doubt in unit_doubts(terms.event, terms.currency, close)]
    correction = replace(correction, close=close, rates=rates)
    return _preview_and_save(op, action, correction, terms.to_json(), reason, day, warnings)


def _preview_and_save(
    op: Operation,
    action: CorporateAction,
    correction: Correction,
    content: Mapping[str, Any],
    reason: str,
    day: date | None = None,
    warnings: Sequence[str] = (),
) -> CorporateAction:
    trial = preview(op, build_revision(op, action, correction, content, reason, day))
    correction = replace(correction, preview=trial)
    warnings = [warning for warning in warnings if warning != CHANGES_NOTHING]  # a renewal judges anew
    if _changes_nothing(action, correction, content):
        warnings.insert(0, CHANGES_NOTHING)
    return save_proposal(op, build_revision(op, action, correction, content, reason, day, warnings))


def _changes_nothing(action: CorporateAction, correction: Correction, content: Mapping[str, Any]) -> bool:
    """Whether a redo repeats the result in force. After a reversal or a lifted suspension there is none."""
    result, trial = action.determination, correction.preview
    if correction.kind is not CorrectionKind.REDO or action.status == Status.REVERSED or not result:
        return False
    terms, in_force = Announcement.from_stored(content), Announcement.from_stored(content_in_force(action))
    return (
        replace(terms, products=in_force.products) == in_force
        and set(terms.products) == set(in_force.products)
        and correction.close == closing_price(action, terms).value
        and correction.rates.items() <= result.recorded_rates.items()
        and trial.r_factor == result.r_factor
        and all((row.old_strike, row.old_size) == (row.new_strike, row.new_size) for row in trial.new_terms)
    )


def build_revision(
    op: Operation,
    action: CorporateAction,
    correction: Correction,
    content: Mapping[str, Any],
    reason: str,
    day: date | None = None,
    warnings: Sequence[str] = (),
) -> Revision:
    """The action's next revision, holding this correction. It is not saved."""
    fields = {"correction_content": correction.to_json(), "effective_date": day, "warnings": list(warnings)}
    return drafting.new_revision(op, action, Purpose.CORRECT, content, reason=reason, **fields)


def save_proposal(op: Operation, revision: Revision) -> CorporateAction:
    """Saves the revision, and makes it the action's proposal."""
    revision.save()
    return op.save(revision.action, proposal=revision)
