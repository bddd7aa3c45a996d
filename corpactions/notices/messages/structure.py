"""A message as the standards lay it out: an event, its options, and the movements of each option.

Both syntaxes are put into the words of ISO 15022, so an entry's name is a qualifier such as XDTE.
Figures are as written, with a point for the decimal mark.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from corpactions.notices.ledger import Span

# The entries that are no qualifiers.
FUNCTION, SECURITY, NARRATIVE, MORE_PAGES = "function", "security", "narrative", "more pages"
NOT_YET_KNOWN = ("UKWN", "OPEN", "ONGO", "TBSP", "UNSP")


class Security(NamedTuple):
    isin: str | None
    name: str | None


class Quantities(NamedTuple):
    """So many received for so many held."""

    new: str
    old: str


class Price(NamedTuple):
    currency: str
    figure: str
    per: str = "1"  # the number of shares that it is for
    part: str | None = None  # the rate type, such as TXBL, where it is one part of a payment
    is_indicative: bool = False


@dataclass(frozen=True)
class Entry:
    """One field. A rate or price in a form that cannot be a term, such as a percentage, has no value."""

    name: str
    value: str | Security | Quantities | Price | None
    at: Span
    noun: str | None = None  # "ratio", "price" and so on, where the reader must account for it


@dataclass(eq=False)
class Block:
    """The event, an option or a movement."""

    entries: list[Entry] = field(default_factory=list)
    parts: list["Block"] = field(default_factory=list)  # an event's options, or an option's movements
    is_cash: bool = False

    def named(self, *names: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.name in names]

    def first(self, name: str) -> Entry | None:
        return next(iter(self.named(name)), None)

    def codes(self, name: str) -> list[str]:
        return [entry.value for entry in self.named(name) if isinstance(entry.value, str)]

    def code(self, name: str) -> str:
        return next(iter(self.codes(name)), "")

    @property
    def security(self) -> Security:
        entry = self.first(SECURITY)
        return entry.value if entry and isinstance(entry.value, Security) else Security(None, None)

    @property
    def is_debit(self) -> bool:
        return self.code("CRDB") in ("DEBT", "DBIT")

    def walk(self) -> Iterator["Block"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def all_entries(self) -> list[Entry]:
        return [entry for block in self.walk() for entry in block.entries]


@dataclass
class Message:
    text: str
    event: Block = field(default_factory=Block)  # its security is the share
    rights: Block = field(default_factory=Block)  # the intermediate security
    aside: Block = field(default_factory=Block)  # what stands where the standard has no terms

    def all_entries(self) -> list[Entry]:
        return [*self.event.all_entries(), *self.rights.entries, *self.aside.entries]
