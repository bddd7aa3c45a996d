"""What a share was last known to be worth, to judge a new closing price by."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from products.currencies import PENCE, STERLING, convert
from products.figures import plain
from products.models import ClosingPrice, SettlementPrice
from products.vocabulary import ProductType

TOLERANCE = Decimal("0.2")


@dataclass(frozen=True)
class Reference:
    price: Decimal
    currency: str
    source: str
    same_day: bool = False

    def is_hundredfold(self, price: Decimal) -> bool:
        return self.currency == PENCE and 70 * price <= self.price <= 140 * price

    def doubt(self, price: Decimal) -> str:
        """Why the price is suspect, or nothing. It does not repeat the price, which may be unseen."""
        if abs(price - self.price) <= self.price * TOLERANCE:
            return ""
        doubt = (
            f"the price is more than {TOLERANCE:.0%} from {self.source}, {self.currency} {plain(self.price)}"
        )
        return doubt + (", and looks like pounds labelled as pence" if self.is_hundredfold(price) else "")


def _units(currency: str) -> set[str]:
    return STERLING if currency in STERLING else {currency}


def _front_future(underlying_id: int, day: date, currency: str, *, same_day: bool) -> Reference | None:
    prices = SettlementPrice.objects.filter(
        series__product__underlying=underlying_id,
        series__product__type=ProductType.FUTURE,
        series__product__currency__in=_units(currency),
        series__expiry__gte=day,
        price__gt=0,
        **{"date" if same_day else "date__lte": day},
    )
    if not (
        front := prices.select_related("series__product").order_by("-date", "series__expiry", "-id").first()
    ):
        return None
    price = convert(front.price if same_day else front.carried_price, front.series.product.currency, currency)
    return Reference(price, currency, f"the front future {front.series} on {front.date}", same_day)


def _last_close(underlying_id: int, day: date, currency: str) -> Reference | None:
    closes = ClosingPrice.objects.filter(
        underlying=underlying_id, date__lt=day, currency__in=_units(currency)
    )
    if not (close := closes.order_by("-date").first()):
        return None
    return Reference(convert(close.price, close.currency, currency), currency, f"the close of {close.date}")


def reference_price(underlying_id: int, day: date, currency: str) -> Reference | None:
    """That day's front stock future, or else the last known close, or else an earlier front future."""
    return (
        _front_future(underlying_id, day, currency, same_day=True)
        or _last_close(underlying_id, day, currency)
        or _front_future(underlying_id, day, currency, same_day=False)
    )
