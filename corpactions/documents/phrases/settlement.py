"""How contracts are ended at their fair value."""

from corpactions.calc.events import Text
from corpactions.documents.phrases.messages import Phrase

WILL_SETTLE = Text(
    "The exchange will therefore settle {products} at fair value.",
    "Die Börse rechnet deshalb {products} zum Fair Value ab.",
)
WILL_SETTLE_IF = Text(
    "The exchange will settle {products} at fair value once all conditions are met.",
    "Die Börse rechnet {products} zum Fair Value ab, sobald alle Bedingungen erfüllt sind.",
)
WITHDRAWAL = Text(
    "The exchange withdraws {first} on {company} in full. {products} will not be settled at fair value, and "
    "new series and expiries may be listed again.",
    "Die Börse widerruft {first} zu {company} vollständig. Die Abrechnung von {products} zum Fair Value "
    "entfällt; neue Serien und Verfalltermine können wieder eingeführt werden.",
)

UNTIL_THEN = Text("Until the settlement", "Bis zur Abrechnung")
CONDITIONAL = Text(
    "The settlement depends on conditions that have not yet been met. Once they are, a further circular will "
    "fix the last trading day. If the transaction lapses, this circular is withdrawn and nothing changes.",
    "Die Abrechnung hängt von Bedingungen ab, die noch nicht erfüllt sind. Sobald sie es sind, legt ein "
    "weiteres Rundschreiben den letzten Handelstag fest. Scheitert das Vorhaben, wird dieses Rundschreiben "
    "widerrufen, und es ändert sich nichts.",
)
FROZEN = Text(
    "From today, no new series and no new expiries are listed in {products}. The existing series go on "
    "trading.",
    "Ab heute werden in {products} keine neuen Serien und Verfalltermine mehr eingeführt. Die bestehenden "
    "Serien bleiben handelbar.",
)

FAIR_VALUES = Text("Fair values", "Fair Values")
BASIS = Text(
    "Each series is valued as of {date}. The value given for “{label}” stands for the share price.",
    "Jede Serie wird für den {date} bewertet. Als Aktienpreis gilt der unter „{label}“ genannte Wert.",
)
INDICATIVE = Text(
    "That value is indicative: the one that the exchange confirms for that day counts.",
    "Dieser Wert ist indikativ; maßgeblich ist der Wert, den die Börse für diesen Tag bestätigt.",
)
OPTIONS = Text(
    "The options {products} are valued with the Cox-Ross-Rubinstein binomial model, allowing for interest "
    "and expected dividends. Each series has one volatility: the mean of those implied by its settlement "
    "prices on the {days} exchange days before {public}.",
    "Die Optionen {products} werden mit dem Binomialmodell von Cox, Ross und Rubinstein bewertet, unter "
    "Berücksichtigung von Zinsen und erwarteten Dividenden. Für jede Serie gilt eine Volatilität: das Mittel "
    "der impliziten Volatilitäten ihrer Abrechnungspreise an den {days} Börsentagen vor dem {public}.",
)
PUBLIC_DAY = Text("the day on which the transaction became public", "Tag der Bekanntgabe des Vorhabens")
FUTURES = Text(
    "The futures {products} are valued as follows:", "Die Futures {products} werden wie folgt bewertet:"
)
FUTURE_VALUE = Text(
    "fair value = (share price − present value of dividends) × exp(rate × time to expiry)",
    "Fair Value = (Aktienpreis − Barwert der Dividenden) × exp(Zinssatz × Restlaufzeit)",
)
DIVIDEND_FUTURES = Text(
    "The exchange sets the value of the dividend futures {products} from the dividends paid and expected.",
    "Den Wert der Dividenden-Futures {products} setzt die Börse anhand der gezahlten und der erwarteten "
    "Dividenden fest.",
)
EXCHANGE_DECIDES = Text(
    "The exchange may depart from the model where it gives no value, or an implausible one. The values that "
    "count are published in a Market Supervision Message after the close of trading on {date}.",
    "Die Börse kann vom Modell abweichen, wenn es keinen oder einen unplausiblen Wert liefert. Die "
    "maßgeblichen Werte werden nach Handelsschluss am {date} in einer Market Supervision Message "
    "veröffentlicht.",
)

SETTLEMENT = Text("Settlement", "Abrechnung")
CLOSED = Text(
    "Trading ends with the close on {date}, and all orders and quotes are then deleted. Every position in a "
    "series that expires later is closed, and is paid in cash with value on the next exchange day. For each "
    "contract, the long receives from the short:",
    "Der Handel endet mit Handelsschluss am {date}; danach werden alle Orders und Quotes gelöscht. Jede "
    "Position in einer später verfallenden Serie wird geschlossen und mit Valuta des nächsten Börsentags in "
    "bar ausgeglichen. Je Kontrakt erhält die Long-Seite von der Short-Seite:",
)
OPTION_CASH = Text("for an option: fair value × contract size", "bei Optionen: Fair Value × Kontraktgröße")
FUTURE_CASH = Text(
    "for a future: (fair value − last settlement price) × contract size",
    "bei Futures: (Fair Value − letzter Abrechnungspreis) × Kontraktgröße",
)
ROUNDING = Text(
    "The amount is multiplied by the net position, and then rounded to {places} decimal places. A negative "
    "amount is paid by the long.",
    "Der Betrag wird mit der Nettoposition multipliziert und erst dann auf {places} Dezimalstellen gerundet. "
    "Einen negativen Betrag zahlt die Long-Seite.",
)
ENDED = Text(
    "The products are discontinued on the ex date, whether they have open interest or not. Should the price "
    "of the share be raised afterwards, a correction will announce new values and pay the difference.",
    "Die Produkte werden am Ex-Tag eingestellt, auch wenn keine offenen Positionen bestehen. Wird der Preis "
    "der Aktie danach erhöht, gibt eine Korrektur neue Werte bekannt, und die Differenz wird ausgeglichen.",
)

VALUED_AT = Text(
    "The fair values of {date} rest on a share price of {currency} {price}.",
    "Die Fair Values vom {date} beruhen auf einem Aktienpreis von {currency} {price}.",
)
PRODUCT_SETTLED = Text(
    "{code} is settled and ends. Its open interest is {contracts}.",
    "{code} wird abgerechnet und eingestellt. Das Open Interest beträgt {contracts}.",
)
FAIR_VALUE = Text("Fair value ({currency})", "Fair Value ({currency})")
OPTION_HEAD = (
    Text("Expiry", "Verfall"),
    Text("Call/put", "Call/Put"),
    Text("Strike ({currency})", "Basispreis ({currency})"),
    Text("Version", "Version"),
    Text("Size", "Größe"),
    FAIR_VALUE,
)
FUTURE_HEAD = (
    Text("Expiry", "Verfall"),
    Text("Size", "Größe"),
    Text("Last price ({currency})", "Letzter Preis ({currency})"),
    FAIR_VALUE,
)
SETTLED = Phrase(
    Text("{company}: {title} – settled", "{company}: {title} – abgerechnet"),
    Text(
        "As circular {circular} announced, all positions in {products} have been closed at the fair values "
        "of the last result. The products are discontinued as of {date}.",
        "Wie in Rundschreiben {circular} angekündigt, wurden alle Positionen in {products} zu den Fair "
        "Values des letzten Ergebnisses geschlossen. Die Produkte sind mit Wirkung zum {date} eingestellt.",
    ),
)
