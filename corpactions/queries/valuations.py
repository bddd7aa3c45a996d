"""Feeds the pricing model from the book, and reads its stored answers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from corpactions.calc.fields import jsonable, stored_decimal
from corpactions.calc.plan import LiveProduct
from corpactions.calc.rulebooks import rulebook_for
from corpactions.calc.valuation.proposal import PastPrice, Proposed, days_before, propose
from corpactions.models import CorporateAction, Valuation
from corpactions.queries.as_of import terms_on
from corpactions.queries.book import live_products
from products.currencies import convert, convertible
from products.models import ClosingPrice, Product, SettlementPrice
from products.vocabulary import Exercise


def products_to_settle(action: CorporateAction, today: date) -> list[LiveProduct]:
    """With the series that will be settled, and their latest prices. An open date is taken as today."""
    terms = action.announcement.assuming(today)
    return live_products(terms.products, terms.book_date, prices_since=date.min)


def run_model(valuation: Valuation) -> Iterator[list[Any]]:
    """A row for each live series, as a `ValuationResult` stores it."""
    action, terms = valuation.action, valuation.action.announcement.assuming(valuation.date)
    european = Product.objects.filter(code__in=terms.products, exercise=Exercise.EUROPEAN)
    european_codes = set(european.values_list("code", flat=True))
    history = _history(action, days_before(valuation.public_date))
    for product in products_to_settle(action, valuation.date):
        held = {series.id: series.terms for series in product.series}
        for one in propose(
            product,
            is_american=product.code not in european_codes,
            history=history,
            share_price=valuation.share_price,
            currency=terms.currency,
            given=valuation.assumptions,
            rulebook=rulebook_for(terms.ex_date),
        ):
            version, size = held[one.series_id].version, held[one.series_id].size
            yield [
                one.series_id,
                version,
                *map(jsonable, (size, one.value, one.volatility)),
                one.days,
                one.lack,
            ]


def proposals(valuation: Valuation | None, products: Sequence[LiveProduct]) -> dict[int, Proposed]:
    """The model's answer by series id, for the series that have not been adjusted since."""
    if not valuation or not hasattr(valuation, "result"):
        return {}
    live = {(s.id, s.terms.version, s.terms.size) for product in products for s in product.series}
    return {
        id_: Proposed(id_, stored_decimal(value), stored_decimal(volatility), days, lack)
        for id_, version, size, value, volatility, days, lack in valuation.result.series
        if (id_, version, Decimal(size)) in live
    }


def _history(action: CorporateAction, days: Sequence[date]) -> dict[int, list[PastPrice]]:
    """Closes count as loaded, confirmed or not: they only feed a proposal."""
    terms, history = action.announcement, defaultdict(list)
    for close in ClosingPrice.objects.filter(underlying=action.underlying_id, date__in=days).order_by("date"):
        if not convertible(close.currency, terms.currency):
            continue
        share_price = convert(close.price, close.currency, terms.currency)
        prices = SettlementPrice.objects.filter(
            series__product__code__in=terms.products, series__strike__isnull=False, date=close.date
        )
        then = prices.annotate(strike=terms_on(close.date, "series__")["strike_then"])
        for series, strike, price in then.values_list("series", "strike", "price"):
            history[series].append(PastPrice(close.date, strike, price, share_price))
    return history
