"""How an applied adjustment is taken back."""

from corpactions.calc.events import Text

PROCEDURE = Text("Procedure of the reversal", "Ablauf der Rückabwicklung")
SCOPE = Text(
    "The particulars above are those of the adjustment that is reversed. The reversal concerns the products "
    "that were in fact adjusted. The number of contracts held does not change.",
    "Die vorstehenden Eckdaten sind die der Anpassung, die rückgängig gemacht wird. Die Rückabwicklung "
    "betrifft die tatsächlich angepassten Produkte. Die Anzahl der gehaltenen Kontrakte ändert sich nicht.",
)
FUTURES = Text(
    "In {products}, the contract sizes recorded before the adjustment are restored exactly. The latest "
    "settlement prices are divided by the R-factor that was used. The next variation margin is "
    "calculated from these values.",
    "Bei {products} werden die vor der Anpassung festgehaltenen Kontraktgrößen exakt wiederhergestellt. Die "
    "jüngsten Abrechnungspreise werden durch den verwendeten R-Faktor geteilt. Aus diesen Werten wird die "
    "nächste Variation Margin berechnet.",
)
OPTIONS = Text(
    "In {products}, the strikes and contract sizes recorded before the adjustment are restored exactly, and "
    "the version number of each such series rises by one again. The latest settlement prices are divided by "
    "the factor that was used.",
    "Bei {products} werden die vor der Anpassung festgehaltenen Basispreise und Kontraktgrößen exakt "
    "wiederhergestellt; die Versionsnummer dieser Serien erhöht sich erneut um eins. Die jüngsten "
    "Abrechnungspreise werden durch den verwendeten Faktor geteilt.",
)
EQUALISATION = Text(
    "As the sizes were rounded to whole shares, an equalisation payment is booked in the opposite direction, "
    "based on the latest settlement price.",
    "Da die Kontraktgrößen auf ganze Aktien gerundet wurden, wird auf Grundlage des jüngsten "
    "Abrechnungspreises eine Ausgleichszahlung in umgekehrter Richtung gebucht.",
)
CONVERSION = Text(
    "In {products}, the fractional contract sizes are restored exactly. Strikes and version numbers stay.",
    "Bei {products} werden die gebrochenen Kontraktgrößen exakt wiederhergestellt. Basispreise und "
    "Versionsnummern bleiben unverändert.",
)
CODES_STAY = Text("New product codes stay in use.", "Neue Produktkürzel bleiben bestehen.")
BY_POSITION = Text("It is rounded once for each net position.", "Sie wird einmal je Nettoposition gerundet.")
PER_CONTRACT = Text(
    "Like the original payment, it is rounded per contract.",
    "Wie die ursprüngliche Zahlung wird sie je Kontrakt gerundet.",
)
IDENTITY = Text(
    "Changes of the underlying, of an ISIN, of a name or of a standard contract size are undone, unless a "
    "later change has overtaken them.",
    "Änderungen des Basiswerts, einer ISIN, eines Namens oder einer Standardkontraktgröße werden "
    "zurückgenommen, sofern sie nicht durch eine spätere Änderung überholt sind.",
)
ORDERS = Text(
    "All orders and quotes in the products concerned are deleted when the reversal takes effect. Members "
    "may enter them again afterwards.",
    "Mit Wirksamwerden der Rückabwicklung werden alle Orders und Quotes in den betroffenen Produkten "
    "gelöscht. Danach können die Teilnehmer sie neu eingeben.",
)
WIND_DOWN = Text(
    "The wind-down of {products} is cancelled where trading has not yet been halted.",
    "Die Einstellung von {products} entfällt, soweit der Handel noch nicht ausgesetzt ist.",
)
RESULT = Text(
    "Series and contracts that have been listed since the adjustment remain listed. The restored values "
    "will be published in a Market Supervision Message.",
    "Seit der Anpassung eingeführte Serien und Kontrakte bleiben bestehen. Die wiederhergestellten Werte "
    "werden in einer Market Supervision Message veröffentlicht.",
)
