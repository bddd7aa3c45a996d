"""Runs a correction: first as a trial that gives its preview, and for real once it is signed and due."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from corpactions.calc.corrections import Correction, CorrectionKind, Preview
from corpactions.calc.plan import Plan
from corpactions.documents import correction as documents
from corpactions.documents import messages
from corpactions.documents.phrases import messages as say
from corpactions.models import (
    Adjustment,
    CashFlow,
    CashKind,
    Circular,
    CorporateAction,
    EventKind,
    Revision,
    Stage,
    Status,
    Upload,
)
from corpactions.models.actions import AWAITED
from corpactions.queries import corrections
from corpactions.queries.due import holdings_after, pending_ex_dates
from corpactions.queries.margins import ex_day_prices
from corpactions.queries.runs import former_terms
from corpactions.queries.signatures import verify_signatures
from corpactions.services import alarms
from corpactions.services.corrections.redoing import redo
from corpactions.services.corrections.restating import restate
from corpactions.services.corrections.revaluing import revalue
from corpactions.services.determining import delete_orders
from corpactions.services.drafting import summary_of
from corpactions.services.kept_files import digest_of_file, file_of, options_of
from corpactions.services.listing import finish_day
from corpactions.services.pricing import replace_close
from corpactions.services.publishing import publish_event
from corpactions.services.winding_down import advance_wind_downs
from products.errors import Refusal, located
from products.models import Position, PositionLoad, SettlementPrice
from products.queries.clock import last_closed_date
from products.services.audit import Operation
from products.services.loading import load
from products.services.locking import Lock, lock_shares, take_lock
from products.vocabulary import ProductStatus


@dataclass
class Outcome:
    """What a correction did to the book, which `carry_out` then saves on the actions and publishes."""

    day: date
    redone: list[CorporateAction] = field(default_factory=list)
    file_is_new: bool = True
    revalued: tuple[CorporateAction, Plan] | None = None


def preview(op: Operation, revision: Revision) -> Preview:
    """Runs the correction and rolls it back, so that the preview is exactly what the worker would write.

    It takes `Lock.LOAD`, which comes before any share's lock: the caller holds either that or no share. The
    revision need not be saved. Refuses whatever the real run would refuse, and a file with nothing new in it.
    """
    with _trial():
        if not revision.pk:
            revision.save()
        op.cite(revision.action.circular)
        # The database accepts a circular that does not exist only until the commit, which never comes.
        outcome = _apply(op, revision, Circular(pk=0))
        if not outcome.file_is_new:
            raise Refusal("the book already holds all that this file says, so there is nothing to correct")
        result = outcome.redone[0].determination if outcome.redone else None
        return corrections.written_by(op.id, result.r_factor if result else None)


@contextmanager
def _trial() -> Iterator[None]:
    with transaction.atomic():
        take_lock(Lock.LOAD)
        yield
        transaction.set_rollback(True)


def carry_out(op: Operation, action: CorporateAction, revision: Revision) -> None:
    """Carries out a signed correction. For the worker, which holds `Lock.LOAD` and the share's lock.

    It verifies the signatures, writes the book and the ledger, deletes the orders in products with new terms,
    updates the alarms, and tells members.
    """
    verify_signatures(revision)
    correction, circular = _correction(revision), revision.circular
    op.cite(circular.number)
    outcome = _apply(op, revision, circular)
    for redone in outcome.redone:
        op.save(redone, **summary_of(redone.announcement))
    if outcome.revalued:
        op.save(outcome.revalued[0])
    action.refresh_from_db()
    op.save(action, pending_correction=None)
    if correction.close:
        replace_close(op, action, revision, correction.close)
    runs = list(Adjustment.objects.filter(operation=op.id))
    changed = sorted({code for run in runs for code in run.product_codes}) if outcome.redone else []
    delete_orders(op, changed)
    _review_alarms(op, action, correction, {run.action_id for run in runs})
    action.refresh_from_db()
    _publish(op, action, revision, outcome, changed)
    if correction.kind is CorrectionKind.LIFT_SUSPENSION:
        finish_day(op, action.underlying_id, action.ex_date)  # the day's other actions no longer wait for it
    for share_id in {redone.underlying_id for redone in outcome.redone}:
        advance_wind_downs(op, share_id)


def _correction(revision: Revision) -> Correction:
    if not revision.correction:
        raise Refusal(f"revision {revision.number} is not a correction")
    return revision.correction


def _apply(op: Operation, revision: Revision, circular: Circular) -> Outcome:
    """What a preview and a real run share: it changes the book and the ledger, but publishes nothing."""
    correction, outcome = _correction(revision), Outcome(op.today)
    lock_shares([revision.action.underlying_id], product_codes=correction.products)
    action = CorporateAction.objects.get(pk=revision.action_id)
    if correction.kind.is_decision and correction.kind not in corrections.decisions_open(action):
        raise Refusal(f"this action gives no cause to {correction.kind.what} any more")
    match correction.kind:
        case CorrectionKind.LATE_FILE:
            outcome.file_is_new = _load_late_file(op, correction, circular)
        case CorrectionKind.REDO | CorrectionKind.CATCH_UP:
            earliest = corrections.first_open_day(revision.announcement.codes, op.now)
            outcome.day = max(revision.effective_date or earliest, earliest)
            outcome.redone = redo(op, revision, correction, circular, outcome.day)
        case CorrectionKind.NEW_VALUES:
            outcome.revalued = action, revalue(op, action, revision, correction, circular)
        case CorrectionKind.BOOK_MARGIN:
            _book_held_margins(op, action, circular)
        case CorrectionKind.LIFT_HALT:
            _lift_halt(op, action, correction.products)
        case CorrectionKind.LIFT_SUSPENSION:
            _drop_overdue_step(op, action)
    return outcome


def _load_late_file(op: Operation, correction: Correction, circular: Circular) -> bool:
    """Loads the file, and restates the runs that used the old figures. Returns whether any was new."""
    signed = correction.file or {}
    with located(source=signed["name"]), file_of(Upload.objects.get(pk=signed["upload"])) as stream:
        if digest_of_file(stream) != signed["sha256"]:
            raise Refusal("is not the file that was proposed: upload it again, and propose that")
        load(
            op,
            kind=signed["kind"],
            stream=stream,
            options=options_of(signed["options"]),
            pending=pending_ex_dates,
            name=signed["name"],
            former_terms=former_terms(date.fromisoformat(signed["first_date"])),
        )
    repriced, moved = (
        set(model.history.filter(operation=op.id).values_list("series", flat=True).distinct().order_by())
        for model in (SettlementPrice, Position)
    )
    restate(op, circular, repriced | moved, repriced=repriced)
    return bool(repriced or moved) or PositionLoad.objects.filter(operation=op.id).exists()


def _book_held_margins(op: Operation, action: CorporateAction, circular: Circular) -> None:
    runs = action.adjustments.filter(restates=None)
    held = {p.change.series_id for run in runs for p in ex_day_prices(run) if p.looks_impossible}
    restate(op, circular, held, repriced=held)


def _lift_halt(op: Operation, action: CorporateAction, codes: Collection[str]) -> None:
    """Reopens halted products. One that nobody holds would be halted again, so its wind-down is cancelled."""
    for wind_down in corrections.halted_wind_downs(action).filter(product__code__in=codes):
        product = wind_down.product
        is_held = holdings_after(last_closed_date(op.now)).filter(series__product=product).exists()
        goes_on = is_held and action.status != Status.REVERSED
        # Two actions may have ended the same contract.
        for stopped in product.wind_downs.filter(stage__in=[Stage.HALTED, Stage.ENDED]):
            op.save(stopped, stage=Stage.RUNNING if goes_on else Stage.CANCELLED, end_date=None)
        op.save(product, status=ProductStatus.ACTIVE, winds_down=goes_on)


def _drop_overdue_step(op: Operation, action: CorporateAction) -> None:
    """Gives up the adjustment or reversal that the suspension was waiting for.

    Once trading goes on, the night's prices no longer fit it. Only a redo can make up for it later.
    """
    if action.status in AWAITED:
        op.save(action, status=Status.NOT_ADJUSTED, determination=None)
    elif action.status == Status.APPLIED:
        op.save(action, reversal_date=None)


def _review_alarms(op: Operation, action: CorporateAction, correction: Correction, reached: set[int]) -> None:
    if correction.kind is CorrectionKind.NO_CHANGE:
        op.save(action, missed_products=[], held_margins=[])
        return
    alarms.check_loaded_positions(op)
    for other in CorporateAction.objects.filter(pk__in={action.pk, *reached}).in_order():
        alarms.check_products(op, other, other.announcement.products)
        alarms.check_margins(op, other.pk)


def _publish(
    op: Operation, action: CorporateAction, revision: Revision, outcome: Outcome, changed: list[str]
) -> None:
    correction, circular = _correction(revision), revision.circular
    if changed:
        publish_event(op, EventKind.ORDERS_DELETED, action, changed, circular=circular)
    reached: dict[CorporateAction, set[str]] = {action: set()}
    for run in Adjustment.objects.filter(operation=op.id).select_related("action").order_by("id"):
        reached.setdefault(run.action, set()).update(run.product_codes)
    new_terms = corrections.new_terms_written_by(op.id)
    for other, own in reached.items():
        codes = sorted(own or correction.products)
        rows = [row for row in new_terms if row.product in codes]
        told = documents.carried_out(
            other.announcement,
            circular=circular.number,
            products=codes,
            day=outcome.day,
            new_terms=rows,
            revalued=outcome.revalued[1] if outcome.revalued else None,
        )
        publish_event(op, EventKind.CORRECTED, other, codes, told, circular=circular)
    margins = CashFlow.objects.filter(operation=op.id, kind=CashKind.VARIATION_MARGIN)
    if codes := sorted(set(margins.values_list("change__series__product__code", flat=True))):
        publish_event(op, EventKind.MARGIN_BOOKED, action, codes, circular=circular)
    if correction.kind is CorrectionKind.LIFT_HALT:
        resumed = messages.notice(say.HALT_LIFTED, products=list(correction.products))
        publish_event(op, EventKind.RESUMED, action, correction.products, resumed, circular=circular)
