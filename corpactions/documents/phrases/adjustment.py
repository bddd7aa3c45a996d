"""The R-factor, and what it does to futures and options."""

from corpactions.calc.events import Effect, Text

R_FACTOR = Text("Adjustment factor (R-factor)", "Anpassungsfaktor (R-Faktor)")
PRINCIPLE = Text(
    "The adjustment keeps the value of each contract the same. The R-factor is calculated as follows, "
    "and rounded half up to {places} decimal places:",
    "Durch die Anpassung bleibt der Wert jedes Kontrakts erhalten. Der R-Faktor wird wie folgt berechnet und "
    "kaufmännisch auf {places} Dezimalstellen gerundet:",
)
CLOSE = Text(
    "S is the official closing auction price of the share on its home market on {date}, in {currency}.",
    "S ist der offizielle Schlussauktionspreis der Aktie an ihrer Heimatbörse am {date} in {currency}.",
)
PRICE_LEFT = Text(
    "That price is first multiplied by the R-factor of each earlier action of the ex date, and rounded to "
    "{places} decimal places each time.",
    "Dieser Preis wird zuvor mit dem R-Faktor jeder vorangehenden Maßnahme des Ex-Tags multipliziert und "
    "jeweils auf {places} Dezimalstellen gerundet.",
)
RESULT = Text(
    "The R-factor and the adjusted values will be published in a Market Supervision Message after the "
    "close of trading on {date}.",
    "Der R-Faktor und die angepassten Werte werden nach Handelsschluss am {date} in einer Market Supervision "
    "Message veröffentlicht.",
)
SEQUENCE = Text(
    "Among the corporate actions of this share on the ex date, this one is number {sequence}. Each starts "
    "from the contract terms and the share price that the one before it leaves. New standard series are "
    "listed, and the variation margin is booked, once: after the last of them.",
    "Unter den Kapitalmaßnahmen dieser Aktie am Ex-Tag steht diese an {sequence}. Stelle. Jede geht von den "
    "Kontraktbedingungen und dem Aktienpreis aus, die sich aus der vorangehenden ergeben. Neue "
    "Standardserien und die Variation Margin folgen erst auf die letzte Maßnahme.",
)
CONTRACT_TERMS = Text("Contract terms", "Kontraktbedingungen")
SAME_TERMS = Text(
    "No adjustment factor is applied (R = 1). The existing series keep their terms and settlement prices.",
    "Ein Anpassungsfaktor wird nicht angewendet (R = 1). Die bestehenden Serien behalten ihre Bedingungen "
    "und Abrechnungspreise.",
)

FUTURES = Text("Futures", "Futures")
FUTURES_ADJUSTED = Text(
    "In {products}, the contract size and the settlement price of the last cum day are adjusted for every "
    "expiry after that day:",
    "Bei {products} werden für alle Verfalltermine nach dem letzten Cum-Tag die Kontraktgröße und der "
    "Abrechnungspreis dieses Tages angepasst:",
)
NEW_SIZE = Text("new contract size = old contract size / R", "neue Kontraktgröße = alte Kontraktgröße / R")
NEW_PRICE = Text(
    "adjusted settlement price = old settlement price × R",
    "angepasster Abrechnungspreis = alter Abrechnungspreis × R",
)
SIZE_PLACES = Text(
    "Contract sizes are rounded to {places} decimal places.",
    "Kontraktgrößen werden auf {places} Dezimalstellen gerundet.",
)
WHOLE_SIZES = Text(
    "Contract sizes are rounded to whole shares.", "Kontraktgrößen werden auf ganze Aktien gerundet."
)
PRICE_PLACES = Text(
    "Settlement prices of {products} are rounded to {places} decimal places.",
    "Abrechnungspreise von {products} werden auf {places} Dezimalstellen gerundet.",
)
DIVIDENDS_PAID = Text(
    "In {products}, the dividends already paid in a contract's period are multiplied by R.",
    "Bei {products} werden die im Bezugszeitraum eines Kontrakts bereits gezahlten Dividenden mit R "
    "multipliziert.",
)
MARGIN = Text(
    "The variation margin of the ex date is calculated from the adjusted settlement price and the new "
    "contract size. The number of contracts held does not change.",
    "Die Variation Margin des Ex-Tags wird aus dem angepassten Abrechnungspreis und der neuen Kontraktgröße "
    "berechnet. Die Anzahl der gehaltenen Kontrakte ändert sich nicht.",
)

