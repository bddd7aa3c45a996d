"""SWIFT MT564, with or without its envelope."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from corpactions.notices.ledger import Span
from corpactions.notices.limits import MAX_ELEMENTS
from corpactions.notices.messages.action import action_in
from corpactions.notices.messages.structure import (
    FUNCTION,
    MORE_PAGES,
    NARRATIVE,
    NOT_YET_KNOWN,
    SECURITY,
    Block,
    Entry,
    Message,
    Price,
    Quantities,
    Security,
)
from products.errors import Refusal

TAG_ON_ITS_LINE = re.compile(r"(?:^[ \t]*|(?<=\{4:))(:([0-9]{2}[A-Z]):)", re.M)
TAG_ANYWHERE = re.compile(r"(?:^|(?<=\s)|(?<=\{4:))(:([0-9]{2}[A-Z]):)")
DEEPEST = 10
OF_THE_EVENT = ("GENL", "USECU", "CADETL")
# Other messages and events, the holder's own balances, and the share's attributes.
IRRELEVANT = {"LINK", "ACCTINFO", "FIA", "REVR"}
AMOUNT = r"(?P<currency>[A-Z]{3})(?P<figure>[0-9][^/]*)"
STATUS = r"(?:/(?P<status>ACTU|INDI))?"
PRICES = {
    "90B": rf"ACTU/{AMOUNT}",
    "90F": rf"ACTU/{AMOUNT}/UNIT/(?P<per>[^/]+)",
    "92F": AMOUNT,
    "92H": rf"{AMOUNT}{STATUS}",
    "92J": rf"(?P<part>[A-Z0-9]{{4}})/{AMOUNT}{STATUS}",
    "92M": rf"{AMOUNT}/(?P<per>[^/]+)",
}


class Field(NamedTuple):
    tag: str
    value: str
    at: Span


def recognises(content: str) -> bool:
    return content.lstrip().startswith("{1:") or ":16R:GENL" in content[:1000]


def read(content: str) -> dict[str, Any]:
    if (kind := re.search(r"\{2:[IO]([0-9]{3})", content[:300])) and kind[1] != "564":
        raise Refusal(f"is an MT{kind[1]}: only an MT564 announces a corporate action")
    if content.count(":16R:GENL") > 1:
        raise Refusal("holds more than one message: read them one at a time")
    message = _message(content)
    if not message.event.code("CAEV"):
        raise Refusal("is not a whole MT564: it has no event code (22F::CAEV)")
    return action_in(message)


def _fields(content: str) -> Iterator[Field]:
    """A tag begins a line, so a narrative may quote one. Only a text without lines is cut anywhere."""
    end = content.rfind("-}") if "-}" in content else len(content.rstrip().removesuffix("-"))
    has_lines = re.search(r"\n[ \t]*:16S:GENL", content)
    tags = list((TAG_ON_ITS_LINE if has_lines else TAG_ANYWHERE).finditer(content, 0, end))
    if len(tags) >= MAX_ELEMENTS:
        raise Refusal(f"is too long for a notice: the limit is {MAX_ELEMENTS:,} fields")
    for tag, stop in zip(tags, [*(tag.start() for tag in tags[1:]), end], strict=False):
        value = content[tag.end() : stop].rstrip()
        yield Field(tag[2], value.lstrip(), Span(tag.start(1), tag.end() + len(value)))


def _message(content: str) -> Message:
    message = Message(content)
    opened: list[tuple[str, Block]] = []
    for field in _fields(content):
        if field.tag == "16R" and len(opened) < DEEPEST:
            opened.append((field.value, _block(message, field.value, opened[-1][1] if opened else None)))
        elif field.tag not in ("16R", "16S"):
            (opened[-1][1] if opened else message.aside).entries.append(_entry(field))
        elif field.tag == "16R" or not opened or opened.pop()[0] != field.value:
            raise Refusal(f"is not a whole MT564: the sequence {field.value[:16]!r} is out of place")
    if opened:
        raise Refusal(f"is not a whole MT564: it ends within the sequence {opened[-1][0][:16]!r}")
    return message


def _block(message: Message, sequence: str, parent: Block | None) -> Block:
    if sequence in IRRELEVANT:
        return Block()
    if parent is None and sequence in OF_THE_EVENT:
        return message.event
    if sequence == "INTSEC":
        return message.rights
    if sequence == "CAOPTN":
        parent = message.event
    elif sequence not in ("SECMOVE", "CASHMOVE") or parent not in message.event.parts[-1:]:
        return message.aside
    parent.parts.append(block := Block(is_cash=sequence == "CASHMOVE"))
    return block


def _entry(field: Field) -> Entry:
    tag, at = field.tag, field.at
    if tag == "23G":
        return Entry(FUNCTION, field.value[:4], at)
    if tag == "28E":
        return Entry(MORE_PAGES, "N" if field.value.endswith("ONLY") else "Y", at)
    if tag == "35B":
        return Entry(SECURITY, _security(field.value), at, "security")
    qualifier, _, rest = field.value.removeprefix(":").partition("/")
    value = rest.partition("/")[2]  # after the scheme
    if tag.startswith("70"):
        return Entry("NAME", value, at, "name") if qualifier == "NAME" else Entry(NARRATIVE, value, at)
    if tag == "92D":
        new, _, old = value.partition("/")
        return Entry(qualifier, Quantities(_figure(new), _figure(old)), at, "ratio")
    if tag.startswith(("90", "92")):
        return Entry(qualifier, _price(tag, value), at, "price" if tag.startswith("90") else "rate")
    return Entry(qualifier, value, at, "ex date" if qualifier == "XDTE" else None)


def _price(tag: str, value: str) -> Price | str | None:
    if value in NOT_YET_KNOWN:
        return value
    if not (found := re.fullmatch(PRICES.get(tag, "(?!)"), value)):
        return None
    parts = found.groupdict()
    figure, per = _figure(found["figure"]), _figure(parts.get("per", "1"))
    return Price(found["currency"], figure, per, parts.get("part"), parts.get("status") == "INDI")


def _security(value: str) -> Security:
    isin = re.match(r"ISIN ?(\S*)", value)
    lines = (line.strip() for line in value[isin.end() if isin else 0 :].splitlines())
    return Security(
        isin[1] if isin else None, next((line for line in lines if line and line[0] != "/"), None)
    )


def _figure(written: str) -> str:
    """SWIFT's only mark is the decimal comma. A point might be a thousands mark, and so must not pass."""
    return written.replace(",", ".").removesuffix(".") if "." not in written else f"{written} (no comma)"
