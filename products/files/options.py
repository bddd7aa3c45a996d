"""What the person who loads a file can say about it."""

import datetime
from dataclasses import dataclass

from products.errors import Refusal
from products.files.dates import DATE_ORDERS
from products.files.numbers import DECIMAL_MARKS


@dataclass(frozen=True)
class Options:
    # These three stand in for a column that the file lacks, and must agree with one that it has.
    date: datetime.date | str | None = None
    member: str = ""
    account: str = ""
    complete: bool = False
    decimal_mark: str = ""
    date_order: str = ""
    encoding: str = ""
    sheet: str = ""
    snapshot: bool = False

    def __post_init__(self) -> None:
        for name, known in (("decimal_mark", DECIMAL_MARKS), ("date_order", DATE_ORDERS)):
            if (value := getattr(self, name)) and value not in known:
                raise Refusal(f"must be one of {', '.join(known)}, not {value!r}", field=flag(name))
        if self.snapshot and (self.member or self.account):
            raise Refusal("is the whole book, so it goes without --member and --account", field="--snapshot")


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")
