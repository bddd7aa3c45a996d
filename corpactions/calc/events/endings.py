"""Events that end the contracts: each position is closed at its series' fair value."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from corpactions.calc.events.base import Text, Unit, term
from corpactions.calc.events.identity import SameTerms
from corpactions.calc.methods import Method

SMALLEST_PRICE = Fraction(1, 25)


@dataclass(frozen=True, kw_only=True)
class CashOffer(SameTerms):
    """A takeover for cash, or a squeeze-out."""

    kind = "cash_offer"
    title = Text("Takeover for cash", "Übernahme gegen Barzahlung")
    method = Method.SETTLEMENT

    offer_price: Decimal = term("Offer price", "Angebotspreis", Unit.MONEY, least=SMALLEST_PRICE)

    def settlement_basis(self) -> Decimal:
        return self.offer_price

    def in_words(self) -> Text:
        return Text(
            "Shareholders are offered {offer_price} a share in cash.",
            "Den Aktionären werden {offer_price} je Aktie in bar geboten.",
        )


@dataclass(frozen=True, kw_only=True)
class Delisting(SameTerms):
    kind = "delisting"
    title = Text("Delisting", "Einstellung der Börsennotierung")
    method = Method.SETTLEMENT

    reference_price: Decimal = term(
        "Reference price", "Referenzpreis", Unit.MONEY, confirmed=True, least=SMALLEST_PRICE
    )

    def settlement_basis(self) -> Decimal:
        return self.reference_price

    def in_words(self) -> Text:
        return Text(
            "The share is delisted, and is valued at {reference_price}.",
            "Die Notierung der Aktie wird eingestellt; sie wird mit {reference_price} bewertet.",
        )
