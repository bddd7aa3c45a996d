"""What MT564 and seev.031 have in common: the same codes and quantities, in two syntaxes."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any

from corpactions.calc.events import KINDS, Effect
from corpactions.calc.fields import day, text
from corpactions.notices.findings import Findings
from corpactions.notices.money import Money, Purse
from corpactions.notices.ratio import Ratio, ratio_terms
from products.currencies import currency_code
from products.errors import Refusal
from products.figures import positive
from products.identifiers import valid_isin

EVENTS = {
    **dict.fromkeys(("RHDI", "RHTS", "EXRI", "PRIO"), "rights_issue"),
    **dict.fromkeys(("BONU", "DVSE"), "bonus_issue"),
    **dict.fromkeys(("CAPD", "DECR"), "capital_repayment"),
    **dict.fromkeys(("MRGR", "EXOF"), "merger"),
    "SPLF": "split",
    "SPLR": "reverse_split",
    "DVCA": "special_dividend",
    "SOFF": "distribution",
    "CHAN": "isin_change",
}
CAVEATS = {
    "RHDI": "The ratio counts the rights that are handed out (RHDI). Check that one right buys one share.",
    "EXRI": "An exercise (EXRI) is announced on the right. Check that ISIN and ratio are the share's.",
    "DVSE": "A stock dividend (DVSE) is read as a bonus issue. Check that it is to be adjusted.",
    "SOFF": "A spin-off (SOFF) is read as a distribution. Change the kind if it goes by basket.",
}
FUNCTIONS = {"REPL": "replace", "CANC": "cancel", "WITH": "cancel"}
NEW = ("NEWM", "RMDR", "REPE", "ADDB")
CASH_TERMS = {"rights_issue": "subscription_price", "special_dividend": "special_dividend"}

Pair = tuple[str, str]


@dataclass
class Coded:
    """A message's values as written, with a point for the decimal mark. A list has one for each mention."""

    event: str
    function: str
    reference: str | None
    isin: str | None
    company: str | None
    prepared: str | None
    is_special: bool
    ex_dates: list[str]
    effective_dates: list[str]
    additional: list[Pair]  # additional shares, for shares held
    new_for_old: list[Pair]
    rights_for_held: list[Pair]
    prices: list[Pair]  # currency and figure: what the holder pays for a new share
    payouts: list[Pair]  # what a share receives
    new_name: str | None = None
    credited: dict[str, str | None] = field(default_factory=dict)  # the name of each ISIN that holders get

    def to_json(self) -> dict[str, Any]:
        findings, function = Findings(), FUNCTIONS.get(self.function, "new")
        if function == "new" and self.function not in NEW:
            raise Refusal(
                f"has the function {self.function[:8]!r}, not that of a new, replaced or cancelled event"
            )
        kind = self._kind(function)
        if self.event in CAVEATS and function != "cancel":
            findings.warn(CAVEATS[self.event])
        self._claim_ratio(findings, kind)
        currency, amounts = self._amounts(findings, kind)
        return findings.conclude(
            {
                "function": function,
                "event_reference": findings.parsed("event_reference", text, self.reference),
                "date": findings.parsed("date", _day, self.prepared),
                "company": findings.parsed("company", text, self.company),
                "isin": findings.parsed("isin", valid_isin, self.isin),
                "kind": kind,
                "currency": currency,
                "terms": ratio_terms(findings, kind) | amounts,
                "ex_date": self._ex_date(findings),
                **self._other_share(findings, kind),
            }
        )

    def _kind(self, function: str) -> str:
        if not (kind := EVENTS.get(self.event)):
            raise Refusal(
                f"announces the event {self.event[:8] or 'with no code'}, for which no contract is adjusted"
            )
        if function == "cancel":  # it need not repeat the details
            return kind
        if kind == "special_dividend" and not self.is_special:
            raise Refusal("announces an ordinary dividend (DVCA without SPEC), which is never adjusted")
        if kind == "merger" and self.payouts:
            if not (self.new_for_old or self.additional):
                raise Refusal(f"announces a takeover for cash ({self.event}), which is settled, not adjusted")
            return "mixed_offer"
        if kind == "reverse_split" and self.payouts:
            return "capital_repayment"
        if kind == "isin_change" and not self.credited.keys() - {self.isin}:
            if not self.new_name:
                raise Refusal("announces a change (CHAN) that names neither a new ISIN nor a new name")
            return "name_change"
        return kind

    def _ex_date(self, findings: Findings) -> dt.date | None:
        if not self.ex_dates and self.effective_dates:
            findings.warn("The ex date is not given: the effective date is read in its place.")
        for written in self.ex_dates or self.effective_dates:
            if written not in ("UKWN", "ONGO", "OPEN"):
                findings.read("ex_date", _day, written)
        return findings.settled("ex_date")

    def _claim_ratio(self, findings: Findings, kind: str) -> None:
        additional, new_for_old, rights = (
            [ratio for pair in pairs if (ratio := findings.parsed("ratio", _ratio, pair))]
            for pairs in (self.additional, self.new_for_old, self.rights_for_held)
        )
        if kind == "rights_issue" and rights and new_for_old:
            ratios = [Ratio(r.old * s.old, r.new * s.new) for r in rights[:9] for s in new_for_old[:9]]
        elif kind == "rights_issue":
            ratios = additional or new_for_old
            if new_for_old and not additional:
                findings.warn("The ratio is given as new for old. Check that the old are shares, not rights.")
        elif kind in ("split", "bonus_issue"):
            ratios = [*new_for_old, *(ratio.on_top() for ratio in additional)]
        else:
            ratios = new_for_old + additional
        for ratio in ratios:
            findings.claim("ratio", ratio)

    def _amounts(self, findings: Findings, kind: str) -> tuple[str | None, dict[str, Any]]:
        purse, term = Purse(findings), CASH_TERMS.get(kind, "cash")
        if term in {declared.name for declared in KINDS[kind].terms()}:
            for pair in self.prices if kind == "rights_issue" else self.payouts:
                purse.claim(term, findings.parsed(term, _money, pair))
        if kind == "special_dividend":
            findings.warn("An ordinary dividend of the same ex date comes in a message of its own: add it.")
        if kind == "mixed_offer":
            findings.warn("Check that shares and cash come together, and are not a choice between the two.")
        return purse.settled()

    def _other_share(self, findings: Findings, kind: str) -> dict[str, Any]:
        others = {isin: name for isin, name in self.credited.items() if isin != self.isin}
        new_name = findings.parsed("new_name", text, self.new_name)
        if kind == "rights_issue" or not others:  # new shares often have an ISIN of their own for a while
            return {"new_name": new_name}
        prefix = "distributed" if kind == "distribution" else "new"
        for isin in others:
            findings.read(f"{prefix}_isin", valid_isin, isin)
        isin = findings.settled(f"{prefix}_isin")
        if kind == "distribution" or KINDS[kind].effect is Effect.REPLACED:
            new_name = findings.parsed(f"{prefix}_name", text, others.get(isin))
        return {f"{prefix}_isin": isin, f"{prefix}_name": new_name}


def _day(written: str) -> dt.date:
    digits = written.replace("-", "")
    return day(f"{digits[:4]}-{digits[4:6]}-{digits[6:8]}")


def _ratio(pair: Pair) -> Ratio:
    return Ratio(positive(pair[1]), positive(pair[0]))


def _money(pair: Pair) -> Money:
    return Money(positive(pair[1]), currency_code(pair[0]))
