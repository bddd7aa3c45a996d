"""Events that change what the underlying is or is called, and leave strikes and sizes alone."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from corpactions.calc.events.base import Effect, Event, Text, Unit, term
from corpactions.calc.methods import Method


class SameTerms(Event):
    """Base of the kinds whose R is 1. "Terms" here are those of a series: its strike and size."""

    method = Method.IDENTITY

    def factor(self, close: Fraction) -> Fraction:
        return Fraction(1)

    def formula(self) -> str:
        return "1"


@dataclass(frozen=True, kw_only=True)
class SpinOffBasket(SameTerms):
    """A spin-off after which the contracts deliver both shares. `Distribution` is the other way to adjust."""

    kind = "spin_off_basket"
    title = Text("Spin-off by basket", "Abspaltung nach der Basket-Methode")
    method = Method.BASKET
    effect = Effect.BASKET
    requires = ("new_isin", "distributed_isin", "distributed_name")

    shares_per_share: Decimal = term("Shares received per share", "Erhaltene Aktien je Aktie", Unit.SHARES)

    def basket_factor(self, r_factor: Decimal | None) -> Fraction:
        return Fraction(self.shares_per_share)

    def in_words(self) -> Text:
        return Text(
            "The underlying becomes a basket of one share and {shares_per_share} of the company spun off.",
            "Neuer Basiswert ist ein Korb, der eine bisherige Aktie und {shares_per_share} "
            "der abgespaltenen Gesellschaft enthält.",
        )


class IsinChange(SameTerms):
    kind = "isin_change"
    title = Text("Change of ISIN", "Änderung der ISIN")
    requires = ("new_isin",)

    def in_words(self) -> Text:
        return Text("The share gets a new ISIN.", "Die Aktie erhält eine neue ISIN.")


class NameChange(SameTerms):
    kind = "name_change"
    title = Text("Change of name", "Namensänderung")
    requires = ("new_name",)

    def in_words(self) -> Text:
        return Text("The company changes its name.", "Die Gesellschaft ändert ihren Namen.")


class CodeChange(SameTerms):
    kind = "code_change"
    title = Text("Change of product code", "Änderung des Produktkürzels")
    requires = ("new_codes",)

    def in_words(self) -> Text:
        return Text(
            "Products on the share get a new code.", "Produkte auf die Aktie erhalten ein neues Kürzel."
        )
