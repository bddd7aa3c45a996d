"""How something that has been carried out is put right."""

from corpactions.calc.corrections import CorrectionKind as Kind
from corpactions.calc.events import Text
from corpactions.documents.phrases.messages import Phrase

PROCEDURE = Text("The correction", "Die Korrektur")
WHAT = {
    Kind.LATE_FILE: Text(
        "Positions or settlement prices in {products} were not as the exchange had them on record. They are "
        "replaced, and the adjusted prices and the payments that rested on them are calculated again. "
        "Strikes and contract sizes stay as they are.",
        "Positionen oder Abrechnungspreise in {products} wichen von den Aufzeichnungen der Börse ab. Sie "
        "werden ersetzt; die darauf beruhenden angepassten Preise und Zahlungen werden neu berechnet. "
        "Basispreise und Kontraktgrößen bleiben unverändert.",
    ),
    Kind.REDO: Text(
        "The adjustment of {products} is carried out anew, on the terms in the particulars above. The "
        "strikes and contract sizes from before the ex date are restored, and the corrected R-factor is "
        "applied to them and to the latest settlement prices.",
        "Die Anpassung von {products} wird nach den vorstehenden Eckdaten neu vorgenommen. Die Basispreise "
        "und Kontraktgrößen aus der Zeit vor dem Ex-Tag werden wiederhergestellt; auf sie und auf die "
        "jüngsten Abrechnungspreise wird der korrigierte R-Faktor angewandt.",
    ),
    Kind.CATCH_UP: Text(
        "The adjustment left out {products}. It is now made up for: the action's R-factor is applied to the "
        "strikes, the contract sizes and the latest settlement prices.",
        "Bei der Anpassung blieb {products} unberücksichtigt. Sie wird nachgeholt: Der R-Faktor der Maßnahme "
        "wird auf die Basispreise, die Kontraktgrößen und die jüngsten Abrechnungspreise angewandt.",
    ),
    Kind.NEW_VALUES: Text(
        "The settlement of {products} is calculated again, at new fair values that rest on the price in the "
        "particulars above. Each position that was closed receives or pays the difference. A Market "
        "Supervision Message will give the new values. The products stay discontinued.",
        "Die Abrechnung von {products} wird zu neuen Fair Values wiederholt, die auf dem Preis in den "
        "vorstehenden Eckdaten beruhen. Für jede geschlossene Position wird die Differenz ausgeglichen. Die "
        "neuen Werte nennt eine Market Supervision Message. Die Produkte bleiben eingestellt.",
    ),
    Kind.BOOK_MARGIN: Text(
        "The ex day's settlement price of {products} is far from the adjusted price, and has been checked. "
        "The variation margin that was held back is now booked on it.",
        "Der Abrechnungspreis von {products} am Ex-Tag weicht stark vom angepassten Preis ab und wurde "
        "überprüft. Die zurückgehaltene Variation Margin wird nun auf seiner Grundlage gebucht.",
    ),
    Kind.LIFT_HALT: Text(
        "Trading in {products} resumes. A contract that is still held goes on winding down, and is halted "
        "once it has no open interest. For any other, the wind-down is cancelled.",
        "Der Handel in {products} wird wieder aufgenommen. Ein Kontrakt mit offenen Positionen läuft weiter "
        "aus und geht auf HALT, sobald keine mehr bestehen. Für jeden anderen entfällt die Einstellung.",
    ),
    Kind.LIFT_SUSPENSION: Text(
        "The suspension of {products} is lifted, and trading resumes on the present contract terms. The "
        "step that was due is not carried out. If it is made up for, a further circular will say when.",
        "Die Aussetzung von {products} wird aufgehoben; der Handel wird zu den bestehenden "
        "Kontraktbedingungen fortgesetzt. Der fällige Schritt unterbleibt. Wird er nachgeholt, nennt ein "
        "weiteres Rundschreiben den Zeitpunkt.",
    ),
    Kind.NO_CHANGE: Text(
        "The exchange has reviewed the adjustment of {products}, and leaves contracts and payments as they "
        "are. Any correction of it that has been announced and not yet carried out is called off.",
        "Die Börse hat die Anpassung von {products} überprüft und belässt Kontrakte und Zahlungen "
        "unverändert. Eine dazu angekündigte und noch nicht umgesetzte Korrektur entfällt.",
    ),
}
CLOSE = Text(
    "The closing price on {date} is taken as {currency} {price}.",
    "Als Schlusspreis am {date} gilt {currency} {price}.",
)
R_FACTOR = Text("The R-factor is {r_factor}.", "Der R-Faktor beträgt {r_factor}.")
NO_R_FACTOR = Text(
    "On these values nothing is to be adjusted, so the restored terms stay.",
    "Nach diesen Werten ist nichts anzupassen; es bleibt bei den wiederhergestellten Bedingungen.",
)
WHEN = Text(
    "It takes effect at the start of {date} or, if that day has been settled before the correction can be "
    "carried out, of the first trading day that has not. All orders and quotes in the products concerned "
    "are then deleted. Option versions rise, and the number of contracts held does not change.",
    "Sie wird zu Beginn des {date} wirksam oder, falls dieser Tag vor ihrer Umsetzung bereits abgerechnet "
    "ist, zu Beginn des ersten noch nicht abgerechneten Handelstags. Dann werden alle Orders und Quotes in "
    "den betroffenen Produkten gelöscht. Die Versionsnummern der Optionen steigen; die Anzahl der "
    "gehaltenen Kontrakte ändert sich nicht.",
)
OTHERS = Text(
    "The correction also reaches what was carried out under circular {circulars}.",
    "Die Korrektur erstreckt sich auch auf die Umsetzung von Rundschreiben {circulars}.",
)
FURTHER_ROWS = Text(
    "Nothing that has been booked is overwritten. Members find each difference as a further row among their "
    "adjustments and cash flows, which names this circular and the one that it corrects.",
    "Gebuchtes wird nicht überschrieben. Die Teilnehmer finden jede Differenz als weitere Zeile bei ihren "
    "Anpassungen und Zahlungen; sie nennt dieses und das korrigierte Rundschreiben.",
)
HEAD = (
    Text("Product", "Produkt"),
    Text("Old strike", "Basispreis alt"),
    Text("New strike", "Basispreis neu"),
    Text("Old size", "Größe alt"),
    Text("New size", "Größe neu"),
)

CORRECTED = Phrase(
    Text("{company}: {title} – corrected", "{company}: {title} – korrigiert"),
    Text(
        "The correction in circular {circular} has been carried out in {products}, with effect from {date}.",
        "Die Korrektur aus Rundschreiben {circular} wurde in {products} mit Wirkung zum {date} umgesetzt.",
    ),
)
