"""Decides, column by column, which mark is the decimal one and in which order dates are written."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from products.errors import Fault, Refusal
from products.figures import plain
from products.files.blocks import Block
from products.files.cells import Cell, Convention, Day, Number, text_of
from products.files.dates import DATE_ORDERS
from products.files.numbers import COMMA, DECIMAL_MARKS, POINT
from products.files.options import Options, flag

REMEMBERED_CELLS = 20_000


@dataclass(frozen=True)
class Example:
    line: int
    text: str
    readings: Mapping[Convention, Any]


@dataclass
class Evidence:
    """What the cells of one column show."""

    name: str
    type: Day | Number
    possible: set[Convention]
    proof: Example | None = None  # the cell that last narrowed what is possible
    contradiction: Example | None = None
    # Cells with several meanings: one for each way in which they differ.
    doubts: dict[object, Example] = field(default_factory=dict)
    has_bare_digits: bool = False

    def weigh(self, line: int, cell: Cell) -> None:
        if not (readings := self.type.readings(cell)):
            return
        example = Example(line, text_of(cell), readings)
        self.has_bare_digits |= example.text.lstrip("-").isdigit()
        if self.possible.isdisjoint(readings):
            self.contradiction = self.contradiction or example
        elif not self.possible <= readings.keys():
            self.possible &= readings.keys()
            self.proof = example
        values = list(readings.values())
        if len(set(values)) > 1:
            way = (*readings, *map(values.index, values), "," in example.text, example.text.endswith("000"))
            self.doubts.setdefault(way, example)

    def decide(self, *, is_comma_separated: bool, marks_shown: set[Convention]) -> Convention:
        if self.contradiction and self.proof:
            cause = f"{self.contradiction.text!r} is written another way than {self.proof.text!r}"
            raise self._refusal(self.contradiction, f"{cause} on line {self.proof.line}: keep to one")
        doubts = [d for d in self.doubts.values() if len({d.readings[c] for c in self.possible}) > 1]
        if not doubts:
            return min(self.possible)
        marks = {self._likely_mark(doubt, is_comma_separated) for doubt in doubts}
        if len(marks) == 1 and (mark := marks.pop()) and marks_shown <= {mark}:
            return mark
        doubt = doubts[0]
        meanings = (
            f"{value if isinstance(self.type, Day) else plain(value)} ({flag(self.type.option)} {convention})"
            for convention, value in doubt.readings.items()
            if convention in self.possible
        )
        raise self._refusal(doubt, f"{doubt.text!r} is ambiguous: it could be {' or '.join(meanings)}")

    def _likely_mark(self, doubt: Example, is_comma_separated: bool) -> Convention:
        """For 1,250 or 1.250, where no other cell of the column settles it."""
        if isinstance(self.type, Day):
            return ""
        has_point, is_round = "." in doubt.text, doubt.text.endswith("000")
        if has_point and is_comma_separated:  # our own format
            is_suspect = not self.type.places or (is_round and self.type.is_often_thousands)
            return "" if is_suspect else POINT
        if not self.type.places and (self.has_bare_digits or not is_round):  # contracts come whole
            return COMMA if has_point else POINT
        return ""

    def _refusal(self, example: Example, cause: str) -> Refusal:
        return Refusal(Fault(cause, self.name, example.line))


def decide_conventions(
    columns: Mapping[int, tuple[str, Day | Number]],
    blocks: Iterable[Block],
    options: Options,
    *,
    is_comma_separated: bool,
) -> tuple[dict[int, Convention], list[Fault]]:
    """The convention for each of these places in a row, and a fault for each place that has none."""
    decided = {
        place: said for place, (_, type_) in columns.items() if (said := getattr(options, type_.option))
    }
    undecided = {
        place: Evidence(name, type_, set(DATE_ORDERS if isinstance(type_, Day) else DECIMAL_MARKS))
        for place, (name, type_) in columns.items()
        if place not in decided
    }
    _survey(undecided, blocks)
    shown = {
        mark for e in undecided.values() if e.proof and isinstance(e.type, Number) for mark in e.possible
    }
    faults = []
    for place, evidence in undecided.items():
        try:
            decided[place] = evidence.decide(is_comma_separated=is_comma_separated, marks_shown=shown)
        except Refusal as refusal:
            faults += refusal.faults
    return decided, faults


def _survey(columns: Mapping[int, Evidence], blocks: Iterable[Block]) -> None:
    watched = [(place, evidence, set[Cell]()) for place, evidence in columns.items()]
    for block in blocks:
        for place, evidence, seen in watched:
            if not seen.issuperset(cells := block.columns[place]):
                if len(seen) >= REMEMBERED_CELLS:
                    seen.clear()
                for line, cell in zip(block.lines, cells, strict=True):
                    if cell not in seen:
                        seen.add(cell)
                        evidence.weigh(line, cell)
