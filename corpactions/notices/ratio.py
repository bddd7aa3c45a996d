"""A ratio whose direction is known, and the terms that it gives each kind of event."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from corpactions.calc.events import KINDS
from corpactions.notices.findings import RATIO_TERMS, Findings
from products.figures import rounded

PLACES = 12


@dataclass(frozen=True, eq=False)
class Ratio:
    """For `old` shares: those offered in a rights issue, those received, or those held afterwards."""

    old: Decimal
    new: Decimal

    @property
    def value(self) -> Fraction:
        return Fraction(self.new) / Fraction(self.old)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.value == other.value

    def __hash__(self) -> int:
        return hash(self.value)

    def __str__(self) -> str:
        return f"{self.old:f}:{self.new:f}"

    def on_top(self) -> "Ratio":
        """The holding afterwards, where the new shares come on top of the old."""
        return Ratio(self.old, self.old + self.new)


def has_ratio(kind: str | None) -> bool:
    return kind is None or any(term.name in RATIO_TERMS for term in KINDS[kind].terms())


def as_terms(ratio: Ratio, kind: str | None) -> dict[str, Decimal]:
    names = {term.name for term in KINDS[kind].terms()} if kind else set()
    for old, new in (("held", "offered"), ("shares_before", "shares_after")):
        if old in names:
            return {old: ratio.old, new: ratio.new}
    each = ratio.new if ratio.old == 1 else Decimal(f"{rounded(ratio.value, PLACES).normalize():f}")
    return {"shares_per_share": each}


def ratio_terms(findings: Findings, kind: str | None) -> dict[str, Decimal]:
    """A kind that has no ratio leaves the claims unsettled, and so they are reported."""
    if not has_ratio(kind) or not (ratio := findings.settled("ratio")):
        return {}
    terms = as_terms(ratio, kind)
    if ratio.value < 1 if kind in ("split", "bonus_issue") else kind == "reverse_split" and ratio.value > 1:
        change, event = "fewer" if ratio.value < 1 else "more", str(kind).replace("_", " ")
        findings.doubt(
            "ratio", f"of {ratio.new:f} for {ratio.old:f} leaves {change} shares, which no {event} does"
        )
    if (each := terms.get("shares_per_share")) and each != ratio.value:
        findings.doubt("ratio", f"of {ratio.new:f} for {ratio.old:f} is rounded to {each:f} a share")
    return terms
