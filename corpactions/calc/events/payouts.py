"""Events that pay cash or other shares out of the share."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Self

from corpactions.calc.events.base import Effect, Event, Text, Unit, amount, refuse_payout, term
from products.currencies import convert, convertible, currency_code
from products.errors import Refusal
from products.figures import plain

SMALLEST_PAYOUT = Fraction(1, 1000)
MAX_CASH = Decimal("0.67")  # of a mixed offer; above it, the contracts are better ended
CASH_PER = {"old_share": Text("old share", "alte Aktie"), "new_share": Text("new share", "neue Aktie")}


class CashPayout(Event):
    """Base of the kinds that pay cash, which may be in another currency than the share's.

    Each subclass declares `cash_currency` and `fx_rate` itself, so that they come last among its terms.
    """

    cash_currency: str | None
    fx_rate: Decimal | None

    def currency_of(self, name: str, currency: str) -> str:
        return self.cash_currency or currency

    def in_currency(self, currency: str) -> Self:
        paid_in = self.cash_currency or currency
        if not convertible(paid_in, currency):
            if not self.fx_rate:
                raise Refusal(f"is missing: give {paid_in} per {currency}", field="fx_rate")
            return self
        if self.fx_rate:
            raise Refusal(f"needs a cash_currency other than {currency}", field="fx_rate")
        if paid_in == currency:
            return self
        return super().converted(paid_in, currency).with_values({"cash_currency": None})

    def converted(self, currency: str, to: str) -> Self:
        if self.fx_rate:  # the cash stays foreign, and the rate is per pound or per penny
            return self.with_values({"fx_rate": convert(self.fx_rate, to, currency)})
        return super().converted(currency, to).with_values({"cash_currency": self.cash_currency and to})

    def worth(self, name: str) -> Fraction:
        return super().worth(name) / Fraction(self.fx_rate or 1)

    def in_formula(self, name: str) -> str:
        """The placeholder for an amount in `formula`, divided by the exchange rate if there is one."""
        return f"{{{name}}}" + (" / {fx_rate}" if self.fx_rate else "")


@dataclass(frozen=True, kw_only=True)
class SpecialDividend(CashPayout):
    """Only the special part is adjusted for. An ordinary dividend of the same day first lowers the price."""

    kind = "special_dividend"
    title = Text("Special dividend", "Sonderdividende")
    uses_close = True

    special_dividend: Decimal = term("Special dividend", "Sonderdividende", Unit.MONEY, least=SMALLEST_PAYOUT)
    ordinary_dividend: Decimal | None = term(
        "Ordinary dividend", "Ordentliche Dividende", Unit.MONEY, optional=True
    )
    cash_currency: str | None = term(
        "Currency of the cash", "Währung des Barbetrags", Unit.CURRENCY, optional=True, read=currency_code
    )
    fx_rate: Decimal | None = term("Exchange rate", "Wechselkurs", Unit.RATE, optional=True, confirmed=True)

    @classmethod
    def from_json(cls, terms: object) -> Self:
        if isinstance(terms, dict) and terms.get("ordinary_dividend") and not terms.get("special_dividend"):
            raise Refusal(
                "is missing, and an ordinary dividend alone is never adjusted", field="special_dividend"
            )
        return super().from_json(terms)

    def factor(self, close: Fraction) -> Fraction:
        special, ordinary = self.worth("special_dividend"), self.worth("ordinary_dividend")
        refuse_payout(special + ordinary, close, "special_dividend")
        return (close - ordinary - special) / (close - ordinary)

    def formula(self) -> str:
        special, ordinary = self.in_formula("special_dividend"), self.in_formula("ordinary_dividend")
        if self.ordinary_dividend:
            return f"(S − {ordinary} − {special}) / (S − {ordinary})"
        return f"(S − {special}) / S"

    def in_words(self) -> Text:
        en = "Each share pays a special dividend of {special_dividend}"
        de = "Auf jede Aktie entfällt eine Sonderdividende von {special_dividend}"
        if self.ordinary_dividend:
            en += ", on top of an ordinary dividend of {ordinary_dividend}"
            de += ", zusätzlich zur ordentlichen Dividende von {ordinary_dividend}"
        return Text(f"{en}.", f"{de}.")


def _cash_per(value: object) -> str:
    if not isinstance(value, str) or value not in CASH_PER:
        raise Refusal(f"must be {' or '.join(CASH_PER)}")
    return value


@dataclass(frozen=True, kw_only=True)
class CapitalRepayment(CashPayout):
    """A return of cash, with or without a consolidation of the shares."""

    kind = "capital_repayment"
    title = Text("Capital repayment", "Kapitalrückzahlung")
    uses_close = True

    cash: Decimal = term("Cash amount", "Barbetrag", Unit.MONEY, least=SMALLEST_PAYOUT)
    shares_before: Decimal | None = term("Shares before", "Aktien vorher", Unit.SHARES, optional=True)
    shares_after: Decimal | None = term("Shares after", "Aktien nachher", Unit.SHARES, optional=True)
    cash_per: str | None = term(
        "Cash is paid per", "Barbetrag gilt je", Unit.CHOICE, optional=True, read=_cash_per, choices=CASH_PER
    )
    cash_currency: str | None = term(
        "Currency of the cash", "Währung des Barbetrags", Unit.CURRENCY, optional=True, read=currency_code
    )
    fx_rate: Decimal | None = term("Exchange rate", "Wechselkurs", Unit.RATE, optional=True, confirmed=True)

    def check(self) -> None:
        if (self.shares_before is None) != (self.shares_after is None):
            missing = "shares_after" if self.shares_before else "shares_before"
            raise Refusal("is missing: a consolidation needs the shares both before and after", field=missing)
        if self.cash_per == "new_share" and not self.shares_before:
            raise Refusal("there is no new share without a consolidation", field="cash_per")

    def factor(self, close: Fraction) -> Fraction:
        consolidation = Fraction(self.shares_before or 1) / Fraction(self.shares_after or 1)
        cash = self.worth("cash")
        if self.cash_per == "new_share":
            cash /= consolidation
        refuse_payout(cash, close, "cash")
        return (close - cash) / close * consolidation

    def formula(self) -> str:
        cash = self.in_formula("cash")
        if self.cash_per == "new_share":
            cash += " × {shares_after} / {shares_before}"
        return f"(S − {cash}) / S" + (" × {shares_before} / {shares_after}" if self.shares_before else "")

    def in_words(self) -> Text:
        if not self.shares_before:
            return Text(
                "The company repays {cash} a share.", "Die Gesellschaft zahlt {cash} je Aktie zurück."
            )
        per = CASH_PER[self.cash_per or "old_share"]
        return Text(
            f"The company repays {{cash}} per {per.en}, "
            "and a holding of {shares_before} becomes a holding of {shares_after}.",
            f"Die Gesellschaft zahlt {{cash}} je {per.de} zurück, "
            "und ein Bestand von {shares_before} wird zu einem Bestand von {shares_after}.",
        )


@dataclass(frozen=True, kw_only=True)
class Distribution(Event):
    """Shareholders get shares of another company, whose value R makes up for. Compare `SpinOffBasket`."""

    kind = "distribution"
    title = Text("Distribution of shares", "Ausschüttung von Aktien")
    uses_close = True

    shares_per_share: Decimal = term("Shares received per share", "Erhaltene Aktien je Aktie", Unit.SHARES)
    distributed_price: Decimal = term(
        "Price of the distributed share", "Preis der ausgeschütteten Aktie", Unit.MONEY, confirmed=True
    )
    cash: Decimal | None = term("Cash amount", "Barbetrag", Unit.MONEY, optional=True)

    def factor(self, close: Fraction) -> Fraction:
        payout = amount(self.shares_per_share) * amount(self.distributed_price) + amount(self.cash)
        refuse_payout(payout, close, "distributed_price")
        return (close - payout) / close

    def formula(self) -> str:
        return "(S − {shares_per_share} × {distributed_price}" + (" − {cash}" if self.cash else "") + ") / S"

    def in_words(self) -> Text:
        en = "Each share receives {shares_per_share} of another company"
        de = "Je Aktie erhalten die Aktionäre {shares_per_share} einer anderen Gesellschaft"
        return Text(en + " and {cash}.", de + " und {cash}.") if self.cash else Text(f"{en}.", f"{de}.")


@dataclass(frozen=True, kw_only=True)
class MixedOffer(Event):
    """A takeover for shares and cash. The cash counts as more of the acquirer's shares, at their price."""

    kind = "mixed_offer"
    title = Text("Takeover for shares and cash", "Übernahme gegen Aktien und Barzahlung")
    effect = Effect.REPLACED

    shares_per_share: Decimal = term("Shares received per share", "Erhaltene Aktien je Aktie", Unit.SHARES)
    cash: Decimal = term("Cash amount", "Barbetrag", Unit.MONEY, least=SMALLEST_PAYOUT)
    acquirer_price: Decimal = term(
        "Price of the acquirer's share", "Preis der Aktie des Übernehmers", Unit.MONEY, confirmed=True
    )

    def factor(self, close: Fraction) -> Fraction:
        return 1 / (amount(self.shares_per_share) + amount(self.cash) / amount(self.acquirer_price))

    def formula(self) -> str:
        return "1 / ({shares_per_share} + {cash} / {acquirer_price})"

    def advice(self, currency: str) -> str:
        offer = self.shares_per_share * self.acquirer_price + self.cash
        if self.cash <= offer * MAX_CASH:
            return ""
        return (
            f"Cash is {self.cash / offer:.1%} of this offer. Above {MAX_CASH:.0%}, a takeover for cash is "
            f"proposed instead, with an offer price of {currency} {plain(offer, 2)}."
        )

    def in_words(self) -> Text:
        return Text(
            "Each share is exchanged for {shares_per_share} of the acquirer and {cash}.",
            "Jede Aktie wird gegen {shares_per_share} der übernehmenden Gesellschaft und {cash} getauscht.",
        )
