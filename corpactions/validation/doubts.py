"""Inputs that are probably wrong. Each holds its action until it is mended, or two people waive it.

To add a kind of doubt, write a finder and put it in `FINDERS`. The worker, the checklist, the waiver pages
and the evening's mail all take it from there.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.db.models import Exists, F, OuterRef, Q, Subquery

from corpactions.models import CorporateAction, WaiverRequest
from corpactions.queries.coverage import basket_products, held_codes, knowingly_left_out, unnamed_products
from corpactions.queries.fair_values import FairValues
from corpactions.queries.night import Night
from corpactions.queries.prices import closing_price
from corpactions.queries.remembering import remembered, remembering
from corpactions.queries.worksheet import Worksheet
from products.currencies import convert, convertible
from products.figures import plain
from products.models import AuditLink, Position, Product, SettlementPrice
from products.models.audit import digest_of
from products.queries.prices import TOLERANCE
from products.vocabulary import CallPut, Choice, ProductType

# How many times the share price, or how small a part of it, a stock future may stand at.
FUTURE_RANGE = 3
MAX_NAMED = 3
MANY_PRODUCTS = 5


class Topic(Choice):
    """The line of the checklist that a doubt stands under."""

    PRODUCTS = "products"
    POSITIONS = "positions"
    PRICES = "prices"
    FAIR_VALUES = "fair_values"


@dataclass(frozen=True)
class Doubt:
    topic: Topic
    facts: Sequence[object]  # its kind first. A waiver holds for as long as these stay the same.
    cause: str
    remedy: str

    @cached_property
    def key(self) -> str:
        return digest_of({"facts": [str(fact) for fact in self.facts]})


@dataclass(frozen=True)
class Hold:
    """A doubt, and how far its waiver has got."""

    action: CorporateAction
    doubt: Doubt
    request: WaiverRequest | None

    @property
    def is_waived(self) -> bool:
        return bool(self.request and self.request.is_granted)

    def __str__(self) -> str:
        way_out = "have a second person confirm the waiver" if self.request else "have two people waive this"
        return f"held: {self.doubt.cause}. {self.doubt.remedy}, or {way_out}"


def left_out_products(night: Night) -> Iterator[Doubt]:
    action = night.action
    if not action.revision or not (ties := unnamed_products(action.underlying, night.terms)):
        return
    held = held_codes(ties, night.day)
    on_baskets = {product.code for product in basket_products(action.underlying_id)}
    for code in sorted(held - (knowingly_left_out(action, held) - on_baskets)):
        yield Doubt(
            Topic.PRODUCTS,
            ("left out", code),
            f"{code} has open interest and {ties[code]}, but the signed terms do not mention it",
            "Amend the action to name it or to leave it alone",
        )


def missing_snapshot(night: Night) -> Iterator[Doubt]:
    if not night.takes_snapshots:
        return
    if not night.has_snapshot:
        cause = f"the snapshot of the positions of {night.day} has not been loaded"
        yield Doubt(Topic.POSITIONS, ("no snapshot", night.day), cause, "Load it")
    elif uneven := night.imbalances:
        codes = ", ".join(sorted({balance.code for balance in uneven}))
        cause = (
            f"a file that came after the snapshot of {night.day} has left long and short unequal in {codes}"
        )
        yield Doubt(Topic.POSITIONS, ("unbalanced", night.day, *uneven), cause, "Load the snapshot again")


def short_snapshot(night: Night) -> Iterator[Doubt]:
    """A file that is cut off between two series still balances. One product can go flat, but hardly many."""
    if not night.takes_snapshots or len(dropped := night.dropped_codes) < MANY_PRODUCTS:
        return
    # A product whose series have all expired is rightly gone.
    closed = Position.objects.filter(date=night.day, series__expiry__gt=night.day, long=0, short=0)
    own = [p.code for p in night.products if p.code in dropped and closed.filter(series__product=p).exists()]
    if own:
        cause = (
            f"the snapshot of {night.day} may be cut short: it closes every holding in {len(dropped):,} "
            f"products, among them {', '.join(own)}"
        )
        yield Doubt(Topic.POSITIONS, ("short snapshot", night.day, *own), cause, "Load the whole snapshot")


def impossible_prices(night: Night) -> Iterator[Doubt]:
    """A call is never worth more than the share, nor a put more than its strike."""
    for product in night.priced_products:
        close, tests = night.close_in(product.currency), {}
        if product.is_option:
            dear = Q(price__gt=F("series__strike") * (1 + TOLERANCE))
            tests["far above the strike"] = Q(series__call_put=CallPut.PUT) & dear
        if close:
            share = f"the share's {product.currency} {plain(close, 2)}"
            dear = Q(price__gt=close * (1 + TOLERANCE))
            if product.is_option:
                tests[f"far above {share}"] = Q(series__call_put=CallPut.CALL) & dear
            elif product.type == ProductType.FUTURE:
                tests[f"far from {share}"] = ~_plausible_future(night, product, close)
            else:
                tests[f"far above {share}"] = dear
        for verdict, test in tests.items():
            # A price that an earlier action has adjusted passed these tests then.
            prices = night.settlement_prices([product]).filter(test, adjusted_price=None)
            if prices.exists():
                found = list(prices.select_related("series__product").order_by("series"))
                named = _some(f"{row.series} at {plain(row.price, 2)}" for row in found)
                cause = f"no market could give the settlement price of {named}: it is {verdict}"
                yield _price_doubt("impossible price", night, product, found, cause)


def _plausible_future(night: Night, product: Product, close: Decimal) -> Q:
    """Where two people have explained a close far from the front future, they have accepted both."""
    levels, price = [close], closing_price(night.action, night.terms)
    front = price.reference if price.confirmation and price.confirmation.reason else None
    if front and convertible(front.currency, product.currency):
        levels.append(convert(front.price, front.currency, product.currency))
    return Q.create(
        [("price__range", (level / FUTURE_RANGE, level * FUTURE_RANGE)) for level in levels], Q.OR
    )


def changed_prices(night: Night) -> Iterator[Doubt]:
    """Measured from the first result, so that several small steps add up."""
    results = night.action.determinations.order_by("id")
    if not (first := next((result for result in results if result.book_day == night.day), None)):
        return
    if (
        not night.settlement_prices(night.priced_products)
        .filter(changed_at__gte=first.determined_at)
        .exists()
    ):
        return
    published = AuditLink.objects.filter(operation=first.operation).values("number")
    earlier = AuditLink.objects.filter(operation=OuterRef("operation"), number__lt=published)
    then = SettlementPrice.history.filter(Exists(earlier), id=OuterRef("id")).values("price")[:1]
    moved = Q(price__gt=F("then") * (1 + TOLERANCE)) | Q(price__lt=F("then") * (1 - TOLERANCE))
    for product in night.priced_products:
        prices = night.settlement_prices([product]).filter(changed_at__gte=first.determined_at)
        changed = prices.annotate(then=Subquery(then)).filter(moved)
        if found := list(changed.select_related("series__product").order_by("series")):
            named = _some(f"{row.series} from {plain(row.then, 2)} to {plain(row.price, 2)}" for row in found)
            cause = f"a settlement price was changed by more than {TOLERANCE:.0%} after the result: {named}"
            yield _price_doubt("changed price", night, product, found, cause)


def implausible_values(night: Night) -> Iterator[Doubt]:
    """Confirmed fair values that are below their intrinsic value, or that no market could give."""
    if not night.action.is_settlement or not (state := FairValues(night.action)).confirmed or state.pending:
        return
    if found := Worksheet(state, night.day).doubts():
        facts, named = ("fair values", plain(state.basis.share_price), *found), _some(found.values())
        yield Doubt(Topic.FAIR_VALUES, facts, f"a fair value is in doubt: {named}", "Enter the right value")


FINDERS: list[Callable[[Night], Iterable[Doubt]]] = [
    left_out_products,
    missing_snapshot,
    short_snapshot,
    impossible_prices,
    changed_prices,
    implausible_values,
]


@remembered
def holds_of(night: Night) -> list[Hold]:
    """Every doubt about the action as the book stands, waived or not."""
    if not (doubts := [doubt for find in FINDERS for doubt in find(night)]):
        return []
    requests = night.action.waiver_requests.filter(key__in=[doubt.key for doubt in doubts])
    related = requests.select_related("requested_by", "waiver__confirmed_by").order_by("id")
    latest = {request.key: request for request in related}
    return [Hold(night.action, doubt, latest.get(doubt.key)) for doubt in doubts]


@remembering()
def open_holds(action: CorporateAction) -> list[Hold]:
    return [hold for hold in holds_of(Night(action)) if not hold.is_waived]


def _price_doubt(
    kind: str, night: Night, product: Product, rows: Sequence[SettlementPrice], cause: str
) -> Doubt:
    prices: list[tuple[int, Decimal]] = [(row.series_id, row.price) for row in rows]
    remedy = f"Load the right price of {night.day}"
    return Doubt(Topic.PRICES, (kind, night.day, product.code, *prices), cause, remedy)


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    more = f" and {len(listed) - MAX_NAMED} more series" if len(listed) > MAX_NAMED else ""
    return ", ".join(listed[:MAX_NAMED]) + more
