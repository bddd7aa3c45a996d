"""Proposes a fair value for every live series of a share, or says why it cannot."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from corpactions.calc.plan import LiveProduct
from corpactions.calc.rulebooks import Rulebook
from corpactions.calc.valuation import model
from corpactions.calc.valuation.inputs import DAYS_OF_HISTORY, Assumptions
from products.calendars import previous_trading_day
from products.currencies import convert, convertible
from products.vocabulary import ProductType


class PastPrice(NamedTuple):
    """An option's settlement price on one of the days before the offer became public."""

    date: date
    strike: Decimal  # as it was that day
    price: Decimal
    close: Decimal  # of the share, in the currency of the offer


class Proposed(NamedTuple):
    """The model's value for one series, or its reason for having none."""

    series_id: int
    value: Decimal | None
    volatility: Decimal | None = None
    days: int = 0  # that gave a volatility
    lack: str = ""  # why there is no value


def days_before(public_date: date) -> list[date]:
    """The exchange days whose prices give the volatilities."""
    days = [public_date]
    while len(days) <= DAYS_OF_HISTORY:
        days.append(previous_trading_day(days[-1]))
    return days[:0:-1]


def propose(
    product: LiveProduct,
    *,
    is_american: bool,
    history: Mapping[int, Sequence[PastPrice]],
    share_price: Decimal,
    currency: str,
    given: Assumptions,
    rulebook: Rulebook,
) -> Iterator[Proposed]:
    """Values each series of one product.

    `history` holds past prices by series id. The share price and the dividends are in `currency`.
    """
    if lack := _beyond_the_model(product, currency):
        yield from (Proposed(series.id, None, lack=lack) for series in product.series)
        return
    price, given = (
        convert(share_price, currency, product.currency),
        given.converted(currency, product.currency),
    )
    if not product.is_option:
        for series in product.series:
            yield Proposed(series.id, model.future_value(series.expiry, price, given, rulebook))
        return
    options = {
        series.id: model.Option(
            series.expiry, series.call_put, series.terms.strike or Decimal(0), is_american
        )
        for series in product.series
    }

    def quote(option: model.Option, past: PastPrice) -> model.Quote:
        close = convert(past.close, currency, product.currency)
        return model.Quote(option._replace(strike=past.strike), past.date, close, past.price)

    quotes = [[quote(option, past) for past in history.get(id_, ())] for id_, option in options.items()]
    implied = dict(zip(options, model.mean_volatilities(quotes, given), strict=True))
    known = {id_: (options[id_], found.volatility) for id_, found in implied.items() if found.volatility}
    values = dict(zip(known, model.option_values(list(known.values()), price, given, rulebook), strict=True))
    for id_, found in implied.items():
        if id_ in values:
            yield Proposed(id_, values[id_], *found)
        elif history.get(id_):
            yield Proposed(id_, None, lack="its settlement prices imply no volatility")
        else:
            yield Proposed(id_, None, lack="no day has both its settlement price and the share's close")


def _beyond_the_model(product: LiveProduct, currency: str) -> str:
    """Why the model cannot value this product, or an empty string."""
    if product.type == ProductType.DIVIDEND_FUTURE:
        return "a dividend future's value is given, not computed"
    if not convertible(product.currency, currency):
        return f"it is quoted in {product.currency}, and the share in {currency}"
    return ""
