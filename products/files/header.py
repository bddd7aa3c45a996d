"""Finds the header among a file's first rows, and tells the layout by it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from products.errors import Fault, Refusal
from products.files.blocks import Record
from products.files.cells import folded, text_of
from products.files.columns import Layout
from products.files.layouts import LAYOUTS
from products.files.limits import HEADER_WITHIN, MAX_COLUMNS


@dataclass(frozen=True)
class Header:
    layout: Layout
    line: int
    titles: Sequence[str]

    @cached_property
    def names(self) -> list[str]:
        """The layout's name for each title, or nothing."""
        columns = (self.layout.by_header.get(folded(title)) for title in self.titles)
        return [column.name if column else "" for column in columns]

    @property
    def missing(self) -> list[str]:
        return [name for name in self.layout.needed if name not in self.names]

    @property
    def unknown(self) -> list[str]:
        return [title for title, name in zip(self.titles, self.names, strict=True) if title and not name]

    @property
    def fit(self) -> tuple[bool, int]:
        return not self.missing, len(set(self.names) - {""})

    @property
    def other_kind(self) -> str:
        """A kind that fits better. Orders, for one, have every column that settlement prices have."""
        best = max((Header(layout, self.line, self.titles) for layout in LAYOUTS), key=lambda h: h.fit)
        is_better = not best.missing and best.fit > self.fit
        return best.layout.kind if is_better and best.layout.kind != self.layout.kind else ""

    def check(self) -> None:
        causes = [
            f"{self.names.count(name)} columns stand for {name}"
            for name in dict.fromkeys(self.names)
            if name and self.names.count(name) > 1
        ]
        if self.missing:
            causes.append(f"the header lacks {', '.join(self.missing)}")
        # A misspelt optional column would otherwise give every row the default.
        absent = {folded(c.name): c.name for c in self.layout.columns if c.name not in self.names}
        for title in self.unknown:
            if meant := get_close_matches(folded(title), absent, n=1, cutoff=0.8):
                causes.append(
                    f"the column {title[:40]!r} is unknown: rename it, to {absent[meant[0]]} if so meant"
                )
        if self.other_kind:
            causes = [f"this is the header of {self.other_kind}, not of {self.layout.kind}"]
        if causes:
            raise Refusal(*(Fault(cause, line=self.line) for cause in causes))


def best_header(kind: str, records: Iterable[Record]) -> Header | None:
    """The first row that has all that a layout needs, else the closest one, else another kind's header."""
    best = of_other_kind = None
    for line, cells in records:
        titles = [text_of(cell) for cell in cells[:MAX_COLUMNS]]
        while titles and not titles[-1]:
            titles.pop()
        header = max((Header(one, line, titles) for one in LAYOUTS if one.kind == kind), key=lambda h: h.fit)
        if not header.missing:
            return header
        if header.fit > (best.fit if best else (False, 1)):
            best = header
        elif not (best or of_other_kind) and len(titles) > 1 and header.other_kind:
            of_other_kind = header
    return best or of_other_kind


def no_header(kind: str) -> Refusal:
    layout = next(layout for layout in LAYOUTS if layout.kind == kind)
    names = ", ".join(column.name for column in layout.columns if not column.may_be_absent)
    return Refusal(f"has no header in its first {HEADER_WITHIN} lines: {kind} need the columns {names}")


def refuse_rows_above(header: Header, records: Iterable[Record]) -> None:
    """A title may stand above the header, but a row that sorting has moved there must not get lost."""
    for line, cells in records:
        filled = [text for cell in cells if (text := text_of(cell))]
        is_wide = len(filled) >= max(len(header.layout.needed) - 2, 4)
        if line < header.line and is_wide and sum(any(map(str.isdigit, text)) for text in filled) > 1:
            raise Refusal(Fault(f"this looks like a row, but the header is on line {header.line}", line=line))
