"""Refusals: bad input or a forbidden step, told in the user's words."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Fault:
    cause: str
    field: str = ""
    line: int | None = None
    source: str = ""

    def __str__(self) -> str:
        line = f"line {self.line}" if self.line else ""
        place = ", ".join(part for part in (self.source, line, self.field) if part)
        return f"{place}: {self.cause}" if place else self.cause


class LateFault(Fault):
    """A row that is sound, but would change what an adjustment rested on."""


class Refusal(Exception):
    """Nothing was done, for these reasons."""

    def __init__(self, *faults: Fault | str, field: str = "") -> None:
        self.faults = [Fault(fault, field) if isinstance(fault, str) else fault for fault in faults]
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class TooLate(Refusal):
    """A file was refused for lateness alone. It can be loaded as a signed correction."""


@contextmanager
def located(*, source: str = "", line: int | None = None, field: str = "") -> Iterator[None]:
    """Adds the place to a refusal from code that does not know it."""
    try:
        yield
    except Refusal as refusal:
        refusal.faults = [
            replace(f, source=f.source or source, line=f.line or line, field=f.field or field)
            for f in refusal.faults
        ]
        raise


class Faults(list[Fault]):
    """Gathers faults, so that the user learns of all of them at once."""

    def add(self, cause: str, field: str = "") -> None:
        self.append(Fault(cause, field))

    @contextmanager
    def caught(self, field: str = "") -> Iterator[None]:
        try:
            with located(field=field):
                yield
        except Refusal as refusal:
            self.extend(refusal.faults)

    def refuse(self) -> None:
        if self:
            raise Refusal(*self)
