"""SWIFT MT564, with or without its envelope."""

import re
from typing import Any, NamedTuple

from corpactions.notices.coded import Coded, Pair
from corpactions.notices.limits import MOST_ELEMENTS
from products.errors import Refusal

TAG = re.compile(r"(?:^|(?<=\s)|(?<=\{4:)):([0-9]{2}[A-Z]):")
DEEPEST = 10


class Field(NamedTuple):
    sequences: tuple[str, ...]  # those that it stands in, the outermost first
    tag: str
    value: str


def recognises(content: str) -> bool:
    return content.lstrip().startswith("{1:") or ":16R:GENL" in content[:1000]


def read(content: str) -> dict[str, Any]:
    if (kind := re.search(r"\{2:[IO]([0-9]{3})", content[:300])) and kind[1] != "564":
        raise Refusal(f"is an MT{kind[1]}: only an MT564 announces a corporate action")
    if content.count(":16R:GENL") > 1:
        raise Refusal("holds more than one message: read them one at a time")
    fields = _fields(content)

    def qualified(tag: str, *qualifiers: str) -> list[str]:
        """The values of the tag's options, without qualifier and scheme."""
        found = (f.value.split("/", 2) for f in fields if f.tag.startswith(tag))
        return [parts[2] for parts in found if len(parts) == 3 and parts[0].removeprefix(":") in qualifiers]

    def first(tag: str, qualifier: str) -> str | None:
        return next(iter(qualified(tag, qualifier)), None)

    def ratios(qualifier: str) -> list[Pair]:
        parts = (value.partition("/") for value in qualified("92D", qualifier))
        return [(_figure(new), _figure(old)) for new, _, old in parts]

    def amounts(values: list[str]) -> list[Pair]:
        found = (re.search(r"(?:^|/)([A-Z]{3})([0-9][^/]*)", value) for value in values)
        return [(amount[1], _figure(amount[2])) for amount in found if amount]

    if not (event := first("22F", "CAEV")):
        raise Refusal("is not a whole MT564: it has no event code (22F::CAEV)")
    isin, company = next((_security(f.value) for f in fields if f.tag == "35B"), (None, None))
    moved = (_security(f.value) for f in fields if f.tag == "35B" and "SECMOVE" in f.sequences)
    return Coded(
        event=event,
        function=next((f.value[:4] for f in fields if f.tag == "23G"), ""),
        reference=next((value for value in qualified("20C", "CORP") if value != "NONREF"), None),
        isin=isin,
        company=company,
        prepared=first("98", "PREP"),
        is_special="SPEC" in qualified("22F", "DIVI"),
        ex_dates=qualified("98", "XDTE"),
        effective_dates=qualified("98", "EFFD"),
        additional=ratios("ADEX"),
        new_for_old=ratios("NEWO"),
        rights_for_held=ratios("RTUN"),
        prices=amounts(qualified("90", "PRPP")),
        payouts=amounts(qualified("92", "GRSS") + qualified("90", "OFFR")),
        new_name=first("70", "NAME"),
        credited={new_isin: name for new_isin, name in moved if new_isin},
    ).to_json()


def _fields(content: str) -> list[Field]:
    _, *parts = TAG.split(content.partition("-}")[0], maxsplit=MOST_ELEMENTS)
    if len(parts) >= 2 * MOST_ELEMENTS:
        raise Refusal(f"is too long for a notice: the limit is {MOST_ELEMENTS:,} fields")
    fields, sequences = [], list[str]()
    for tag, value in zip(parts[::2], map(str.strip, parts[1::2]), strict=True):
        if tag == "16R" and len(sequences) < DEEPEST:
            sequences.append(value)
        elif tag in ("16R", "16S") and (not sequences or sequences.pop() != value):
            raise Refusal(f"is not a whole MT564: the sequence {value[:16]!r} is out of place")
        fields.append(Field(tuple(sequences), tag, value))
    if sequences:
        raise Refusal(f"is not a whole MT564: it ends within the sequence {sequences[-1][:16]!r}")
    return fields


def _security(value: str) -> tuple[str | None, str | None]:
    isin = re.match(r"ISIN ?(\S*)", value)
    lines = (line.strip() for line in value[isin.end() if isin else 0 :].splitlines())
    return isin[1] if isin else None, next((line for line in lines if line and line[0] != "/"), None)


def _figure(written: str) -> str:
    """SWIFT's only mark is the decimal comma. A point might be a thousands mark, and so must not pass."""
    return written.replace(",", ".").removesuffix(".") if "." not in written else f"{written} (no comma)"
