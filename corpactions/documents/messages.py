"""Market Supervision Messages, in both languages and in the blocks that circulars are made of."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from corpactions.calc import wording
from corpactions.calc.events import Text
from corpactions.calc.methods import Method
from corpactions.calc.plan import Outcome, Plan, ProductPlan
from corpactions.documents import settlement
from corpactions.documents.blocks import Block, Translator, figure_table, formula, paragraph
from corpactions.documents.phrases import messages as say
from products.currencies import paying_currency
from products.figures import plain

Documents = dict[str, dict[str, Any]]


def in_both_languages(
    subject: Text, blocks: Callable[[Translator], Iterable[Block]], **values: object
) -> Documents:
    translators = (Translator("en"), Translator("de"))
    return {
        translator.language: {"subject": translator(subject, **values), "blocks": list(blocks(translator))}
        for translator in translators
    }


def notice(phrase: say.Phrase, **values: object) -> Documents:
    """A message of one paragraph."""
    return in_both_languages(
        phrase.subject, lambda translator: [paragraph(translator(phrase.text, **values))], **values
    )


def result(plan: Plan, *, circular: str, replaces_earlier: bool) -> Documents:
    terms = plan.announcement

    def blocks(translator: Translator) -> Iterator[Block]:
        opening = translator(say.RESULT.text, circular=circular, date=terms.ex_date)
        yield paragraph(opening, translator(say.REPLACES_EARLIER) if replaces_earlier else "")
        yield from (settlement.result if plan.method is Method.SETTLEMENT else _adjustment)(plan, translator)
        if codes := plan.adjusted_codes:
            yield paragraph(translator(say.ORDERS, products=codes))

    return in_both_languages(say.RESULT.subject, blocks, company=terms.company, title=terms.event.title)


def reversal(plan: Plan, *, circular: str, effective_date: date) -> Documents:
    terms = plan.announcement

    def blocks(translator: Translator) -> Iterator[Block]:
        yield paragraph(translator(say.REVERSED.text, circular=circular, date=effective_date))
        for product in plan.products:
            yield from _tables(product, translator)
        if codes := plan.adjusted_codes:
            yield paragraph(translator(say.ORDERS, products=codes))

    return in_both_languages(say.REVERSED.subject, blocks, company=terms.company, title=terms.event.title)


def _adjustment(plan: Plan, translator: Translator) -> Iterator[Block]:
    yield from _factor(plan, translator)
    for product in plan.products:
        yield from _product(product, translator)


def _factor(plan: Plan, translator: Translator) -> Iterator[Block]:
    terms = plan.announcement
    close = plan.close and Decimal(plain(plan.close, 2))
    if close:
        phrase = say.PRICE_LEFT if (terms.sequence or 1) > 1 else say.CLOSE
        yield paragraph(translator(phrase, date=terms.last_cum_date, currency=terms.currency, price=close))
    for currency, rate in sorted(plan.rates.items()):
        yield paragraph(
            translator(say.RATE, rate=rate, currency=currency, base=paying_currency(terms.currency))
        )
    if plan.r_factor is None:
        yield paragraph(
            translator(say.WORTHLESS, currency=terms.currency, price=terms.event.worthless_up_to())
        )
    elif terms.event.rescales:
        line = wording.formula(terms.event, close, translator.language)
        yield formula(f"{line} = {wording.number(plan.r_factor, translator.language)}")


def _product(plan: ProductPlan, translator: Translator) -> Iterator[Block]:
    if plan.outcome is Outcome.NO_OPEN_INTEREST:
        yield paragraph(translator(say.NO_OPEN_INTEREST, code=plan.product.code))
    elif plan.outcome is Outcome.BASKET_ADJUSTED:
        yield paragraph(translator(say.BASKET_ADJUSTED, code=plan.product.code))
    elif plan.outcome is Outcome.NOTHING_TO_CONVERT:
        yield paragraph(translator(say.NOTHING_TO_CONVERT, code=plan.product.code))
    elif plan.is_adjusted:
        yield paragraph(
            translator(say.ADJUSTED, code=plan.product.code, contracts=plan.product.open_interest)
        )
        yield from _tables(plan, translator)


def _tables(plan: ProductPlan, translator: Translator) -> Iterator[Block]:
    """Options are listed by strike, not by series: the API has every series."""

    figure = partial(translator.figure, places=4)
    product, rows = plan.product, dict[Sequence[str], None]()
    for series, (old, new, *_) in sorted(plan.changes, key=lambda pair: pair[1].old.strike or 0):
        sizes = figure(old.size), figure(new.size)
        if product.is_option:
            strikes = (figure(terms.strike, places=product.strike_decimals) for terms in (old, new))
            rows[product.code, *strikes, f"{old.version} → {new.version}", *sizes] = None
        else:
            rows[product.code, str(series.expiry), *sizes, figure(old.price), figure(new.price)] = None
    if rows:
        head = say.OPTION_HEAD if product.is_option else say.FUTURE_HEAD
        yield figure_table([translator(text, currency=product.currency) for text in head], rows)
