"""The figures that a notice prints of its own result: the close, R, and old and new sizes and prices."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from corpactions.notices.findings import Findings
from corpactions.notices.ledger import Span
from corpactions.notices.prose.amounts import AMOUNT, FIGURE, NO_UNIT
from corpactions.notices.prose.codes import EXPIRY, LIST
from corpactions.notices.prose.dates import DATE
from corpactions.notices.prose.document import COMPANY, QUIET, Document
from corpactions.notices.prose.traced import at

WHOLE_FIGURE = rf"(?<![\w.?@¤]){FIGURE}(?![\w%?]|\.[0-9])"
CLOSE = (
    r"(?:closing (?:auction )?price|\bclose\b(?! of (?:trading|business))|closed at|cum price"
    r"|schluss\w*(?:kurs|preis))"
    rf"(?P<whose>(?: (?!R-|adjust|[a-z]{{5,}}\.)[^\s:¤@0-9]\S*){{0,7}}?) ?:? "
    rf"(?P<figure>{AMOUNT}|(?:(?<=: )|(?<=was )|(?=[0-9]+[.?][0-9])){WHOLE_FIGURE})"
)
R_FACTOR = (
    r"(?:\bR ?-? ?fa[ck]tor\b|adjustment factor|anpassungsfaktor)(?:[^0-9¤@.=(]{0,50}?|\W{1,4})"
    r"(?P<figure>(?<!\w)[0-9]+[.?][0-9]{1,12}\b|(?<=: )[0-9]+\b(?![.:?]))"
    r"|\bR ?= ?(?P<short>[0-9]+\.[0-9]+)(?! ?[*/])\b"
)
RATE = (
    r"(?:(?:exchange|fx|conversion|reference|[A-Z]{3}/[A-Z]{3})[- ]?rate|wechselkurs|referenzkurs"
    r"|umrechnungskurs)"
    rf"(?: (?:[^\s0-9¤]+|{DATE})){{0,6}}?:? (?:(?P<one>¤[A-Z]{{3}}1) = )?"
    rf"(?P<figure>{AMOUNT}|[0-9]+[.?][0-9]+)"
)
SIZE_WORDS = r"contracts? ?sizes?|trading unit|lot size|kontraktgr\w+"
PRICE_WORDS = r"series|serien|strike|exercise price|ausübungspreis|basispreis|settlement|abrechnungspreis"
VERSION = r"version:? [0-9]{1,2}\b(?: series(?=:))?(?: ?:)?"
# A strike is printed in hundredths, with its version after it.
CHANGE = re.compile(
    rf"(?P<heading>{SIZE_WORDS}|{PRICE_WORDS}|\b{EXPIRY}\b)|(?P<lepo>\blepos?\b)"
    rf"|(?P<old>{WHOLE_FIGURE})(?P<versioned> [0-9]{{1,2}})?(?: {VERSION})? →"
    rf"(?: (?:adjusted|new|lepo|contract(?: size)?:?|{VERSION})){{0,5}} (?P<new>{FIGURE})"
    rf"(?(versioned) [0-9]{{1,2}}\b)"
    rf"|{VERSION}|(?P<alone>(?<![\w.])[0-9]+\.[0-9]{{4}}\b)",
    re.I,
)
NEW_SIZE = (
    rf"(?:(?:adjusted|new|neue|angepasste) (?:{SIZE_WORDS})|(?:{SIZE_WORDS}) (?:new|neu))"
    rf"(?: (?:of|for|für))?:? ?(?:{LIST})?"
    rf"(?: \(?{VERSION}\)?)?"
    rf"(?: ?:| is| will be)? (?P<figure>{WHOLE_FIGURE})"
)
EQUALISED = r"equali[sz]ation|ausgleichszahlung"
STANDARD_SIZES = (1, 10, 50, 100, 500, 1000, 2500, 5000)
MAX_DIGITS = 24


class Printed(NamedTuple):
    """A figure, which has two readings where its decimal mark is in doubt."""

    readings: list[Decimal]
    at: Span
    unit: str | None = None
    whose: str = ""  # the name that a close is printed with

    def could_be(self, exact: Fraction) -> bool:
        """Whether `exact` rounds to it. R is itself rounded, which allows a little more."""
        return any(
            abs(Fraction(one) - exact)
            <= Fraction(1, 2) * Fraction(10) ** int(one.as_tuple().exponent) + exact / 10**12
            for one in self.readings
        )


class Change(NamedTuple):
    old: Printed
    new: Printed
    is_size: bool
    at: Span

    def follows(self, r_factor: Decimal | Fraction) -> bool:
        factor = 1 / Fraction(r_factor) if self.is_size else Fraction(r_factor)
        return any(self.new.could_be(Fraction(old) * factor) for old in self.old.readings)


@dataclass
class Figures:
    close: Printed | None = None  # of the share
    named_closes: list[Printed] = field(default_factory=list)  # printed with a name that is not its own
    rate: Printed | None = None
    r_factors: list[Printed] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    lepo_sizes: list[Change] = field(default_factory=list)
    new_sizes: list[Printed] = field(default_factory=list)  # with no old size beside them

    def bear_out(self, r_factor: Decimal) -> bool:
        """By the best evidence that is printed. False where there is none."""
        if self.r_factors:
            return any(printed.could_be(Fraction(r_factor)) for printed in self.r_factors)
        if self.changes:
            return self.changes[0].follows(r_factor)
        return any(
            size.could_be(old / Fraction(r_factor)) for size in self.new_sizes for old in STANDARD_SIZES
        )


def figures_in(document: Document, findings: Findings) -> Figures:
    """A close or a rate that does not belong to the event stays unaccounted for."""
    figures = Figures()
    for passage in (passage for passage in document.passages if passage.label not in QUIET):
        for match in re.finditer(CLOSE, passage.text, re.I):
            is_other = COMPANY not in match["whose"] and re.search(r"\b[A-Z]", match["whose"])
            if (close := _printed(match, "figure")) and is_other:
                figures.named_closes.append(close._replace(whose=match["whose"].strip()))
            figures.close = figures.close or (None if is_other else close)
        for match in re.finditer(RATE, passage.text, re.I):
            figures.rate = figures.rate or _printed(match, "figure")
            findings.ledger.account_for(at(match, "one"))
        found = (_printed(match, str(match.lastgroup)) for match in re.finditer(R_FACTOR, passage.text, re.I))
        figures.r_factors += filter(None, found)
        _add_changes(figures, passage.text, findings)
        found = (_printed(match, "figure") for match in re.finditer(NEW_SIZE, passage.text, re.I))
        figures.new_sizes += [size for size in found if size and findings.ledger.is_open(size.at)]
    findings.ledger.account_for(*(printed.at for printed in (*figures.r_factors, *figures.new_sizes)))
    return figures


def _add_changes(figures: Figures, text: str, findings: Findings) -> None:
    """The size of a LEPO is kept apart, as it has a factor of its own."""
    heading, is_lepo = "", False
    is_equalised = bool(re.search(EQUALISED, text, re.I))
    for match in CHANGE.finditer(text):
        heading, is_lepo = match["heading"] or heading, is_lepo or bool(match["lepo"])
        is_size = not match["versioned"] and bool(re.fullmatch(SIZE_WORDS, heading, re.I))
        if match["alone"] and is_lepo and is_size and (new := _printed(match, "alone")):
            standard = Printed([Decimal(size) for size in STANDARD_SIZES], new.at)
            figures.lepo_sizes.append(Change(standard, new, is_size, new.at))
            findings.ledger.account_for(new.at)
        elif match["old"] and (old := _printed(match, "old")) and (new := _printed(match, "new")):
            keeps_its_strike = match["versioned"] and match["old"] == match["new"] == "1"
            if heading or match["versioned"]:
                findings.ledger.account_for(at(match))
                new = _unpadded(new, is_size, is_equalised)
                if is_lepo and is_size:
                    figures.lepo_sizes.append(Change(old, new, is_size, at(match)))
                elif not is_lepo and not keeps_its_strike:
                    figures.changes.append(Change(old, new, is_size, at(match)))
        is_lepo &= not (match["old"] or match["alone"])


def _unpadded(printed: Printed, is_size: bool, is_equalised: bool) -> Printed:
    """Whole shares, and a dividend future's three places, are printed with zeros up to four places."""
    padding = ".0000" if is_size else "0"
    written = f"{printed.readings[0]:f}"
    if (is_size and not is_equalised) or not re.search(r"\.[0-9]{4}$", written):
        return printed
    return printed._replace(readings=[Decimal(written.removesuffix(padding))])


def _printed(match: re.Match[str], group: str) -> Printed | None:
    written = match[group]
    unit, figure = (written[1:4], written[4:]) if written.startswith("¤") else (NO_UNIT, written)
    if len(figure) > MAX_DIGITS or not re.fullmatch(r"[0-9]+(?:[.?][0-9]+)?", figure):
        return None
    spellings = dict.fromkeys([figure.replace("?", "."), figure.replace("?", "")])
    return Printed([Decimal(one) for one in spellings], at(match, group), None if unit == NO_UNIT else unit)
