"""The procedure by which an applied adjustment is taken back."""

from collections.abc import Iterator

from corpactions.calc.events import Text
from corpactions.calc.rulebooks import rulebook_for
from corpactions.documents.blocks import Block, Pen, paragraph
from corpactions.documents.edition import Edition
from products.vocabulary import ProductType

PROCEDURE = Text("Procedure of the reversal", "Ablauf der Rückabwicklung")
SCOPE = Text(
    "The particulars above are those of the adjustment that is reversed. The reversal concerns the products "
    "that were in fact adjusted. The number of contracts held does not change.",
    "Die vorstehenden Eckdaten sind die der Anpassung, die rückgängig gemacht wird. Die Rückabwicklung "
    "betrifft die tatsächlich angepassten Produkte. Die Anzahl der gehaltenen Kontrakte ändert sich nicht.",
)
FUTURES = Text(
    "In {products}, the contract sizes recorded before the adjustment are restored exactly. The latest "
    "settlement prices are divided by the R-factor that was used.",
    "In {products} werden die vor der Anpassung festgehaltenen Kontraktgrößen exakt wiederhergestellt. Die "
    "jüngsten Abrechnungspreise werden durch den verwendeten R-Faktor geteilt.",
)
OPTIONS = Text(
    "In {products}, the strikes and contract sizes recorded before the adjustment are restored exactly, and "
    "the version number of each such series rises by one again. The latest settlement prices are divided by "
    "the factor that was used.",
    "In {products} werden die vor der Anpassung festgehaltenen Basispreise und Kontraktgrößen exakt "
    "wiederhergestellt; die Versionsnummer dieser Serien erhöht sich erneut um eins. Die jüngsten "
    "Abrechnungspreise werden durch den verwendeten Faktor geteilt.",
)
EQUALISATION = Text(
    "As the sizes were rounded to whole shares, an equalisation payment is booked in the opposite direction, "
    "based on the latest settlement price.",
    "Da die Kontraktgrößen auf ganze Aktien gerundet wurden, wird auf Grundlage des jüngsten "
    "Abrechnungspreises eine Ausgleichszahlung in umgekehrter Richtung gebucht.",
)
WIND_DOWN = Text(
    "The wind-down of {products} is cancelled where trading has not yet been halted.",
    "Das Auslaufen von {products} wird aufgehoben, soweit der Handel noch nicht ausgesetzt ist.",
)
RESULT = Text(
    "Series and contracts that have been listed since the adjustment remain listed. The restored values "
    "will be published in a Market Supervision Message.",
    "Seit der Anpassung eingeführte Serien und Kontrakte bleiben bestehen. Die wiederhergestellten Werte "
    "werden in einer Market Supervision Message veröffentlicht.",
)


def sections(edition: Edition, pen: Pen) -> Iterator[Block]:
    yield pen.section(PROCEDURE, _steps(edition, pen))


def _steps(edition: Edition, pen: Pen) -> Iterator[Block]:
    action = edition.announcement
    yield paragraph(pen(SCOPE))
    if action.event.rescales:
        if futures := edition.products_of(ProductType.FUTURE, ProductType.DIVIDEND_FUTURE):
            yield paragraph(pen(FUTURES, products=futures))
        if options := edition.products_of(ProductType.OPTION):
            equalises = rulebook_for(action.ex_date).equalises
            yield paragraph(pen(OPTIONS, products=options), pen(EQUALISATION) if equalises else "")
    if ending := [*(successor.replaces for successor in action.successors), *action.wind_down]:
        yield paragraph(pen(WIND_DOWN, products=ending))
    yield paragraph(pen(RESULT))
