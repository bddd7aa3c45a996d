"""Events that only change the number of shares."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from corpactions.calc.events.base import Effect, Event, Text, Unit, amount, term
from products.errors import Refusal


@dataclass(frozen=True, kw_only=True)
class ShareCount(Event):
    """Base of the kinds that turn a holding of so many shares into one of so many."""

    shares_before: Decimal = term("Shares before", "Aktien vorher", Unit.SHARES)
    shares_after: Decimal = term("Shares after", "Aktien nachher", Unit.SHARES)

    def factor(self, close: Fraction) -> Fraction:
        return amount(self.shares_before) / amount(self.shares_after)

    def formula(self) -> str:
        return "{shares_before} / {shares_after}"

    def in_words(self) -> Text:
        return Text(
            "A holding of {shares_before} becomes a holding of {shares_after}.",
            "Ein Bestand von {shares_before} wird zu einem Bestand von {shares_after}.",
        )

    def wrong_way_round(self, expected: str) -> Refusal:
        """The refusal for a ratio that was probably typed upside down."""
        return Refusal(
            f"a {self.noun} leaves {expected} shares than before, "
            f"but these terms turn {self.shares_before:f} into {self.shares_after:f}",
            field="shares_after",
        )


class Split(ShareCount):
    kind = "split"
    title = Text("Share split", "Aktiensplit")

    def check(self) -> None:
        if self.shares_after <= self.shares_before:
            raise self.wrong_way_round("more")


class BonusIssue(Split):
    kind = "bonus_issue"
    title = Text("Bonus issue", "Ausgabe von Gratisaktien")


class ReverseSplit(ShareCount):
    kind = "reverse_split"
    title = Text("Reverse split", "Aktienzusammenlegung")

    def check(self) -> None:
        if self.shares_after >= self.shares_before:
            raise self.wrong_way_round("fewer")


class Merger(ShareCount):
    kind = "merger"
    title = Text("Merger", "Verschmelzung")
    effect = Effect.REPLACED

    def in_words(self) -> Text:
        return Text(
            "For every {shares_before} held, shareholders receive {shares_after} of the acquirer.",
            "Für je {shares_before} erhalten die Aktionäre {shares_after} der übernehmenden Gesellschaft.",
        )
