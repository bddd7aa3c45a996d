"""The procedure by which an applied adjustment is taken back."""

from collections.abc import Iterator

from corpactions.calc.events import Effect
from corpactions.calc.methods import Method
from corpactions.documents.blocks import Block, Translator, paragraph
from corpactions.documents.edition import FUTURES, Edition
from corpactions.documents.phrases import reversal as say
from products.vocabulary import ProductType


def section(edition: Edition, translator: Translator) -> Block:
    return translator.section(say.PROCEDURE, _steps(edition, translator))


def _steps(edition: Edition, translator: Translator) -> Iterator[Block]:
    action = edition.announcement
    yield paragraph(translator(say.SCOPE))
    if restoration := RESTORATIONS.get(action.event.method):
        yield from restoration(edition, translator)
    if action.new_codes:
        yield paragraph(translator(say.CODES_STAY))
    if action.new_isin or action.new_name or action.standard_sizes or action.event.effect is not Effect.STAYS:
        yield paragraph(translator(say.IDENTITY))
    yield paragraph(translator(say.ORDERS))
    if ending := [*(successor.replaces for successor in action.successors), *action.wind_down]:
        yield paragraph(translator(say.WIND_DOWN, products=ending))
    yield paragraph(translator(say.RESULT))


def _by_ratio(edition: Edition, translator: Translator) -> Iterator[Block]:
    if futures := edition.products_of(*FUTURES):
        yield paragraph(translator(say.FUTURES, products=futures))
    if options := edition.products_of(ProductType.OPTION):
        rules = edition.rulebook
        rounding = say.PER_CONTRACT if rules.rounds_per_contract else say.BY_POSITION
        payment = (translator(say.EQUALISATION), translator(rounding)) if rules.equalises else ()
        yield paragraph(translator(say.OPTIONS, products=options), *payment)


def _from_whole_shares(edition: Edition, translator: Translator) -> Iterator[Block]:
    converted = translator(say.CONVERSION, products=edition.products_of(ProductType.OPTION))
    yield paragraph(converted, translator(say.EQUALISATION), translator(say.BY_POSITION))


# How series get their terms back. The other methods change none, or cannot be reversed.
RESTORATIONS = {Method.RATIO: _by_ratio, Method.CONVERSION: _from_whole_shares}
