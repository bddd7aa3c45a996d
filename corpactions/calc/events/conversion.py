from corpactions.calc.events.base import Text
from corpactions.calc.events.identity import SameTerms
from corpactions.calc.methods import Method


class SizeConversion(SameTerms):
    """Brings the series that earlier rules left with a fractional size under the whole-share rules."""

    kind = "size_conversion"
    title = Text("Conversion to whole shares", "Umstellung auf ganze Aktien")
    method = Method.CONVERSION

    def in_words(self) -> Text:
        return Text(
            "Fractional contract sizes of options are rounded to whole shares.",
            "Gebrochene Kontraktgrößen von Optionen werden auf ganze Aktien gerundet.",
        )
