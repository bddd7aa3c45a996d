"""The kind of event and its terms, held against the result that the notice prints."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from corpactions.calc.events import KINDS
from corpactions.notices.findings import Findings
from corpactions.notices.money import AmountCollector, Money
from corpactions.notices.prose import checking
from corpactions.notices.prose.amounts import AMOUNT
from corpactions.notices.prose.document import ASIDE, Document
from corpactions.notices.prose.figures import Figures, Printed
from corpactions.notices.prose.names import are_alike
from corpactions.notices.prose.payments import PER_NEW_SHARE, PER_OLD_SHARE, SUM, gather_amounts
from corpactions.notices.prose.ratios import claim_ratio
from corpactions.notices.prose.traced import Traced, at
from corpactions.notices.ratio import PLACES, Ratio, as_terms, has_ratio, ratio_terms
from products.currencies import PENCE, POUNDS, convertible
from products.figures import rounded

OTHER_PRICE = {"mixed_offer": "acquirer_price", "distribution": "distributed_price"}
MAX_POUNDS = 100  # few shares cost as much
FOR_CASH = r"\bcash (?:take-?over|offer|merger)|fair value|squeeze|barangebot|barabfindung"


class EventReader:
    """The amounts come first, as with them a printed R can settle the direction of the ratio."""

    def __init__(self, document: Document, findings: Findings, figures: Figures, kind: str | None) -> None:
        self.document, self.findings, self.figures, self.kind = document, findings, figures, kind
        self.currency: str | None = None
        self.terms: dict[str, Any] = {}
        self.received: list[Traced] = []  # words that may name the other company

    def read(self) -> dict[str, Any]:
        figures, findings = self.figures, self.findings
        findings.ledger.account_for(*(close.at for close in (figures.close, *figures.named_closes) if close))
        collector = gather_amounts(self.document, findings, self.kind)
        if self.kind == "merger":
            self._read_takeover(collector)
        else:
            self._read_amounts(collector)
            if has_ratio(self.kind):
                self.received = claim_ratio(self.document, findings, self.kind, self._bears_out)
        self.terms = ratio_terms(findings, self.kind) | self.terms
        if self.kind == "capital_repayment" and "shares_before" in self.terms:
            self._read_cash_per()
        if self.terms.get("fx_rate") and figures.rate:
            self._confirm_rate(figures.rate)
        self._doubt_pounds()
        self._dismiss_total()
        event = {"kind": self.kind, "currency": self.currency, "terms": self.terms}
        checking.check(findings, event, figures)
        return event

    def _agrees(self, **terms: Any) -> bool:
        return checking.are_borne_out(self.kind, self.terms | terms, self.currency, self.figures)

    def _bears_out(self, ratio: Ratio) -> bool:
        return self._agrees(**as_terms(ratio, self.kind))

    def _read_takeover(self, collector: AmountCollector) -> None:
        """Shares make a merger, cash a cash offer, and both a mixed offer."""
        findings = self.findings
        self.received = claim_ratio(self.document, findings, self.kind, self._bears_out)
        gives_shares = findings.claimed("ratio") or findings.doubts("ratio") or self.figures.r_factors
        if not gives_shares and (collector.has("cash") or self.document.says(FOR_CASH)):
            self.kind = "cash_offer"
            collector.rename({"cash": "offer_price", "acquirer_price": "offer_price"})
        elif collector.has("cash"):
            self.kind = "mixed_offer"
            if any(ratio.old != 1 for ratio in findings.claimed("ratio")):
                collector.drop("cash", "may be meant for several shares: give it per share")
        elif cash := self.document.says(
            r"\bcash (?:component|payment|consideration)|\bin cash\b|\bin bar\b|barkomp"
        ):
            findings.warn(f"The notice speaks of {findings.ledger.quote(at(cash))}, but no amount was found.")
        self._read_amounts(collector)

    def _read_amounts(self, collector: AmountCollector) -> None:
        figures, kind = self.figures, self.kind
        self._read_closes(collector)
        unit = figures.close.unit if figures.close else None
        collector.keep_only({term.name for term in KINDS[kind].terms()} if kind else set())
        self.currency, self.terms = collector.settled(unit)
        if self.currency and (figures.rate or (unit and not convertible(unit, self.currency))):
            self._read_foreign_cash(self.currency, unit)
        elif unit and figures.close and not self.currency and not self.findings.doubts("currency"):
            self.currency = unit
            self.findings.ledger.cite("currency", figures.close.at)

    def _read_closes(self, collector: AmountCollector) -> None:
        """Where R takes the price of a second share, the close that has another name is that one."""
        figures, term = self.figures, OTHER_PRICE.get(self.kind or "")
        others = list(figures.named_closes)
        if self.kind == "mixed_offer" and not others and figures.close and figures.r_factors:
            others = [figures.close]  # the only close that this R takes
        elif self.kind == "distribution" and len(others) > 1 and not figures.close:
            figures.close = next(
                (one for one in others if are_alike(one.whose, self.document.company or "")), None
            )
            others = [one for one in others if one is not figures.close]
        elif not term and others and not figures.close:
            figures.close = others.pop(0)
        if self.kind == "delisting" and figures.close and not collector.has("reference_price"):
            term, others = "reference_price", [figures.close, *others]
        for close in others:
            if term and len(close.readings) == 1:
                collector.claim(term, Money(close.readings[0], close.unit), at=close.at)
            elif self.kind != "merger":
                self.findings.warn(
                    f"Check the closing price {self.findings.ledger.quote(close.at)}, which is not used."
                )

    def _read_foreign_cash(self, paid_in: str, unit: str | None) -> None:
        findings, figures = self.findings, self.figures
        if unit and convertible(unit, paid_in):
            return  # so the rate is reported
        if "cash_currency" not in (term.name for term in KINDS[str(self.kind)].terms()):
            if unit:
                findings.doubt("currency", f"is {paid_in} in the terms, but {unit} in the closing price")
            return
        findings.ledger.move("currency", "cash_currency")
        self.terms["cash_currency"], self.currency = paid_in, unit
        if unit and figures.close:
            findings.ledger.cite("currency", figures.close.at)
        if figures.rate and (rate := figures.rate.readings[0]):
            findings.ledger.cite("fx_rate", figures.rate.at)
            self.terms["fx_rate"] = rate.scaleb(-2) if unit == PENCE else rate  # it is printed per pound

    def _confirm_rate(self, printed: Printed) -> None:
        """Ours is the cash's currency per unit of the share's. A notice may print it either way up."""
        if self._agrees():
            return
        inverse = rounded(1 / Fraction(printed.readings[0]), PLACES).normalize()
        if self._agrees(fx_rate=(inverse := inverse.scaleb(-2) if self.currency == PENCE else inverse)):
            self.terms["fx_rate"] = inverse
        meant = f"{self.terms['fx_rate']:f} {self.terms['cash_currency']} per {self.currency or 'unit'}"
        self.findings.doubt(
            "fx_rate", f"{self.findings.ledger.quote(printed.at)} is read as {meant}: check it"
        )

    def _read_cash_per(self) -> None:
        per_new = self.document.says(PER_NEW_SHARE, without=ASIDE)
        per_old = self.document.says(PER_OLD_SHARE, without=ASIDE)
        if per_new and not per_old:
            self.terms["cash_per"] = "new_share"
            self.findings.ledger.cite("cash_per", self.findings.ledger.phrase(at(per_new)))
        elif (per_old and not per_new) or not self.terms.get("cash") or self._agrees():
            return
        elif self._agrees(cash_per="new_share") and self.figures.r_factors:
            self.terms["cash_per"] = "new_share"
            self.findings.ledger.cite("cash_per", self.figures.r_factors[0].at)
        else:
            self.findings.warn(
                "Check whether the cash is paid per old or per new share. It is read as per old share."
            )

    def _doubt_pounds(self) -> None:
        close = self.figures.close
        if close and close.unit == POUNDS and min(close.readings) >= MAX_POUNDS:
            quote = self.findings.ledger.quote(close.at)
            self.findings.doubt("currency", f"may be pence, labelled as pounds in the close of {quote}")

    def _dismiss_total(self) -> None:
        """A total says nothing new only if it is the sum of what was read."""
        total = sum(self.terms.get(name) or 0 for name in ("special_dividend", "ordinary_dividend", "cash"))
        for match, _ in self.document.find(rf"(?:{SUM}|\bdividende?)[^¤]{{0,40}}({AMOUNT})"):
            if match[1][4:].replace(".", "", 1).isdigit() and Decimal(match[1][4:]) == total and total:
                self.findings.ledger.account_for(at(match, 1) if match[1][1:4] == self.currency else None)
