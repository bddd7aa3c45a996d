"""Works R out from the terms as read, and holds it against the figures that the notice prints."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from corpactions.calc.events import KINDS
from corpactions.notices.findings import Findings, as_json
from corpactions.notices.prose.figures import Figures
from products.currencies import STERLING, convert, convertible
from products.errors import Refusal
from products.figures import rounded

MAX_QUOTED = 3
# No notice prints a LEPO's strike. It is the least that can be quoted: a cent, or a penny.
LEPO_STRIKES = (Fraction(1, 100), Fraction(1))
EX_PRICE_PLACES = (8, 4)  # notices have used both


def factors(
    kind: str | None, terms: Mapping[str, Any], currency: str | None, figures: Figures
) -> list[Decimal]:
    """R for each reading of the printed close. None at all where the terms or the close are lacking."""
    found = []
    for close in _closes(currency, figures) if kind else ():
        try:
            event = KINDS[str(kind)].from_json(as_json(dict(terms)))
            event = event.in_currency(currency) if currency else event
            found.append(event.r_factor(close) or Decimal(1))
        except Refusal:
            continue
    return found


def are_borne_out(kind: str | None, terms: Mapping[str, Any], currency: str | None, figures: Figures) -> bool:
    return any(map(figures.bear_out, factors(kind, terms, currency, figures)))


def _closes(currency: str | None, figures: Figures) -> list[Decimal | None]:
    if not (close := figures.close):
        return [None]
    if currency and close.unit and convertible(close.unit, currency):
        return [convert(one, close.unit, currency) for one in close.readings]
    scales = (0, 2, -2) if currency in STERLING and not close.unit else (0,)
    return [one.scaleb(scale) for scale in scales for one in close.readings]


def check(findings: Findings, event: Mapping[str, Any], figures: Figures) -> None:
    quote = findings.ledger.quote
    ours = factors(event["kind"], event["terms"], event["currency"], figures)
    r_factor = next(filter(figures.bear_out, ours), next(iter(ours), None))
    with_close = f" with the close of {quote(figures.close.at)}" if figures.close else ""
    for printed in figures.r_factors:
        if r_factor is None:
            findings.warn(
                f"The printed R-factor {quote(printed.at)} cannot be checked: a term or the close is lacking."
            )
        elif not printed.could_be(Fraction(r_factor)):
            findings.warn(
                f"The R-factor is printed as {quote(printed.at)}, but the terms as read give {r_factor:f}"
                f"{with_close}. A term is missing or misread, or the notice has a misprint."
            )
    if figures.r_factors and not (r_factor and figures.bear_out(r_factor)):
        r_factor = figures.r_factors[-1].readings[0]  # so that one fault gives one warning
    if not r_factor:
        return
    for is_size, noun in ((True, "contract size"), (False, "strike or settlement price")):
        wrong = [one for one in figures.changes if one.is_size is is_size and not one.follows(r_factor)]
        if wrong:
            quotes = ", ".join(quote(one.at) for one in wrong[:MAX_QUOTED])
            more = f" and {len(wrong) - MAX_QUOTED} more" if wrong[MAX_QUOTED:] else ""
            findings.warn(
                f"A printed {noun} does not follow from the R-factor of {r_factor:f}: {quotes}{more}."
            )
    _check_lepos(findings, r_factor, event["currency"], figures)
    # A size that was adjusted before cannot be checked, but one of them should come from a standard size.
    if (
        figures.new_sizes
        and not figures.changes
        and not Figures(new_sizes=figures.new_sizes).bear_out(r_factor)
    ):
        quotes = ", ".join(quote(size.at) for size in figures.new_sizes[:MAX_QUOTED])
        findings.warn(
            f"The R-factor of {r_factor:f} turns no standard contract size into the printed {quotes}."
        )


def _check_lepos(findings: Findings, r_factor: Decimal, currency: str | None, figures: Figures) -> None:
    """Their factor takes the close, so without one nothing is checked."""
    closes = [Fraction(close) for close in _closes(currency, figures) if close]
    own_factors = [
        (after - strike) / (close - strike)
        for close in closes
        for strike in LEPO_STRIKES
        for places in EX_PRICE_PLACES
        if min(close, after := Fraction(rounded(close * Fraction(r_factor), places))) > strike
    ]
    wrong = [size for size in figures.lepo_sizes if own_factors and not any(map(size.follows, own_factors))]
    if wrong:
        quotes = ", ".join(findings.ledger.quote(size.at) for size in wrong[:MAX_QUOTED])
        findings.warn(
            f"A printed size of a LEPO does not follow from the close and the R-factor of {r_factor:f}: "
            f"{quotes}."
        )
