"""Who did what to an action, in the order of the audit chain."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from corpactions.calc.purposes import Purpose
from corpactions.models import CLOSE, CorporateAction, EventKind, PriceEntry
from products.figures import plain
from products.models import AuditLink

PURPOSE_NOUNS: dict[str, str] = {
    Purpose.ANNOUNCE: "announcement",
    Purpose.AMEND: "amendment",
    Purpose.WITHDRAW: "withdrawal",
    Purpose.REVERSE: "reversal",
    Purpose.CORRECT: "correction",
}
# The kinds of event that are missing here say no more than the circular that was published with them.
EVENT_WORDS: dict[str, str] = {
    EventKind.DETERMINED: "Published the result",
    EventKind.ORDERS_DELETED: "Had the orders and quotes deleted",
    EventKind.APPLIED: "Applied the action",
    EventKind.NOT_ADJUSTED: "Found nothing to adjust",
    EventKind.REVERSED: "Reversed the action",
    EventKind.MARGIN_BOOKED: "Booked the variation margin",
    EventKind.FIRST_DAY_ANNOUNCED: "Announced the first trading day",
    EventKind.PRODUCT_INTRODUCED: "Introduced the successor",
    EventKind.HALTED: "Halted trading",
    EventKind.DISCONTINUED: "Discontinued the product",
    EventKind.SUSPENDED: "Suspended trading",
    EventKind.RESUMED: "Resumed trading",
    EventKind.CORRECTED: "Carried out the correction",
}


class Entry(NamedTuple):
    at: datetime
    who: str
    what: str


def timeline(action: CorporateAction) -> list[Entry]:
    steps = [
        *_of_revisions(action),
        *_of_prices(action),
        *_of_fair_values(action),
        *_of_waivers(action),
        *_of_events(action),
    ]
    links = AuditLink.objects.defer("seals").in_bulk({op for op, _ in steps}, field_name="operation")
    in_order = sorted((step for step in steps if step[0] in links), key=lambda step: links[step[0]].number)
    return [Entry(links[op].at, links[op].actor_name, what) for op, what in in_order]


def _of_revisions(action: CorporateAction) -> Iterator[tuple[int, str]]:
    revisions = action.revisions.select_related("submission", "rejection").prefetch_related("signatures")
    for revision in revisions:
        name = f"the {PURPOSE_NOUNS[revision.purpose]}" + f" (revision {revision.number})" * (
            len(revisions) > 1
        )
        yield revision.operation, f"Drafted {name}" + (revision.reason and f": {revision.reason}")
        if revision.is_submitted:
            yield revision.submission.operation, f"Submitted {name}"
        for signature in revision.signatures.all():
            yield signature.operation, f"Signed {name}"
        if revision.is_rejected:
            yield revision.rejection.operation, f"Rejected {name}: {revision.rejection.reason}"
    for operation, number in action.circulars.values_list("operation", "number"):
        yield operation, f"Published circular {number}"


def _of_prices(action: CorporateAction) -> Iterator[tuple[int, str]]:
    """A value shows only with its confirmation."""
    closes = Q(underlying=action.underlying_id, date=action.last_cum_date, term=CLOSE)
    for entry in PriceEntry.objects.filter(Q(action=action) | closes).prefetch_related("confirmations"):
        name = "closing price" if entry.term == CLOSE else entry.term.replace("_", " ")
        yield entry.operation, f"Entered the {name}. {entry.reason}"
        for seen in entry.confirmations.all():
            yield (
                seen.operation,
                f"Confirmed the {name}: {entry.currency} {plain(seen.value, 2)}. {seen.reason}",
            )


def _of_fair_values(action: CorporateAction) -> Iterator[tuple[int, str]]:
    if not action.is_settlement:
        return
    for run in action.valuations.all():
        yield run.operation, f"Ran the model at a share price of {plain(run.share_price, 2)}"
    for table in action.fair_value_tables.select_related("confirmation"):
        yield table.operation, table.origin
        if table.is_confirmed:
            yield table.confirmation.operation, "Confirmed the fair values"


def _of_waivers(action: CorporateAction) -> Iterator[tuple[int, str]]:
    for request in action.waiver_requests.select_related("waiver"):
        yield request.operation, f"Asked to waive a hold, as {request.cause}. {request.reason}"
        if request.is_granted:
            yield request.waiver.operation, "Confirmed the waiver"


def _of_events(action: CorporateAction) -> Iterator[tuple[int, str]]:
    noted = Q(history_change_reason__startswith="blocked") | Q(history_change_reason="proposal discarded")
    for operation, reason in action.history.filter(noted).values_list("operation", "history_change_reason"):
        yield operation, reason[0].upper() + reason[1:]
    for event in action.events.filter(kind__in=EVENT_WORDS).order_by("id"):
        yield (
            event.operation,
            f"{EVENT_WORDS[event.kind]}: {', '.join(event.product_codes)}".removesuffix(": "),
        )
