from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from corpactions.calc.events.base import Event, Text, Unit, amount, term


@dataclass(frozen=True, kw_only=True)
class RightsIssue(Event):
    """Shareholders may buy new shares below the market price. An open offer is captured as one too."""

    kind = "rights_issue"
    title = Text("Rights issue", "Bezugsrechtsemission")
    uses_close = True

    held: Decimal = term("Shares held", "Gehaltene Aktien", Unit.SHARES)
    offered: Decimal = term("New shares offered", "Angebotene neue Aktien", Unit.SHARES)
    subscription_price: Decimal = term("Subscription price", "Bezugspreis", Unit.MONEY, least=Fraction(1, 40))
    dividend_disadvantage: Decimal | None = term(
        "Dividend disadvantage", "Dividendennachteil", Unit.MONEY, optional=True
    )

    def worthless_up_to(self) -> Decimal:
        return self.subscription_price + (self.dividend_disadvantage or 0)

    def factor(self, close: Fraction) -> Fraction | None:
        cost = amount(self.worthless_up_to())
        if close <= cost:
            return None
        old_part = amount(self.held) / amount(self.held + self.offered)
        return old_part * (1 - cost / close) + cost / close

    def formula(self) -> str:
        cost = "{subscription_price}"
        if self.dividend_disadvantage:
            cost = "({subscription_price} + {dividend_disadvantage})"
        return "{held} / ({held} + {offered}) × (1 − COST / S) + COST / S".replace("COST", cost)

    def in_words(self) -> Text:
        return Text(
            "For every {held} held, shareholders may buy {offered} at {subscription_price} each.",
            "Für je {held} können die Aktionäre {offered} zum Stückpreis von {subscription_price} beziehen.",
        )
