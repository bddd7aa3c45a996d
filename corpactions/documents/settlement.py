"""A settlement at fair value in its circular, and in the message with its result."""

from collections.abc import Iterator
from decimal import Decimal

from corpactions.calc.plan import Plan, ProductPlan
from corpactions.calc.valuation.inputs import DAYS_OF_HISTORY
from corpactions.documents.blocks import Block, Translator, figure_table, formula, paragraph
from corpactions.documents.edition import FUTURES, Edition
from corpactions.documents.phrases import adjustment
from corpactions.documents.phrases import settlement as say
from products.currencies import PENCE
from products.figures import plain
from products.vocabulary import ProductType


def sections(edition: Edition, translator: Translator) -> Iterator[Block]:
    action = edition.announcement
    until_then = (
        translator(say.CONDITIONAL) if action.conditional else "",
        translator(say.FROZEN, products=list(action.products)),
    )
    yield translator.section(say.UNTIL_THEN, map(paragraph, filter(None, until_then)))
    yield translator.section(say.FAIR_VALUES, _fair_values(edition, translator))
    yield translator.section(say.SETTLEMENT, _settlement(edition, translator))


def result(plan: Plan, translator: Translator) -> Iterator[Block]:
    terms = plan.announcement
    price = Decimal(plain(terms.event.settlement_basis(), 2))
    yield paragraph(translator(say.VALUED_AT, date=terms.last_cum_date, currency=terms.currency, price=price))
    for one in plan.products:
        yield paragraph(
            translator(say.PRODUCT_SETTLED, code=one.product.code, contracts=one.product.open_interest)
        )
        if rows := list(_rows(one, translator)):
            head = say.OPTION_HEAD if one.product.is_option else say.FUTURE_HEAD
            yield figure_table([translator(text, currency=one.product.currency) for text in head], rows)


def _fair_values(edition: Edition, translator: Translator) -> Iterator[Block]:
    action, day = edition.announcement, edition.last_cum_day
    (price,) = action.event.terms()
    yield paragraph(
        translator(say.BASIS, date=day, label=price.label),
        translator(say.INDICATIVE) if price.confirmed else "",
    )
    if options := edition.products_of(ProductType.OPTION):
        public = action.public_date or say.PUBLIC_DAY
        yield paragraph(translator(say.OPTIONS, products=options, days=DAYS_OF_HISTORY, public=public))
    if futures := edition.products_of(ProductType.FUTURE):
        yield paragraph(translator(say.FUTURES, products=futures))
        yield formula(translator(say.FUTURE_VALUE))
    if dividend_futures := edition.products_of(ProductType.DIVIDEND_FUTURE):
        yield paragraph(translator(say.DIVIDEND_FUTURES, products=dividend_futures))
    yield paragraph(translator(say.EXCHANGE_DECIDES, date=day))


def _settlement(edition: Edition, translator: Translator) -> Iterator[Block]:
    yield paragraph(translator(say.CLOSED, date=edition.book_day))
    cash = ((say.OPTION_CASH, (ProductType.OPTION,)), (say.FUTURE_CASH, FUTURES))
    yield formula(*(translator(line) for line, types in cash if edition.products_of(*types)))
    in_pounds = translator(adjustment.IN_POUNDS) if edition.announcement.currency == PENCE else ""
    yield paragraph(translator(say.ROUNDING, places=edition.rulebook.cash_places), in_pounds)
    yield paragraph(translator(say.ENDED))


def _rows(plan: ProductPlan, translator: Translator) -> Iterator[list[str]]:

    figure = translator.figure
    for series, (old, new, *_) in plan.changes:
        if new.price is None:
            continue  # nobody holds it
        if plan.product.is_option:
            strike = figure(old.strike, plan.product.strike_decimals)
            terms = [series.call_put, strike, str(old.version), figure(old.size, 0)]
        else:
            terms = [figure(old.size, 0), figure(old.price)]
        yield [str(series.expiry), *terms, figure(new.price)]
