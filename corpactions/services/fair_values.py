"""Four eyes on fair values: one person accepts, edits or loads a table, and another confirms it.

Each service takes the lock of the action's share. Only a confirmed table can reach the ledger.
"""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from django.contrib.auth.models import User

from corpactions.models import CorporateAction, FairValue, FairValueConfirmation, FairValueTable
from corpactions.queries.fair_values import Basis, FairValues
from corpactions.queries.roles import Role, require
from corpactions.queries.valuations import products_to_settle, proposals
from corpactions.services import mail
from corpactions.services.determining import reopen_results
from corpactions.services.drafting import stated_reason
from corpactions.services.locking import STALE, lock_action
from products.errors import Faults, Refusal, located
from products.figures import not_negative, positive, within_places
from products.services.audit import Operation, operation


def accept_proposal(*, actor: User, now: datetime, action_id: int, valuation_id: int) -> FairValueTable:
    """Enters all the values of a run of the model as a new table.

    For supervision. Refuses unless it is the latest run for the present share price and last trading day.
    """
    require(actor, Role.SUPERVISION)
    with operation(actor=actor, now=now, reason="fair values accepted") as op:
        state = open_values(lock_settlement(action_id))
        if not state.valuation or state.valuation.pk != valuation_id:
            raise Refusal(STALE)
        proposed = proposals(state.valuation, products_to_settle(state.action, op.today))
        values = {id_: one.value for id_, one in proposed.items() if one.value is not None}
        return _refuse_if_unchanged(write_table(op, state, values, "Accepted the model's values"))


def enter_values(
    *, actor: User, now: datetime, action_id: int, values: Mapping[int, Decimal], reason: str
) -> FairValueTable:
    """Writes a new table with these values, by series id, and all others as they were.

    For supervision. Refuses a series that the action does not settle, and an entry that changes nothing.
    """
    require(actor, Role.SUPERVISION)
    origin = f"Entered values: {stated_reason(reason)}"
    with operation(actor=actor, now=now, reason="fair values entered") as op:
        return _refuse_if_unchanged(write_table(op, open_values(lock_settlement(action_id)), values, origin))


def confirm_table(*, actor: User, now: datetime, action_id: int, table_id: int) -> FairValueConfirmation:
    """Confirms the latest table, so that it can be paid out.

    For supervision or an officer. Refuses a table that has been replaced, and anyone who entered one of its
    unconfirmed values. A result that is already published will be determined again.
    """
    require(actor, Role.SUPERVISION, Role.OFFICER)
    with operation(actor=actor, now=now, reason="fair values confirmed") as op:
        state = open_values(lock_settlement(action_id))
        if not state.pending or state.pending.pk != table_id:
            raise Refusal(STALE)
        if why_not := state.why_not_confirm(actor):
            raise Refusal(why_not)
        reopen_results(op, CorporateAction.objects.filter(pk=action_id))
        return FairValueConfirmation.objects.create(table=state.pending, confirmed_by=actor, confirmed_at=now)


def begin_revaluation(*, actor: User, now: datetime, action_id: int, share_price: Decimal) -> FairValueTable:
    """Reopens the values of a settlement that has been paid, at the same share price or a new one.

    For supervision. At the same price, the new table starts with the booked values. No cash moves until a
    correction that names the new table has been signed twice.
    """
    require(actor, Role.SUPERVISION)
    with located(field="share_price"):
        share_price = positive(share_price)
    with operation(actor=actor, now=now, reason="fair values reopened") as op:
        state = FairValues(lock_settlement(action_id))
        if not state.is_settled:
            raise Refusal("the contracts have not been settled: amend the terms, or enter new values")
        basis = Basis(state.action.last_cum_date, share_price)
        table = _new_table(op, state.action, basis, "Reopened the values for a correction", reopens=True)
        if state.booked and state.booked.share_price == share_price:
            _add_rows(table, state.booked, [])
        return table


def lock_settlement(action_id: int) -> CorporateAction:
    """Like `lock_action`, but refuses an action that is not settled at fair value."""
    action = lock_action(action_id)
    if not action.is_settlement:
        raise Refusal(f"a {action.announcement.event.noun} is not settled at fair value")
    return action


def open_values(action: CorporateAction) -> FairValues:
    """The action's fair values. Refuses, and says why, if none can be entered now."""
    state = FairValues(action)
    if state.is_open:
        return state
    if state.is_settled:
        raise Refusal(f"circular {action.circular} has been settled: new values need a correction")
    raise Refusal("fair values can be entered once a circular in force has fixed the last trading day")


def write_table(
    op: Operation, state: FairValues, values: Mapping[int, Decimal], origin: str
) -> FairValueTable | None:
    """Writes a table of these values and the latest table's others, and mails those who can confirm it.

    Returns None, and writes nothing, if no value differs.
    """
    action, known = state.action, state.latest.values if state.latest else {}
    live = {s.id: s.terms for product in products_to_settle(action, op.today) for s in product.series}
    faults = Faults()
    for id_, value in values.items():
        with faults.caught(f"value_{id_}"):
            if id_ not in live:
                raise Refusal(f"series {id_} is not among those that this action settles")
            within_places(not_negative(value))
    faults.refuse()
    if not (new := {id_: value for id_, value in values.items() if known.get(id_) != value}):
        return None
    table = _new_table(op, action, state.basis, origin)
    rows = [
        FairValue(
            series_id=id_,
            version=live[id_].version,
            contract_size=live[id_].size,
            value=value,
            entered_in=table,
        )
        for id_, value in new.items()
    ]
    _add_rows(table, state.latest, rows)
    text = f"{op.actor} has entered fair values for {len(new)} series. Please check and confirm them."
    for role in (Role.SUPERVISION, Role.OFFICER):
        mail.notify(role, f"To confirm: {action}", text, mail.action_path(action.pk), but=[op.actor.pk])
    return table


def _new_table(
    op: Operation, action: CorporateAction, basis: Basis, origin: str, *, reopens: bool = False
) -> FairValueTable:
    return FairValueTable.objects.create(
        action=action,
        **basis._asdict(),
        origin=origin,
        reopens=reopens,
        entered_by=op.actor,
        entered_at=op.now,
    )


def _add_rows(table: FairValueTable, earlier: FairValueTable | None, new: list[FairValue]) -> None:
    """Saves the new rows in the table, with a copy of each earlier row that they do not replace."""
    columns = ("series_id", "version", "contract_size", "value", "entered_in_id")
    carried = earlier.rows.standing().values(*columns) if earlier else []
    rows = {row["series_id"]: FairValue(**row) for row in carried} | {row.series_id: row for row in new}
    for row in rows.values():
        row.table = table
    FairValue.objects.bulk_create(rows.values(), batch_size=5000)


def _refuse_if_unchanged(table: FairValueTable | None) -> FairValueTable:
    if table is None:
        raise Refusal("no value differs from those in the table")
    return table
