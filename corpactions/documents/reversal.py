"""The procedure by which an applied adjustment is taken back."""

from collections.abc import Iterator

from corpactions.calc.events import Effect
from corpactions.calc.methods import Method
from corpactions.documents.blocks import Block, Pen, paragraph
from corpactions.documents.edition import FUTURES, Edition
from corpactions.documents.phrases import reversal as say
from products.vocabulary import ProductType


def section(edition: Edition, pen: Pen) -> Block:
    return pen.section(say.PROCEDURE, _steps(edition, pen))


def _steps(edition: Edition, pen: Pen) -> Iterator[Block]:
    action = edition.announcement
    yield paragraph(pen(say.SCOPE))
    if action.event.rescales:
        if futures := edition.products_of(*FUTURES):
            yield paragraph(pen(say.FUTURES, products=futures))
        if options := edition.products_of(ProductType.OPTION):
            rules = edition.rulebook
            rounding = say.PER_CONTRACT if rules.rounds_per_contract else say.BY_POSITION
            payment = (pen(say.EQUALISATION), pen(rounding)) if rules.equalises else ()
            yield paragraph(pen(say.OPTIONS, products=options), *payment)
    if action.event.method is Method.CONVERSION:
        converted = pen(say.CONVERSION, products=edition.products_of(ProductType.OPTION))
        yield paragraph(converted, pen(say.EQUALISATION), pen(say.BY_POSITION))
    if action.new_codes:
        yield paragraph(pen(say.CODES_STAY))
    if action.new_isin or action.new_name or action.standard_sizes or action.event.effect is not Effect.STAYS:
        yield paragraph(pen(say.IDENTITY))
    yield paragraph(pen(say.ORDERS))
    if ending := [*(successor.replaces for successor in action.successors), *action.wind_down]:
        yield paragraph(pen(say.WIND_DOWN, products=ending))
    yield paragraph(pen(say.RESULT))
