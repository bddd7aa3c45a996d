"""A notice's parts in one spelling, so that a pattern need not know how a date or an amount was written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from corpactions.notices.findings import BODY
from corpactions.notices.prose.amounts import Spelling
from corpactions.notices.prose.dates import with_dates_marked
from corpactions.notices.prose.labels import CIRCULAR
from corpactions.notices.prose.layout import Part
from corpactions.notices.prose.names import LEGAL_FORM, stem_of
from corpactions.notices.prose.numerals import with_digits
from corpactions.notices.prose.traced import Traced

# Stands for the company's name, which may hold any word or number.
COMPANY = "Ⓒ"
PLACES = {
    "summary": "the summary",
    "procedure": "the procedure",
    "result": "the result",
    "title": "the title",
}
# Addresses, names and the like. Only an amount, a ratio or an ISIN would be of interest there.
QUIET = ("recipients", "signed_by", "footer", "rule_reference", "contact", "audience", "authorized_by")
ASIDE = ("procedure", *QUIET)  # no terms are stated there
ABBREVIATION = (
    r"\b(?:[A-Za-z]|No|Nr|Inc|Corp|Co|Ltd|Dr|St|bzw|ca|approx|incl|inkl|vs|[Tt]el"
    r"|[0-9]{1,2}(?=\. [A-Z][a-z]+ @))"
)
OPENERS = r"(?:The|Die|Der|Das|As|Ex|This|For|Für|More|Holders|Shareholders|Each|Every|It|In|On)\b"
ADDRESS = r"(?:https?://|www\.)\S*[^\s.,)]"
CODE_SERIES = r"\b([A-Z]{3})([0-9](?:[,/][0-9])+)\b"  # ASW1,2,4 stands for ASW1, ASW2 and ASW4
LONGEST_SENTENCE = 1500


@dataclass(frozen=True)
class Passage:
    label: str
    text: Traced

    @property
    def where(self) -> str:
        return PLACES.get(self.label, BODY)

    @cached_property
    def sentences(self) -> list[Traced]:
        kept = {stop.end() - 1 for stop in re.finditer(rf"{ABBREVIATION}\. (?!{OPENERS})", self.text)}
        gaps = [
            gap for gap in re.finditer(r"(?<=[.!]) (?![a-zäöü])| • ", self.text) if gap.start() not in kept
        ]
        starts, ends = [0, *(gap.end() for gap in gaps)], [*(gap.start() for gap in gaps), len(self.text)]
        return [
            self.text.cut(position, min(position + LONGEST_SENTENCE, end))
            for start, end in zip(starts, ends, strict=True)
            for position in range(start, end, LONGEST_SENTENCE)
        ]


class Document:
    def __init__(self, text: Traced, parts: list[Part], language: str, company: str | None) -> None:
        self.text = text  # as it was written, with its lines
        self.parts = parts
        self.company = company
        spelling = Spelling(" ".join(text.split()), language)
        self.passages = [
            Passage(part.label, with_digits(spelling.marked(with_dates_marked(self._masked(part)))))
            for part in parts
        ]

    def _masked(self, part: Part) -> Traced:
        text = part.lines.flat().sub(rf"(?i:e ?u ?r ?e ?x ){CIRCULAR}|{ADDRESS}|[@¤?Σ{COMPANY}]", "")
        text = text.sub(CODE_SERIES, lambda codes: "/".join(codes[1] + digit for digit in codes[2][::2]))
        # A name in capitals may be a product's code too.
        if self.company and not re.fullmatch("[A-Z0-9]{1,6}", self.company):
            stem, full = (re.escape(name) for name in (stem_of(self.company), self.company.removesuffix(".")))
            # Without its legal form, the name may be the start of another company's.
            bare = rf"{stem}(?! (?!Aktie)[A-Z0-9])" if not re.fullmatch("[A-Z0-9]+", stem) else "(?!)"
            whole = full.replace(r"\.", r"\.?") if stem != full else rf"{stem} {LEGAL_FORM}"
            text = text.sub(
                rf"(?<![\w-])(?:{whole}|{bare})(?!\w|-(?!Aktie|[Ss]hare))(?:\.(?= [a-z(]|-))?", COMPANY
            )
        return text.flat()

    def written(self, label: str) -> list[Traced]:
        """The values of a label, as they were typed."""
        return [part.lines for part in self.parts if part.label == label]

    def labelled(self, *labels: str) -> list[Passage]:
        return [passage for passage in self.passages if passage.label in labels]

    def sentences(self, *, without: tuple[str, ...] = ()) -> Iterator[tuple[Traced, Passage]]:
        for passage in self.passages:
            if passage.label not in (*without, *QUIET):
                yield from ((sentence, passage) for sentence in passage.sentences)

    def find(self, pattern: str, *, without: tuple[str, ...] = ()) -> Iterator[tuple[re.Match[str], str]]:
        """Each match within a sentence, in any case, and the part where it stands."""
        for sentence, passage in self.sentences(without=without):
            yield from ((match, passage.where) for match in re.finditer(pattern, sentence, re.I))

    def says(self, pattern: str, *, without: tuple[str, ...] = ()) -> re.Match[str] | None:
        return next((match for match, _ in self.find(pattern, without=without)), None)
