"""A correction of an action that has run, and its preview. Officers sign both as part of a revision."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NamedTuple, Self

from corpactions.calc.fields import jsonable, stored_decimal
from products.vocabulary import Choice


class CorrectionKind(Choice):
    LATE_FILE = "late_file"  # replaces positions or prices that a result used
    REDO = "redo"  # carries an action out again, with other terms or another close
    CATCH_UP = "catch_up"  # adjusts products that were missed
    NEW_VALUES = "new_values"  # settles again, at other fair values or a raised price
    BOOK_MARGIN = "book_margin"  # accepts an ex-day price that looked impossible
    LIFT_HALT = "lift_halt"
    LIFT_SUSPENSION = "lift_suspension"
    NO_CHANGE = "no_change"  # closes an alarm, or calls off a signed correction

    @property
    def what(self) -> str:
        """The kind as a verb phrase, to follow "a proposal to"."""
        return {
            CorrectionKind.LATE_FILE: "replace positions or prices",
            CorrectionKind.REDO: "redo the adjustment",
            CorrectionKind.CATCH_UP: "catch up a product",
            CorrectionKind.NEW_VALUES: "replace the fair values",
            CorrectionKind.BOOK_MARGIN: "book the margin that is held back",
            CorrectionKind.LIFT_HALT: "lift a halt",
            CorrectionKind.LIFT_SUSPENSION: "lift the suspension",
            CorrectionKind.NO_CHANGE: "leave it as it is",
        }[self]

    @property
    def is_decision(self) -> bool:
        """Whether it only resolves an alarm, a halt or a suspension, and needs no new figures."""
        return not self.changes_contracts and self not in (
            CorrectionKind.LATE_FILE,
            CorrectionKind.NEW_VALUES,
        )

    @property
    def changes_contracts(self) -> bool:
        """Whether it sets new strikes or sizes. If so it waits for the start of a trading day."""
        return self in (CorrectionKind.REDO, CorrectionKind.CATCH_UP)


class Difference(NamedTuple):
    """What a correction means for one member in one product."""

    member: str
    product: str
    long: int  # more contracts than the ledger had it carry through the adjustment
    short: int
    resized: int  # contracts whose strike or size is set anew
    amount: Decimal  # it receives this, or pays it where negative
    currency: str
    # What its futures' corrected prices add to their next variation margin. None if stored without it.
    next_margin: Decimal | None = Decimal(0)

    @classmethod
    def from_stored(cls, row: Sequence[Any]) -> Self:
        stored = cls(*row)
        margin = Decimal(row[-1]) if len(row) == len(cls._fields) else None
        return stored._replace(amount=Decimal(stored.amount), next_margin=margin)


class NewTerms(NamedTuple):
    """Series of one product that go from the same strike and size to the same new ones."""

    product: str
    old_strike: Decimal | None
    new_strike: Decimal | None
    old_size: Decimal
    new_size: Decimal


@dataclass(frozen=True)
class Preview:
    """What a correction would write to the ledger, as found by a trial run that was rolled back."""

    differences: tuple[Difference, ...] = ()
    new_terms: tuple[NewTerms, ...] = ()
    circulars: tuple[str, ...] = ()  # of the actions whose results it corrects
    r_factor: Decimal | None = None

    @classmethod
    def from_stored(cls, data: Mapping[str, Any]) -> Self:
        return cls(
            tuple(map(Difference.from_stored, data["differences"])),
            tuple(NewTerms(row[0], *map(stored_decimal, row[1:])) for row in data["new_terms"]),
            tuple(data["circulars"]),
            stored_decimal(data["r_factor"]),
        )

    @property
    def moves_next_margin(self) -> bool:
        return any(row.next_margin for row in self.differences)

    def agrees_with(self, trial: Self) -> bool:
        """Whether a new trial gives every figure that this preview holds."""
        if any(row.next_margin is None for row in self.differences):
            trial = replace(trial, differences=tuple(d._replace(next_margin=None) for d in trial.differences))
        return self == trial


@dataclass(frozen=True, kw_only=True)
class Correction:
    """What is to be corrected, and with which figures. Each kind uses only some of the fields."""

    kind: CorrectionKind
    products: tuple[str, ...] = ()
    close: Decimal | None = None  # of the original last cum day
    rates: Mapping[str, Decimal] = field(default_factory=dict)  # for products in another currency
    file: Mapping[str, Any] | None = None  # upload, name, kind, options, sha256 and first_date
    fair_value_table: int | None = None  # the id of the confirmed table that is to count
    preview: Preview = field(default_factory=Preview)

    @classmethod
    def from_stored(cls, data: Mapping[str, Any]) -> Self:
        return cls(
            kind=CorrectionKind(data["kind"]),
            products=tuple(data["products"]),
            close=stored_decimal(data["close"]),
            rates={currency: Decimal(rate) for currency, rate in data["rates"].items()},
            file=data["file"],
            fair_value_table=data.get("fair_value_table"),
            preview=Preview.from_stored(data["preview"]),
        )

    def to_json(self) -> dict[str, Any]:
        return jsonable(self)
