"""A settlement at fair value in its circular, and in the message with its result."""

from collections.abc import Iterator
from decimal import Decimal

from corpactions.calc import wording
from corpactions.calc.plan import Plan, ProductPlan
from corpactions.calc.valuation.inputs import DAYS_OF_HISTORY
from corpactions.documents.blocks import Block, Pen, formula, paragraph, table
from corpactions.documents.edition import FUTURES, Edition
from corpactions.documents.phrases import adjustment
from corpactions.documents.phrases import settlement as say
from products.currencies import PENCE
from products.figures import plain
from products.vocabulary import ProductType


def sections(edition: Edition, pen: Pen) -> Iterator[Block]:
    action = edition.announcement
    until_then = (
        pen(say.CONDITIONAL) if action.conditional else "",
        pen(say.FROZEN, products=list(action.products)),
    )
    yield pen.section(say.UNTIL_THEN, map(paragraph, filter(None, until_then)))
    yield pen.section(say.FAIR_VALUES, _fair_values(edition, pen))
    yield pen.section(say.SETTLEMENT, _settlement(edition, pen))


def result(plan: Plan, pen: Pen) -> Iterator[Block]:
    terms = plan.announcement
    price = Decimal(plain(terms.event.settlement_basis(), 2))
    yield paragraph(pen(say.VALUED_AT, date=terms.last_cum_date, currency=terms.currency, price=price))
    for one in plan.products:
        yield paragraph(pen(say.PRODUCT_SETTLED, code=one.product.code, contracts=one.product.open_interest))
        if rows := list(_rows(one, pen)):
            head = say.OPTION_HEAD if one.product.is_option else say.FUTURE_HEAD
            yield table([pen(text, currency=one.product.currency) for text in head], rows) | {"figures": True}


def _fair_values(edition: Edition, pen: Pen) -> Iterator[Block]:
    action, day = edition.announcement, edition.last_cum_day
    (price,) = action.event.terms()
    yield paragraph(
        pen(say.BASIS, date=day, label=price.label), pen(say.INDICATIVE) if price.confirmed else ""
    )
    if options := edition.products_of(ProductType.OPTION):
        public = action.public_date or say.PUBLIC_DAY
        yield paragraph(pen(say.OPTIONS, products=options, days=DAYS_OF_HISTORY, public=public))
    if futures := edition.products_of(ProductType.FUTURE):
        yield paragraph(pen(say.FUTURES, products=futures))
        yield formula(pen(say.FUTURE_VALUE))
    if dividend_futures := edition.products_of(ProductType.DIVIDEND_FUTURE):
        yield paragraph(pen(say.DIVIDEND_FUTURES, products=dividend_futures))
    yield paragraph(pen(say.EXCHANGE_DECIDES, date=day))


def _settlement(edition: Edition, pen: Pen) -> Iterator[Block]:
    yield paragraph(pen(say.CLOSED, date=edition.book_day))
    cash = ((say.OPTION_CASH, (ProductType.OPTION,)), (say.FUTURE_CASH, FUTURES))
    yield formula(*(pen(line) for line, types in cash if edition.products_of(*types)))
    in_pounds = pen(adjustment.IN_POUNDS) if edition.announcement.currency == PENCE else ""
    yield paragraph(pen(say.ROUNDING, places=edition.rulebook.cash_places), in_pounds)
    yield paragraph(pen(say.ENDED))


def _rows(plan: ProductPlan, pen: Pen) -> Iterator[list[str]]:
    def figure(value: Decimal | None, places: int = 2) -> str:
        return "–" if value is None else wording.number(Decimal(plain(value, places)), pen.language)

    for series, (old, new, *_) in plan.changes:
        if new.price is None:
            continue  # nobody holds it
        if plan.product.is_option:
            strike = figure(old.strike, plan.product.strike_decimals)
            terms = [series.call_put, strike, str(old.version), figure(old.size, 0)]
        else:
            terms = [figure(old.size, 0), figure(old.price)]
        yield [str(series.expiry), *terms, figure(new.price)]
