"""An action's checklist: what its night needs, and how far each thing has got."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone

from corpactions.models import CorporateAction, UploadState, WaiverRequest
from corpactions.models.feeds import NOTICES
from corpactions.queries.coverage import held_codes, unnamed_products
from corpactions.queries.fair_values import FairValues
from corpactions.queries.feeds import last_deliveries
from corpactions.queries.night import Night, PositionSource
from corpactions.queries.obstacles import earlier_actions, missing_signatures
from corpactions.queries.remembering import remembering
from corpactions.queries.rulebooks import announced_rulebook
from corpactions.queries.worksheet import Worksheet
from corpactions.validation.doubts import Hold, Topic, holds_of
from corpactions.validation.review import review_book
from products.errors import Refusal
from products.figures import plain
from products.queries.clock import exchange_close
from products.vocabulary import Choice, LoadScope

FILES = {
    LoadScope.SNAPSHOT: "snapshot",
    LoadScope.COMPLETE: "complete file",
    LoadScope.PARTIAL: "file",
}


class State(Choice):
    READY = "ready"
    WARNING = "warning"  # the action runs all the same
    NOT_DUE = "not_due"  # it is needed, and cannot be there yet
    MISSING = "missing"
    HELD = "held"


@dataclass(frozen=True)
class Check:
    name: str
    state: State
    lines: Sequence[str]
    topic: Topic | None = None  # of the doubts that stand under it
    holds: Sequence[Hold] = ()
    facts: dict[str, Any] = field(default_factory=dict)  # the same for a program, recorded with the result

    @property
    def is_lacking(self) -> bool:
        return self.state not in (State.READY, State.WARNING)

    def to_json(self) -> dict[str, Any]:
        lines = [
            *self.lines,
            *(_waived(hold.request) for hold in self.holds if hold.request and hold.is_waived),
        ]
        return {"name": self.name, "state": self.state.value, "lines": lines, **self.facts}


@dataclass(frozen=True)
class Checklist:
    action: CorporateAction
    checks: Sequence[Check]

    @property
    def lacking(self) -> list[Check]:
        return [check for check in self.checks if check.is_lacking]

    def to_json(self) -> list[dict[str, Any]]:
        return [check.to_json() for check in self.checks]


def signatures(night: Night, now: datetime) -> Iterator[Check]:
    action, lines = night.action, []
    if action.revision:
        names = " and ".join(action.revision.signatures.order_by("id").values_list("name", flat=True))
        lines.append(f"Circular {action.revision.circular.number} is signed by {names}.")
    lacks = [_sentence(lack) for lack in missing_signatures(action)]
    if lacks and action.revision:
        lacks.append("The action waits until that is signed, rejected or discarded. Any officer can end it.")
    elif not lacks and not action.revision:
        lacks.append("An officer has rejected the terms: edit and submit them again, or discard them.")
    facts = {"proposal": action.proposal_id} if lacks else {}
    yield Check("Signatures", State.MISSING if lacks else State.READY, lines + lacks, facts=facts)


def unsigned_earlier_actions(night: Night, now: datetime) -> Iterator[Check]:
    if unsigned := [other for other in earlier_actions(night.action) if missing_signatures(other)]:
        lines = [
            f"Action {other.pk} ({other.title}, ex {other.ex_date}) goes first, and is not signed as it "
            "stands. Have it signed, rejected or discarded."
            for other in unsigned
        ]
        facts = {"proposal": [other.proposal_id for other in unsigned]}
        yield Check("Earlier actions", State.MISSING, lines, facts=facts)


def products(night: Night, now: datetime) -> Iterator[Check]:
    terms, state = night.terms, State.READY
    lines = [f"Named: {', '.join(terms.products)}."]
    if terms.excluded_products:
        lines.append(f"Left alone on purpose: {', '.join(terms.excluded_products)}.")
    if held := sorted(held_codes(unnamed_products(night.action.underlying, terms), night.day)):
        state = State.WARNING
        lines.append(f"Held and not named, so not adjusted: {', '.join(held)}.")
    try:
        if night.action.revision and not earlier_actions(night.action):  # which may yet bring a product
            review_book(night.action)
    except Refusal as refusal:
        state, lines = State.MISSING, lines + [_sentence(fault.cause) for fault in refusal.faults]
    yield Check("Products", state, lines, Topic.PRODUCTS)


def positions(night: Night, now: datetime) -> Iterator[Check]:
    if not night.products:
        yield Check("Positions", State.READY, ["No series changes."], Topic.POSITIONS)
        return
    sources = {product.code: night.position_source(product) for product in night.products}
    codes_by_source = defaultdict(list)
    for code, source in sources.items():
        codes_by_source[source].append(code)
    lines = [f"{', '.join(codes)}: {_source(night, source)}" for source, codes in codes_by_source.items()]
    uneven = night.imbalances
    for code in sorted({balance.code for balance in uneven}):
        own = [balance for balance in uneven if balance.code == code]
        long, short = sum(balance.long for balance in own), sum(balance.short for balance in own)
        lines.append(
            f"{code}: long and short differ in {len(own):,} series, where {long:,} long face {short:,} "
            "short. Payments will not net to zero."
        )
    if not uneven:
        lines.append("Long equals short in every series.")
    close = exchange_close(night.day)
    is_current = all(
        source and source.date == night.day and source.loaded_at >= close for source in codes_by_source
    )
    state = State.READY if is_current and not uneven else State.WARNING
    facts = {
        "book_date": night.day.isoformat(),
        "sources": {
            code: source and {k: str(v) for k, v in asdict(source).items()}
            for code, source in sources.items()
        },
        "unbalanced_series": len(uneven),
    }
    yield Check("Positions", state, lines, Topic.POSITIONS, facts=facts)


def settlement_prices(night: Night, now: datetime) -> Iterator[Check]:
    equalises = announced_rulebook(night.action, night.terms).equalises
    prices, lines = night.settlement_prices(night.priced_products), []
    for product in night.priced_products:
        if equalises or not product.is_option:
            held = Exists(night.positions([product]).filter(series=OuterRef("pk")))
            unpriced = night.series([product]).filter(held, ~Exists(prices.filter(series=OuterRef("pk"))))
            if count := unpriced.count():
                lines.append(f"{product.code}: no price of {night.day} for {count:,} held series.")
    state = State.READY if not lines else _absent(now, exchange_close(night.day))
    if latest := prices.order_by("changed_at", "id").last():
        written = latest.history.select_related("history_user").first()
        lines.append(
            f"{prices.count():,} series priced on {night.day}, last {written.history_change_reason} by "
            f"{written.history_user} at {_moment(written.history_date)}."
        )
    yield Check("Settlement prices", state, lines or ["None is needed."], Topic.PRICES)


def closing_prices(night: Night, now: datetime) -> Iterator[Check]:
    """A value that waits for confirmation is never shown."""
    for price in night.prices:
        if price.confirmation and price.value and not price.lack:
            value, confirmation = f"{price.currency} {plain(price.value, 2)}".strip(), price.confirmation
            by = f"entered by {confirmation.entry.entered_by} and confirmed by {confirmation.confirmed_by}"
            yield Check(price.label, State.READY, [f"{value} on {price.date}, {by}."])
        elif now < price.known_from:
            yield Check(price.label, State.NOT_DUE, [f"It can be entered from {_moment(price.known_from)}."])
        else:
            yield Check(price.label, State.MISSING, [_sentence(price.lack)])
    if not night.prices:
        yield Check("Closing price", State.READY, ["None is needed."])


def feeds(night: Night, now: datetime) -> Iterator[Check]:
    """Only informs: whether what was delivered is enough, the lines above say."""
    lines, state = [], State.READY
    for last in last_deliveries():
        told = f"{last.upload.state} at {_moment(last.upload.uploaded_at)}" if last.upload else "nothing yet"
        lines.append(f"{last.feed}, {last.kind_in_words}: {told}.")
        if last.upload and last.upload.state == UploadState.REFUSED and last.kind != NOTICES:
            state = State.WARNING
    if lines:
        yield Check("Last deliveries of the feeds", state, lines)


def fair_values(night: Night, now: datetime) -> Iterator[Check]:
    if not night.action.is_settlement:
        return
    state = FairValues(night.action)
    unvalued = sum(line.is_held and line.value is None for line in Worksheet(state, night.day).lines)
    lacks = [_sentence(state.lack)] if state.lack else []
    lacks += [f"No value for {unvalued:,} held series."] if unvalued else []
    lines = lacks or ["None is needed."]
    if (table := state.confirmed) and not lacks:
        by = f"last entered by {table.entered_by} and confirmed by {table.confirmation.confirmed_by}"
        lines = [f"{len(table.values):,} series at a share price of {plain(table.share_price, 2)}, {by}."]
    verdict = _absent(now, exchange_close(night.day)) if lacks else State.READY
    yield Check("Fair values", verdict, lines, Topic.FAIR_VALUES)


CHECKS: list[Callable[[Night, datetime], Iterable[Check]]] = [
    signatures,
    unsigned_earlier_actions,
    products,
    positions,
    settlement_prices,
    closing_prices,
    fair_values,
    feeds,
]


@remembering()
def checklist(action: CorporateAction, now: datetime) -> Checklist:
    """For an action that has its dates, and is yet to run."""
    night = Night(action)
    holds = holds_of(night)
    checks = (check for make in CHECKS for check in make(night, now))
    return Checklist(action, [_with_holds(check, holds, night, now) for check in checks])


def _with_holds(check: Check, holds: Sequence[Hold], night: Night, now: datetime) -> Check:
    if not (own := [hold for hold in holds if hold.doubt.topic is check.topic]):
        return check
    if check.topic is Topic.POSITIONS and not night.has_snapshot and now < exchange_close(night.day):
        return replace(
            check, state=State.NOT_DUE, lines=[*check.lines, f"It needs the snapshot of {night.day}."]
        )
    if any(not hold.is_waived for hold in own):
        return replace(check, state=State.HELD, holds=own)
    return replace(check, state=check.state if check.is_lacking else State.WARNING, holds=own)


def _absent(now: datetime, due: datetime) -> State:
    return State.NOT_DUE if now < due else State.MISSING


def _source(night: Night, source: PositionSource | None) -> str:
    if not source:
        return "no positions have been loaded."
    days = (night.day - source.date).days
    age = f", {days} day{'s' * (days > 1)} before the book day {night.day}" if days else ""
    early = ", before that day's close" if source.loaded_at < exchange_close(source.date) and not days else ""
    return (
        f"as of {source.date}{age}. From the {FILES[LoadScope(source.scope)]} {source.name}, "
        f"loaded by {source.loaded_by} at {_moment(source.loaded_at)}{early}."
    )


def _waived(request: WaiverRequest) -> str:
    by = f"{request.requested_by} and {request.waiver.confirmed_by}"
    return f"{_sentence(request.cause)} Waived by {by}: {request.reason}"


def _moment(at: datetime) -> str:
    return f"{timezone.localtime(at, timezone.get_default_timezone()):%Y-%m-%d %H:%M}"


def _sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}."
