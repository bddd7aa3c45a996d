"""Amounts with their units, and the one currency that an action is stated in."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from corpactions.notices.findings import BODY, Findings
from corpactions.notices.ledger import Span
from products.currencies import PENCE, POUNDS, convert

# Shares that cost, or dividends that pay, fewer pence than this are rare among listed derivatives.
FEWEST_PENCE = {"subscription_price": 10, "acquirer_price": 10, "distributed_price": 10}


class Money(NamedTuple):
    figure: Decimal
    unit: str | None

    def __str__(self) -> str:
        return f"{self.unit or ''} {self.figure:f}".strip()


class AmountCollector:
    """Gathers the amounts of a notice. Pounds become pence where it mixes both."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self._amounts: dict[str, list[tuple[Money, str, Span | None]]] = defaultdict(list)

    def claim(self, term: str, money: Money | None, where: str = BODY, at: Span | None = None) -> None:
        if money:
            self._amounts[term].append((money, where, at))

    def has(self, term: str) -> bool:
        return bool(self._amounts.get(term))

    def rename(self, terms: dict[str, str]) -> None:
        for old, new in terms.items():
            if self.has(old):
                self._amounts[new] += self._amounts.pop(old)

    def keep_only(self, terms: set[str]) -> None:
        """The other amounts stay unaccounted for."""
        for term in self._amounts.keys() - terms:
            del self._amounts[term]

    def drop(self, term: str, because: str) -> None:
        places = [at for *_, at in self._amounts.pop(term, []) if at]
        quotes = ", ".join(dict.fromkeys(map(self.findings.ledger.quote, places)))
        self.findings.doubt(term, f"({quotes}) {because}" if quotes else because, *places)

    def settled(self, share_unit: str | None = None) -> tuple[str | None, dict[str, Decimal | None]]:
        """The currency, and each amount in it. Pounds become pence too where the share is quoted in them."""
        given = [money.unit for claims in self._amounts.values() for money, *_ in claims]
        in_pence = PENCE in (share_unit, *given)
        units: dict[str, set[str]] = defaultdict(set)
        for term, claims in self._amounts.items():
            for (figure, unit), where, at in claims:
                if in_pence and unit == POUNDS:
                    figure, unit = convert(figure, POUNDS, PENCE), PENCE
                units[term] |= {unit} if unit else set()
                self.findings.claim("currency", unit, where, at)
                self.findings.claim(term, figure, where, at)
        currency = self.findings.settled("currency")
        terms = {term: self._figure(term, currency, named) for term, named in units.items()}
        return currency, terms

    def _figure(self, term: str, currency: str | None, units: set[str]) -> Decimal | None:
        figure = self.findings.settled(term, lambda figure: f"{figure:f}")
        if currency and units and currency not in units:
            self.findings.doubt(term, f"is in {' or '.join(sorted(units))}, but the currency is {currency}")
            return None
        if currency in (PENCE, POUNDS):
            figures = set(self.findings.claimed(term))
            if pounds := next((one for one in sorted(figures) if one * 100 in figures), None):
                self.findings.doubt(
                    term, f"mixes up pounds and pence: {pounds:f} against {pounds.scaleb(2):f}"
                )
            elif currency == PENCE and figure and figure < FEWEST_PENCE.get(term, 1):
                self.findings.doubt(term, f"of {figure:f} pence may be a figure in pounds labelled as pence")
        return figure
