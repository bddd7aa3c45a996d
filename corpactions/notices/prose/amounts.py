"""Figures get one spelling (1024.50), and amounts become marks such as ¤EUR1024.50.

A figure that could be read in two ways gets a question mark for its separator, and is refused when asked for.
"""

import re
from decimal import Decimal

from corpactions.notices.money import Money
from corpactions.notices.prose.traced import Traced
from products.currencies import PENCE, POUNDS
from products.errors import Refusal
from products.figures import positive

CODES = (
    "EUR CHF USD GBP GBX SEK NOK DKK PLN CZK HUF RON RUB TRY ILS ZAR CAD AUD NZD BRL MXN JPY HKD SGD CNY KRW"
)
NO_UNIT = "XXX"
UNITS = {
    r"GBp|(?i:gbx|(?:uk |british )?pence|penny)": PENCE,
    r"£|(?i:(?:british |britische[n]? )?(?:pounds?|pfund)(?: sterling)?)": POUNDS,
    r"€|(?i:euros?|eur)": "EUR",
    r"US-?\$|(?<![A-Z])\$|(?i:U\.?S\.?[- ]dollars?)": "USD",
    r"(?i:swiss francs?|(?:schweizer )?franken|sfr\.?|chf)": "CHF",
    r"(?i:swedish kron(?:a|or)|schwedischen? kronen)": "SEK",
    r"(?i:norwegian kroner?|norwegischen? kronen)": "NOK",
    r"(?i:danish kroner?|dänischen? kronen)": "DKK",
} | {code: code for code in CODES.split()}
CENT = r"[- ]?(?i:cents?|centimes?|cts?|öre|øre)\b"
UNIT = "|".join(UNITS)

WRITTEN = (
    r"(?<![\w@.,'/?])(?<!ersion )[0-9]{1,3}(?: [0-9]{3})+[.,][0-9]+|(?<![0-9@.,'?])[0-9]+(?:[.,'][0-9]+)*"
)
TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
GROUPED = r"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[ '{thousands}][0-9]{{3}})+)(?:[{decimal}][0-9]+)?"
MANY = r"(?i: ?(?:[mb]illion(?:s|en)?|milliarden?|mio|mrd|bn|mn|m)\b)"

FIGURE = r"[0-9]+(?:[.?][0-9]+)*"
NUMBER = rf"(?<![\w@.?]){FIGURE}(?![\w%?]|\.[0-9]| %)"
LARGE_SUM = "Σ"  # stands for millions, which are never an amount per share
AMOUNT = rf"¤[A-Z]{{3}}-?{FIGURE}"


class Spelling:
    """The decimal mark is the language's, as far as the notice keeps to it."""

    def __init__(self, text: str, language: str) -> None:
        self.decimal, self.thousands = ",." if language == "de" else ".,"
        priced = re.findall(
            rf"(?:{UNIT}) ?({WRITTEN})|({WRITTEN}) ?(?:{UNIT})|R-? ?[Ff]a[ck]tor\W+({WRITTEN})", text
        )
        figures = [figure for found in priced if not TWO_WAYS.fullmatch(figure := "".join(found))]
        marks = {
            mark[1] for f in figures if (mark := re.search(r"([.,])[0-9]+$", f)) and f.count(mark[1]) == 1
        }
        self.keeps_to_it = self.decimal in marks
        self.breaks_it = self.thousands in marks

    def marked(self, text: Traced) -> Traced:
        text = text.sub(r"(?<=[0-9])[.,]--?(?![0-9])", "")
        text = text.sub(rf"(?<=: )({UNIT}): (?=[0-9])", r"\1 ")
        text = text.sub(rf"(?<![A-Za-z]){_before('')}(?=[0-9]+(?![0-9]*[A-Z]))", r"\g<0> ")
        text = text.sub(r"(?<=[A-Z€£$]) ([0-9]{1,3})((?: [0-9]{3})+)\b(?![.,][0-9])", _closed_up)
        text = text.sub(WRITTEN, lambda figure: self._plain(figure[0]))
        text = text.sub(rf"(?:{_before(' ')})?(?<![\w@.?]){FIGURE}{MANY}", LARGE_SUM)
        text = text.sub(
            rf"(?<![A-Za-z]){_before(' ')}(?P<figure>-?{FIGURE})(?:(?P<p>p)\b"
            rf"| ?(?P<also>{UNIT})(?![\w/]| -?[0-9]))?(?P<cent>{CENT})?",
            _amount,
        )
        return text.sub(
            rf"(?<![\w@.?¤-])(?P<figure>-?{FIGURE}) ?(?=\S)"
            rf"(?:(?P<p>p)|(?P<swiss>(?i:rappen))|(?P<us>US)(?={CENT})|(?P<also>{UNIT})|(?={CENT}))"
            rf"(?P<cent>{CENT})?(?!\w)",
            _amount,
        )

    def _plain(self, figure: str) -> str:
        if TWO_WAYS.fullmatch(figure):
            if self.breaks_it and (self.thousands in figure or not self.keeps_to_it):
                return re.sub("[.,]", "?", figure)
            return figure.replace(self.thousands, "").replace(",", ".")
        for decimal, thousands in (".,", ",."):
            if re.fullmatch(GROUPED.format(decimal=decimal, thousands=thousands), figure):
                return re.sub(f"[ '{thousands}]", "", figure).replace(",", ".")
        return re.sub("[.,' ]", "?", figure)


def figure_of(written: str) -> Decimal:
    if "?" in written:
        spellings = f"{written.replace('?', ',')} or {written.replace('?', '.')}"
        raise Refusal(f"a figure is a fraction, or its decimal mark is in doubt ({spellings[:60]})")
    return positive(written)


def money_of(mark: str) -> Money:
    """An amount, or a bare figure."""
    unit, figure = (mark[1:4], mark[4:]) if mark.startswith("¤") else (NO_UNIT, mark)
    return Money(figure_of(figure), None if unit == NO_UNIT else unit)


def _before(space: str) -> str:
    return f"(?P<unit>{UNIT}){space}"


def _closed_up(figure: re.Match[str]) -> str:
    return f" {figure[0].replace(' ', '')}"


def _amount(amount: re.Match[str]) -> str:
    parts, figure = amount.groupdict(), amount["figure"]
    words = [word for word in (parts.get("unit"), parts["also"]) if word]
    units = {code for word in words for names, code in UNITS.items() if re.fullmatch(names, word)}
    units |= {code for group, code in (("p", PENCE), ("swiss", "CHF"), ("us", "USD")) if parts.get(group)}
    if (parts["cent"] or parts.get("swiss")) and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", figure):
        # "EUR 0.80 cents" is written for 80 cents as well.
        is_in_doubt = parts.get("unit") and figure.startswith("0.")
        figure = figure.replace(".", "?") if is_in_doubt else f"{Decimal(figure).scaleb(-2):f}"
    return f"¤{units.pop() if len(units) == 1 else NO_UNIT}{figure}"
