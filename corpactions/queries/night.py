"""What the book holds for an action's night. The doubts and the checklist both read it from here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import F, Q, QuerySet, Sum
from django.db.models.functions import Floor

from corpactions.calc.announcement import Announcement
from corpactions.calc.methods import Method
from corpactions.calc.plan import price_in
from corpactions.models import CorporateAction
from corpactions.queries.coverage import basket_codes, held_codes
from corpactions.queries.prices import NeededPrice, closing_price, needed_prices
from corpactions.queries.shares import products_by_code
from products.models import Position, PositionLoad, Product, Series, SettlementPrice
from products.vocabulary import LoadScope


@dataclass(frozen=True)
class PositionSource:
    """The latest file that spoke for a product's positions."""

    date: date
    scope: str
    name: str
    loaded_by: str
    loaded_at: datetime


@dataclass(frozen=True)
class Balance:
    """A series in which the contracts held long and short differ."""

    code: str
    series_id: int
    long: int
    short: int


@dataclass(frozen=True)
class Night:
    action: CorporateAction

    @cached_property
    def terms(self) -> Announcement:
        return self.action.announcement

    @cached_property
    def day(self) -> date:
        """The book day."""
        return self.terms.book_date

    @cached_property
    def products(self) -> list[Product]:
        """Those that it names, but for the ones on a basket, whose series it leaves alone."""
        on_baskets = basket_codes(self.action.underlying, self.terms)
        return [p for p in products_by_code(*self.terms.products).values() if p.code not in on_baskets]

    @cached_property
    def priced_products(self) -> list[Product]:
        """Those whose settlement prices it will use."""
        using = [product for product in self.products if self.terms.event.method.uses_prices_of(product.type)]
        held = held_codes([product.code for product in using], self.day)
        return [product for product in using if product.code in held]

    @cached_property
    def prices(self) -> list[NeededPrice]:
        return needed_prices(self.action)

    @cached_property
    def close(self) -> Decimal | None:
        """The confirmed one or, in a settlement, the price that stands for the share."""
        if self.action.is_settlement:
            return self.terms.event.settlement_basis()
        return closing_price(self.action, self.terms).value

    def close_in(self, currency: str) -> Decimal | None:
        rates = {price.converts_to: price.value for price in self.prices if price.converts_to and price.value}
        return self.close and price_in(currency, self.close, self.terms.currency, rates)

    def series(self, products: Sequence[Product]) -> QuerySet[Series]:
        """Those that it changes: they outlive the book day and, in a conversion, have a fractional size."""
        live = Series.objects.filter(product__in=products, expiry__gt=self.day)
        converts = self.terms.event.method is Method.CONVERSION
        return live.exclude(contract_size=Floor("contract_size")) if converts else live

    def settlement_prices(self, products: Sequence[Product]) -> QuerySet[SettlementPrice]:
        """The book day's, of the series that it changes."""
        return SettlementPrice.objects.filter(series__in=self.series(products), date=self.day)

    def positions(self, products: Sequence[Product]) -> QuerySet[Position]:
        held = Position.objects.on(self.day).open()
        return held.filter(series__product__in=products, series__expiry__gt=self.day)

    @cached_property
    def imbalances(self) -> list[Balance]:
        sums = self.positions(self.products).values_list("series__product__code", "series")
        uneven = sums.annotate(longs=Sum("long"), shorts=Sum("short")).exclude(longs=F("shorts"))
        return [Balance(*row) for row in uneven.order_by("series")]

    @cached_property
    def takes_snapshots(self) -> bool:
        return PositionLoad.objects.filter(scope=LoadScope.SNAPSHOT).exists()

    @cached_property
    def has_snapshot(self) -> bool:
        return PositionLoad.objects.filter(scope=LoadScope.SNAPSHOT, date=self.day).exists()

    @cached_property
    def dropped_codes(self) -> set[str]:
        """Products that the book day's snapshot lacks, though one that it follows or replaces had them."""
        snapshots = PositionLoad.objects.filter(scope=LoadScope.SNAPSHOT).order_by("-date", "-id")
        codes = snapshots.values_list("product_codes", flat=True)
        if not (of_the_day := list(codes.filter(date=self.day))):
            return set()
        return set().union(*of_the_day[1:], *codes.filter(date__lt=self.day)[:1]) - set(of_the_day[0])

    def position_source(self, product: Product) -> PositionSource | None:
        covering = Q(scope=LoadScope.SNAPSHOT) | Q(product_codes__contains=[product.code])
        loads = PositionLoad.objects.filter(covering, date__lte=self.day).select_related("loaded_by")
        load = loads.order_by("date", "id").last()
        # Release 1.0 kept no record of files, so there the latest row must speak for its file.
        rows = Position.objects.filter(series__product=product, date__lte=self.day)
        row = (rows.filter(date__gt=load.date) if load else rows).order_by("date", "changed_at").last()
        if row and (written := row.history.select_related("history_user").first()):
            name = (written.history_change_reason or "").removeprefix("loaded from ")
            by = str(written.history_user)
            return PositionSource(row.date, LoadScope.PARTIAL.value, name, by, written.history_date)
        if not load:
            return None
        return PositionSource(load.date, load.scope, load.name, str(load.loaded_by), load.loaded_at)
