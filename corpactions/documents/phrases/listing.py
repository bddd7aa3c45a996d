"""What becomes of the underlying, and which contracts come and go."""

from corpactions.calc.events import Text

UNDERLYING = Text("Underlying and ISIN", "Basiswert und ISIN")
ISIN_STAYS = Text("The share keeps its ISIN, {isin}.", "Die Aktie behält ihre ISIN {isin}.")
ISIN_CHANGES = Text(
    "On the ex date, the ISIN of the share changes from {isin} to {new_isin}.",
    "Am Ex-Tag ändert sich die ISIN der Aktie von {isin} in {new_isin}.",
)
NAME_CHANGES = Text(
    "From the ex date, the underlying is listed under the name “{name}”.",
    "Ab dem Ex-Tag wird der Basiswert unter dem Namen „{name}“ geführt.",
)
REPLACED = Text(
    "On the ex date, the acquirer's share{new} replaces the present share (ISIN {isin}) as the underlying.",
    "Am Ex-Tag tritt die Aktie der übernehmenden Gesellschaft{new} als Basiswert an die Stelle der "
    "bisherigen Aktie (ISIN {isin}).",
)
BASKET = Text(
    "From the ex date, the underlying is a basket with the ISIN {new_isin}. It holds the present share "
    "(ISIN {isin}) and the distributed share (ISIN {distributed_isin}) in the ratio stated above.",
    "Ab dem Ex-Tag ist der Basiswert ein Korb mit der ISIN {new_isin}. Er enthält die bisherige Aktie "
    "(ISIN {isin}) und die zugeteilte Aktie (ISIN {distributed_isin}) im oben genannten Verhältnis.",
)
OPTION_ISIN = Text(
    "Where an option's product ISIN is that of the share, it changes with it.",
    "Stimmt die Produkt-ISIN einer Option mit der ISIN der Aktie überein, ändert sie sich mit ihr.",
)
FUTURE_ISIN = Text("Futures keep their product ISIN.", "Futures behalten ihre Produkt-ISIN.")

LISTING = Text("New and expiring contracts", "Neue und auslaufende Kontrakte")
STANDARD_SIZE = Text(
    "If {code} is adjusted, its standard contract size is {size} from the ex date.",
    "Wird {code} angepasst, so beträgt die Standardkontraktgröße ab dem Ex-Tag {size}.",
)
NEW_CODE = Text(
    "From the ex date, {old} has the product code {code}.",
    "Ab dem Ex-Tag hat {old} das Produktkürzel {code}.",
)
SAME_SERIES = Text(
    "Series and positions carry on under the new code.",
    "Serien und Positionen werden unter dem neuen Kürzel fortgeführt.",
)
SUCCESSOR = Text(
    "If {old} is adjusted, it is succeeded by a new contract with the product code {code} and the standard "
    "contract size {size}.",
    "Wird {old} angepasst, so folgt ihm ein neuer Kontrakt mit dem Produktkürzel {code} und der "
    "Standardkontraktgröße {size}.",
)
FIRST_DAY = Text("Its first trading day is {date}.", "Sein erster Handelstag ist der {date}.")
FIRST_DAY_FOLLOWS = Text(
    "Its first trading day will be announced in a Market Supervision Message.",
    "Sein erster Handelstag wird in einer Market Supervision Message bekannt gegeben.",
)
HANDOVER = Text(
    "A successor lists the live expiries of the contract that it replaces, which gets no new ones. Once the "
    "successor trades and the old contract has no open interest, the old one is set to HALT, and is "
    "discontinued on the next exchange day.",
    "Ein Nachfolger übernimmt die laufenden Verfalltermine des bisherigen Kontrakts, der keine neuen mehr "
    "erhält. Sobald der Nachfolger handelbar ist und im bisherigen Kontrakt keine offenen Positionen mehr "
    "bestehen, wird dieser auf HALT gesetzt und am nächsten Börsentag eingestellt.",
)
WIND_DOWN = Text(
    "There will be no successor to {products}. From the ex date, and whether it was adjusted or not, such a "
    "product is set to HALT once it has no open interest, and is discontinued on the next exchange day.",
    "Für {products} wird kein Nachfolger eingeführt. Ab dem Ex-Tag wird ein solches Produkt, ob angepasst "
    "oder nicht, auf HALT gesetzt, sobald keine offenen Positionen mehr bestehen, und am nächsten Börsentag "
    "eingestellt.",
)