OPTIONS = Text("Options", "Optionen")
OPTIONS_ADJUSTED = Text(
    "In {products}, every series that expires after the last cum day is adjusted, and its version number "
    "rises by one:",
    "Bei {products} wird jede Serie angepasst, die nach dem letzten Cum-Tag verfällt; ihre Versionsnummer "
    "erhöht sich um eins:",
)
CONVERTED = Text(
    "In {products}, each fractional contract size of an option is rounded to whole shares, with R = 1. "
    "Strikes, version numbers and the number of contracts held do not change, and no new series are "
    "listed.",
    "Bei {products} wird jede gebrochene Kontraktgröße einer Option mit R = 1 auf ganze Aktien gerundet. "
    "Basispreise, Versionsnummern und die Anzahl der gehaltenen Kontrakte ändern sich nicht; neue Serien "
    "werden nicht eingeführt.",
)
NEW_STRIKE = Text("new strike = old strike × R", "neuer Basispreis = alter Basispreis × R")
STRIKE_PLACES = Text(
    "Strikes are rounded to the decimal places of the product, and those of flexible options to {places} "
    "places. Two series whose strikes round to the same figure both remain. The number of contracts held "
    "does not change.",
    "Basispreise werden auf die Dezimalstellen des Produkts gerundet, bei flexiblen Optionen auf {places} "
    "Stellen. Fallen dabei die Basispreise zweier Serien zusammen, bleiben beide Serien bestehen. Die Anzahl "
    "der gehaltenen Kontrakte ändert sich nicht.",
)
EQUALISATION = Text(
    "An equalisation payment makes up for the rounding of the size. It is based on the settlement price of "
    "the last cum day. The exact amount per contract is multiplied by the net position, and then rounded to "
    "{places} decimal places of the currency of payment. Where the amount is positive, the writer of the "
    "option pays it to the holder; where it is negative, the holder pays the writer:",
    "Für die Rundung der Kontraktgröße wird eine Ausgleichszahlung geleistet. Sie beruht auf dem "
    "Abrechnungspreis des letzten Cum-Tags. Der exakte Betrag je Kontrakt wird mit der Nettoposition "
    "multipliziert und erst dann auf {places} Dezimalstellen der Zahlungswährung gerundet. Ist der Betrag "
    "positiv, zahlt ihn der Stillhalter an den Inhaber der Option; ist er negativ, zahlt der Inhaber an den "
    "Stillhalter:",
)
PAYMENT = Text(
    "payment per contract = settlement price × (old size − new size × R)",
    "Zahlung je Kontrakt = Abrechnungspreis × (alte Größe − neue Größe × R)",
)
IN_POUNDS = Text(
    "Contracts quoted in pence pay in pounds.",
    "Bei Kontrakten, die in Pence notieren, wird in Pfund gezahlt.",
)
LEPO = Text(
    "A low exercise price option (LEPO) keeps its strike K. For its other values, the following factor "
    "takes the place of R, with S × R rounded to {places} decimal places:",
    "Eine Low Exercise Price Option (LEPO) behält ihren Basispreis K. Für ihre übrigen Werte tritt der "
    "folgende Faktor an die Stelle von R, wobei S × R auf {places} Dezimalstellen gerundet wird:",
)
LEPO_FACTOR = Text("LEPO factor = (S × R − K) / (S − K)", "LEPO-Faktor = (S × R − K) / (S − K)")
NEW_SERIES = Text(
    "New series with the standard contract size and version 0 are listed on the ex date. Each expiry gets "
    "the strike nearest to S × R and {count} on either side of it.",
    "Am Ex-Tag werden neue Serien mit der Standardkontraktgröße und der Version 0 eingeführt. Jeder "
    "Verfalltermin erhält den Basispreis, der S × R am nächsten liegt, sowie je {count} darüber und "
    "darunter.",
)
OTHER_CURRENCY = Text(
    "The same R-factor applies to {products}. For their LEPOs and new strikes, S is converted at the "
    "exchange rate that the exchange confirms for {date}.",
    "Für {products} gilt derselbe R-Faktor. Für ihre LEPOs und neuen Basispreise wird S zu dem Wechselkurs "
    "umgerechnet, den die Börse für den {date} bestätigt.",
)

