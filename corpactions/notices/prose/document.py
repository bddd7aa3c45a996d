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
from corpactions.notices.prose.numerals import with_digits
from corpactions.notices.prose.tidying import flat

# Stands for the company's name, which may hold any word or number.
COMPANY = "Ⓒ"
PLACES = {"summary": "the summary", "procedure": "the procedure", "result": "the result"}
ASIDE = ("procedure", "result", "rule_reference", "contact", "audience")  # no terms are stated there
SILENT = ("recipients", "signed_by", "footer")
ABBREVIATION = (
    r"\b(?:[A-Za-z]|No|Nr|Inc|Corp|Co|Ltd|Dr|St|bzw|ca|approx|incl|inkl|vs|[Tt]el"
    r"|[0-9]{1,2}(?=\. [A-Z][a-z]+ @))"
)
LONGEST_SENTENCE = 1500


@dataclass(frozen=True)
class Passage:
    label: str
    text: str

    @property
    def where(self) -> str:
        return PLACES.get(self.label, BODY)

    @cached_property
    def sentences(self) -> list[str]:
        guarded = re.sub(
            rf"({ABBREVIATION})\. (?!(?:The|Die|Der|Das|As|Ex|This|For|Für)\b)", "\\1.\0", self.text
        )
        sentences = (s.replace("\0", " ") for s in re.split(r"(?<=[.!]) (?![a-zäöü])| • ", guarded))
        return [s[at : at + LONGEST_SENTENCE] for s in sentences for at in range(0, len(s), LONGEST_SENTENCE)]


class Document:
    def __init__(self, parts: list[Part], language: str, company: str | None) -> None:
        self.parts = parts
        self.company = company
        self.text = flat(" ".join(part.lines for part in parts if part.label != "footer"))
        spelling = Spelling(self.text, language)
        self.passages = [
            Passage(part.label, with_digits(spelling.marked(with_dates_marked(self._masked(part)))))
            for part in parts
            if part.label not in SILENT
        ]

    def _masked(self, part: Part) -> str:
        text = re.sub(rf"(?i:e ?u ?r ?e ?x ){CIRCULAR}|[@¤?]", "", flat(part.lines))
        # A name in capitals may be a product's code too.
        if self.company and not re.fullmatch("[A-Z0-9]{1,6}", self.company):
            name = re.escape(self.company.removesuffix("."))
            text = re.sub(rf"(?<!\w){name}(?!\w)(?:\.(?= [a-z(]))?", COMPANY, text)
        return flat(text)

    def written(self, label: str) -> list[str]:
        """The values of a label, as they were typed."""
        return [part.lines for part in self.parts if part.label == label]

    def labelled(self, *labels: str) -> list[Passage]:
        return [passage for passage in self.passages if passage.label in labels]

    def sentences(self, *, without: tuple[str, ...] = ()) -> Iterator[tuple[str, Passage]]:
        for passage in self.passages:
            if passage.label not in without:
                yield from ((sentence, passage) for sentence in passage.sentences)

    def find(self, pattern: str, *, without: tuple[str, ...] = ()) -> Iterator[tuple[re.Match[str], str]]:
        """Each match within a sentence, in any case, and the place where it stands."""
        for sentence, passage in self.sentences(without=without):
            yield from ((match, passage.where) for match in re.finditer(pattern, sentence, re.I))
