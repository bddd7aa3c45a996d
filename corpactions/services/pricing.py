"""Four eyes on every price and rate that R needs: one person enters it, another types it again unseen."""

from datetime import datetime
from decimal import Decimal

from django.contrib.auth.models import User

from corpactions.calc.fields import long_text
from corpactions.models import CLOSE, CorporateAction, PriceConfirmation, PriceEntry, Revision
from corpactions.models.actions import AWAITED, RUN, UNSIGNED, ActionQuerySet
from corpactions.queries.prices import NeededPrice, closing_price, needed_price
from corpactions.queries.roles import Role, require, require_second_person
from corpactions.services import mail
from corpactions.services.determining import reopen_results
from corpactions.services.locking import lock_action
from products.currencies import convert, convertible
from products.errors import Refusal, located
from products.figures import positive, within_places
from products.models import ClosingPrice
from products.services import bulk
from products.services.audit import Operation, operation


def enter_price(
    *, actor: User, now: datetime, action_id: int, value: Decimal, term: str = CLOSE, reason: str = ""
) -> PriceEntry:
    """Enters a price or rate in the action's unit, and asks by mail for a second person to confirm it.

    For supervision or an officer. Locks the share. A confirmed value stays in force until this one is
    confirmed. Refuses a price before its market has closed, and the change of one that has been used.
    """
    require(actor, Role.SUPERVISION, Role.OFFICER)
    with operation(actor=actor, now=now, reason="price entered") as op:
        price, value, reason = _open_price(op, action_id, term, value, reason)
        if price.value and price.value != value:
            _refuse_if_used(price)
            if not reason:
                raise Refusal("is missing: say why the confirmed value is wrong", field="reason")
        elif price.value and not price.pending:
            raise Refusal("this is the confirmed value already", field="value")
        entry = PriceEntry.objects.create(
            underlying_id=price.action.underlying_id,
            date=price.date,
            action=None if term == CLOSE else price.action,
            term=term,
            value=value,
            currency=price.currency,
            reason=reason,
            entered_by=actor,
            entered_at=now,
        )
        if not price.confirmation:
            _copy_to_book(op, entry, confirmed_by=None)
        if price.value != value:
            text = f"{actor} has entered the {price.name} of {price.date}. Please confirm it."
            for role in (Role.SUPERVISION, Role.OFFICER):
                mail.notify(
                    role, f"To confirm: {price.action}", text, mail.action_path(action_id), but=[actor.pk]
                )
        return entry


def confirm_price(
    *, actor: User, now: datetime, action_id: int, value: Decimal, term: str = CLOSE, reason: str = ""
) -> PriceConfirmation:
    """Confirms the waiting entry if `value` is the same, and reopens any result that used another.

    For supervision or an officer, other than who entered it. Locks the share. A value far from the market
    needs a reason, which can also be given here for a confirmed value that later prices have put in doubt.
    """
    require(actor, Role.SUPERVISION, Role.OFFICER)
    with operation(actor=actor, now=now, reason="price confirmed") as op:
        price, value, reason = _open_price(op, action_id, term, value, reason)
        entry = price.pending or (price.confirmation.entry if price.confirmation and price.doubt else None)
        if entry is None:
            raise Refusal(f"no {price.name} of {price.date} waits for confirmation")
        if price.pending and price.value:
            _refuse_if_used(price)
        if entry.entered_by_id == actor.pk:
            raise Refusal("you entered this value, so someone else must confirm it")
        require_second_person(actor, entry.entered_by, entry.entered_at)
        if price.in_own_unit(entry) != value:
            cause = (
                f"differs from what {entry.entered_by} entered: check your source, or enter your value anew"
            )
            raise Refusal(cause, field="value")
        _refuse_if_far(price, value, reason)
        confirmation = PriceConfirmation.objects.create(
            entry=entry,
            value=convert(value, price.currency, entry.currency),
            reason=reason,
            confirmed_by=actor,
            confirmed_at=now,
        )
        _copy_to_book(op, entry, confirmed_by=actor)
        if price.value and price.value != value:
            reopen_results(op, _users_of(price))
        return confirmation


