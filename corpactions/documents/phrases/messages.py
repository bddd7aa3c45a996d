"""The wording of Market Supervision Messages."""

from typing import NamedTuple

from corpactions.calc.events import Text


class Phrase(NamedTuple):
    subject: Text
    text: Text


RESULT = Phrase(
    Text("{company}: {title} – result", "{company}: {title} – Ergebnis"),
    Text(
        "This is the result of the procedure in circular {circular}, for the ex date {date}.",
        "Dies ist das Ergebnis des Verfahrens aus Rundschreiben {circular} für den Ex-Tag {date}.",
    ),
)
REPLACES_EARLIER = Text(
    "It replaces the result published earlier.", "Es ersetzt das zuvor veröffentlichte Ergebnis."
)
CLOSE = Text(
    "The closing price S on {date} was {currency} {price}.",
    "Der Schlusspreis S am {date} betrug {currency} {price}.",
)
PRICE_LEFT = Text(
    "After the earlier actions of the day, the closing price of {date} gives S = {currency} {price}.",
    "Nach den vorangehenden Maßnahmen des Tages ergibt der Schlusspreis vom {date} S = {currency} {price}.",
)
WORTHLESS = Text(
    "As that is not above {currency} {price}, the rights have no value and nothing is adjusted.",
    "Da er nicht über {currency} {price} liegt, sind die Bezugsrechte wertlos; es wird nichts angepasst.",
)
NO_OPEN_INTEREST = Text(
    "{code} has no open interest, and is not adjusted.",
    "In {code} bestehen keine offenen Positionen; das Produkt wird nicht angepasst.",
)
RATE = Text(
    "For the options in {currency}, S is converted at {rate} {currency} per {base}.",
    "Für die Optionen in {currency} wird S zum Kurs von {rate} {currency} je {base} umgerechnet.",
)
BASKET_ADJUSTED = Text(
    "The basket underlying {code} is adjusted. The series of {code} keep their terms.",
    "Der Korb, auf den sich {code} bezieht, wird angepasst. Die Serien von {code} bleiben unverändert.",
)
NOTHING_TO_CONVERT = Text(
    "{code} has no option series of a fractional size, and stays as it is.",
    "{code} hat keine Optionsserie mit gebrochener Kontraktgröße und bleibt unverändert.",
)
ADJUSTED = Text(
    "{code} is adjusted. Its open interest is {contracts}.",
    "{code} wird angepasst. Das Open Interest beträgt {contracts}.",
)
ORDERS = Text(
    "All orders and quotes in {products} are to be deleted.",
    "Alle Orders und Quotes in {products} sind zu löschen.",
)
PRODUCT = Text("Product", "Produkt")
SIZES = (Text("Old size", "Größe alt"), Text("New size", "Größe neu"))
OPTION_HEAD = (
    PRODUCT,
    Text("Old strike ({currency})", "Basispreis alt ({currency})"),
    Text("New strike ({currency})", "Basispreis neu ({currency})"),
    Text("Version", "Version"),
    *SIZES,
)
FUTURE_HEAD = (
    PRODUCT,
    Text("Expiry", "Verfall"),
    *SIZES,
    Text("Old price ({currency})", "Preis alt ({currency})"),
    Text("New price ({currency})", "Preis neu ({currency})"),
)

APPLIED = Phrase(
    Text("{company}: {title} – applied", "{company}: {title} – umgesetzt"),
    Text(
        "Circular {circular} has been carried out in {products} with effect from {date}, as the last result "
        "states.",
        "Rundschreiben {circular} wurde in {products} mit Wirkung zum {date} gemäß dem letzten Ergebnis "
        "umgesetzt.",
    ),
)
REVERSED = Phrase(
    Text("{company}: {title} – reversed", "{company}: {title} – rückgängig gemacht"),
    Text(
        "As circular {circular} announced, the adjustment has been reversed with effect from {date}.",
        "Wie in Rundschreiben {circular} angekündigt, wurde die Anpassung zum {date} rückgängig gemacht.",
    ),
)
FIRST_DAY = Phrase(
    Text("{code}: first trading day", "{code}: erster Handelstag"),
    Text(
        "{code}, which succeeds {old} if that is adjusted, will trade from {date}.",
        "{code} folgt auf {old}, sofern dieser angepasst wird, und ist ab dem {date} handelbar.",
    ),
)
INTRODUCED = Phrase(
    Text("{code}: start of trading", "{code}: Handelsaufnahme"),
    Text(
        "{code} succeeds {old}, and trades from {date} with the contract size {size}.",
        "{code} folgt auf {old} und wird ab dem {date} mit der Kontraktgröße {size} gehandelt.",
    ),
)
HALTED = Phrase(
    Text("{code}: HALT", "{code}: HALT"),
    Text(
        "{code} has no open interest left and is set to HALT. It will be discontinued on {date}.",
        "In {code} bestehen keine offenen Positionen mehr. Das Produkt steht auf HALT und wird am {date} "
        "eingestellt.",
    ),
)
DISCONTINUED = Phrase(
    Text("{code}: discontinued", "{code}: eingestellt"),
    Text("{code} is discontinued as of {date}.", "{code} ist mit Wirkung zum {date} eingestellt."),
)
SUSPENDED = Phrase(
    Text("{products}: trading suspended", "{products}: Handel ausgesetzt"),
    Text(
        "An adjustment that was due at the start of {date} is not complete. All orders and quotes in "
        "{products} are to be deleted, and trading is suspended until a further message.",
        "Eine zu Beginn des {date} fällige Anpassung ist nicht abgeschlossen. Alle Orders und Quotes in "
        "{products} sind zu löschen; der Handel ist bis zu einer weiteren Mitteilung ausgesetzt.",
    ),
)
HALT_LIFTED = Phrase(
    Text("{products}: trading resumes", "{products}: Handel wird fortgesetzt"),
    Text("The HALT of {products} is lifted.", "Der Status HALT von {products} ist aufgehoben."),
)
RESUMED = Phrase(
    Text("{products}: trading resumes", "{products}: Handel wird fortgesetzt"),
    Text("The suspension of {products} is lifted.", "Die Aussetzung von {products} ist aufgehoben."),
)
