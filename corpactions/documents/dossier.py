"""The zip archive in which an auditor gets everything on record about one action."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile


@dataclass(frozen=True, kw_only=True)
class Dossier:
    """The archive's contents, each with its name. The iterables may be lazy, so write it only once."""

    records: Mapping[str, list[dict[str, Any]]]  # the rows of each table
    sources: Iterable[tuple[str, bytes]]  # notices, as they arrived
    circulars: Iterable[tuple[str, bytes]]  # as PDF
    ledger: Iterable[tuple[str, Iterable[str]]]  # as CSV, in chunks

    def write_zip(self, target: IO[bytes]) -> None:
        with ZipFile(target, "w", ZIP_DEFLATED) as archive:
            for name, rows in self.records.items():
                archive.writestr(
                    f"{name}.json", json.dumps(rows, indent=2, ensure_ascii=False, default=_text)
                )
            for name, data in self.sources:  # the sender chose this name
                archive.writestr(f"sources/{re.sub(r'[^A-Za-z0-9._-]', '_', name)}", data)
            for name, data in self.circulars:
                archive.writestr(f"circulars/{name}", data)
            for name, chunks in self.ledger:
                with archive.open(f"{name}.csv", "w", force_zip64=True) as file:
                    for chunk in chunks:
                        file.write(chunk.encode())


def _text(value: Any) -> str:
    """A date, time or decimal, which JSON has no type for."""
    return str(value.isoformat()) if hasattr(value, "isoformat") else f"{value:f}"