BASKETS = Text("Baskets", "Körbe")
ON_BASKET = Text(
    "The underlying of {products} is a basket that holds the share. Their series keep their terms.",
    "Basiswert von {products} ist ein Korb, der die Aktie enthält. Ihre Serien bleiben unverändert.",
)
BASKET_EFFECTS = {
    Effect.STAYS: Text(
        "The quantity of the share in the basket is divided by R, and rounded to {places} decimal places.",
        "Die Stückzahl der Aktie im Korb wird durch R geteilt und auf {places} Dezimalstellen gerundet.",
    ),
    Effect.REPLACED: Text(
        "The acquirer's share takes its place in the basket. The quantity is divided by R, and rounded to "
        "{places} decimal places.",
        "Im Korb tritt die Aktie des Erwerbers an ihre Stelle. Die Stückzahl wird durch R geteilt und auf "
        "{places} Dezimalstellen gerundet.",
    ),
    Effect.BASKET: Text(
        "The shares that are spun off join the basket. Their quantity is rounded to {places} decimal places.",
        "Die abgespaltenen Aktien kommen zum Korb hinzu. Ihre Stückzahl wird auf {places} Dezimalstellen "
        "gerundet.",
    ),
}

ORDERS = Text("Orders and quotes", "Orders und Quotes")
ORDERS_DELETED = Text(
    "All orders and quotes in an adjusted product are deleted after the close of trading on {date}. "
    "Members may enter them again from the ex date.",
    "Alle Orders und Quotes in einem angepassten Produkt werden nach Handelsschluss am {date} gelöscht. "
    "Ab dem Ex-Tag können die Teilnehmer sie neu eingeben.",
)

CONDITIONS = Text("Conditions", "Bedingungen")
WORTHLESS = Text(
    "The rights have a value only if S is above {currency} {price}. At or below that price, nothing is "
    "adjusted.",
    "Die Bezugsrechte sind nur werthaltig, wenn S über {currency} {price} liegt. Andernfalls unterbleibt die "
    "Anpassung.",
)
BOOK_DAY = Text(
    "The exchange's last trading day before the ex date is {date}. For positions, expiries and settlement "
    "prices, that day takes the place of the last cum day.",
    "Der letzte Handelstag der Börse vor dem Ex-Tag ist der {date}. Für Positionen, Verfalltermine und "
    "Abrechnungspreise tritt er an die Stelle des letzten Cum-Tags.",
)
NO_OPEN_INTEREST = Text(
    "Open interest is judged product by product after the close of trading on {date}, in the series that "
    "expire later. A product without any is not adjusted.",
    "Ob offene Positionen bestehen, wird nach Handelsschluss am {date} für jedes Produkt anhand der später "
    "verfallenden Serien festgestellt. Ein Produkt ohne offene Positionen wird nicht angepasst.",
)
IN_ANY_CASE = Text(
    "The share's new ISIN or name applies in any case.",
    "Die neue ISIN bzw. der neue Name der Aktie gilt unabhängig davon.",
)
DELAY = Text(
    "Should the adjustment not be complete when the ex date begins, a Market Supervision Message will "
    "suspend trading in the affected products until it is.",
    "Ist die Anpassung zu Beginn des Ex-Tags nicht abgeschlossen, wird der Handel in den betroffenen "
    "Produkten bis zu ihrem Abschluss durch eine Market Supervision Message ausgesetzt.",
)
INDICATIVE = Text(
    "The value given for “{label}” is indicative. The R-factor uses the value that the exchange confirms "
    "for {date}; no further circular is issued for this.",
    "Der unter „{label}“ genannte Wert ist indikativ. In den R-Faktor geht der Wert ein, den die Börse für "
    "den {date} bestätigt; ein weiteres Rundschreiben ergeht dazu nicht.",
)