def replace_close(op: Operation, action: CorporateAction, correction: Revision, value: Decimal) -> None:
    """Puts the close of a signed correction into the book: its author entered it, and an officer confirms."""
    price = closing_price(action, action.announcement)
    if price.value == value and not price.pending:
        return
    officer, reason = correction.signatures.latest("id").officer, f"Corrected by {correction.circular}."
    entry = PriceEntry.objects.create(
        underlying_id=action.underlying_id,
        date=price.date,
        term=CLOSE,
        value=value,
        currency=price.currency,
        reason=reason,
        entered_by=correction.author,
        entered_at=op.now,
    )
    PriceConfirmation.objects.create(
        entry=entry, value=value, reason=reason, confirmed_by=officer, confirmed_at=op.now
    )
    _copy_to_book(op, entry, confirmed_by=officer)
    reopen_results(op, _users_of(price))


def enter_loaded_closes(op: Operation) -> None:
    """The closing prices that this operation has loaded become entries, for a second person to confirm."""
    bulk.execute(
        """
        INSERT INTO corpactions_priceentry
            (underlying_id, date, term, value, currency, reason, entered_by_id, entered_at)
        SELECT underlying_id, date, %(term)s, price, currency, '', entered_by_id, history_date
        FROM products_historicalclosingprice WHERE operation = %(operation)s ORDER BY history_id
        """,
        {"term": CLOSE, "operation": op.id},
    )


def _open_price(
    op: Operation, action_id: int, term: str, value: Decimal, reason: str
) -> tuple[NeededPrice, Decimal, str]:
    action = lock_action(action_id)
    if action.status not in (*UNSIGNED, *AWAITED):
        raise Refusal(
            f"the action is {action.get_status_display().lower()}, and its prices can no longer change"
        )
    price = needed_price(action, term)
    if op.now < price.known_from:
        raise Refusal(
            f"the {price.name} of {price.date} cannot be known yet: "
            f"its market closes at {price.known_from:%H:%M} Frankfurt time"
        )
    if term == CLOSE and price.confirmation and not price.value:
        _refuse_second_currency(price)
    with located(field="value"):
        value = within_places(positive(value))
    with located(field="reason"):
        return price, value, long_text(reason)


def _users_of(price: NeededPrice) -> ActionQuerySet:
    """The share's actions of that day: each starts from what the one before leaves."""
    same_day = CorporateAction.objects.filter(underlying=price.action.underlying_id, last_cum_date=price.date)
    return same_day if price.term == CLOSE else same_day.filter(sequence__gte=price.action.sequence)


def _refuse_second_currency(price: NeededPrice) -> None:
    """Release 1.0 took two actions for one share and day, in two currencies."""
    for other in _users_of(price).live().public():
        if not convertible(currency := other.announcement.currency, price.currency):
            raise Refusal(
                f"circular {other.circular} takes the close of {price.date} in {currency}, and a share has "
                "only one: withdraw this action, and have that one adjust its products too"
            )


def _refuse_if_used(price: NeededPrice) -> None:
    if used := _users_of(price).filter(status__in=RUN, reversal_date=None).first():
        raise Refusal(
            f"circular {used.circular} has been carried out at the confirmed value: "
            "choose Put it right on its page, and redo it with the right one"
        )


def _refuse_if_far(price: NeededPrice, value: Decimal, reason: str) -> None:
    if price.reference and (doubt := price.reference.doubt(value)):
        # No market falls a hundredfold away from its own future within one day.
        if price.reference.same_day and price.reference.is_hundredfold(value):
            raise Refusal(doubt, field="value")
        if not reason:
            raise Refusal(f"{doubt}. If it is right, give a reason", field="reason")


def _copy_to_book(op: Operation, entry: PriceEntry, *, confirmed_by: User | None) -> None:
    if entry.term == CLOSE:
        key = {"underlying_id": entry.underlying_id, "date": entry.date}
        row = ClosingPrice.objects.filter(**key).first() or ClosingPrice(**key)
        by = {"entered_by": entry.entered_by, "confirmed_by": confirmed_by}
        op.save(row, price=entry.value, currency=entry.currency, **by)
