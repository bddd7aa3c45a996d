"""The signed terms as statements that a person can read and a program can take back, digit for digit.

    Kind: rights issue
    Terms/Subscription price: 200
    Successors (1)/Code: RBSG
    High priority

A line that goes on from the one before begins with "+". A character that the syntax lacks is "(U+00E9)".
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from corpactions.documents.coded.layout import Notification
from products.errors import Refusal

HEADING = "CONTRACT ADJUSTMENT AS SIGNED"
REMARKS = "note"
CONTINUED = "+"
# The message has a reference and a date of its own, and the desk's note is for the officers.
LEFT_OUT = ("event_reference", "circular", "date", "signed_by", "review_note")
ESCAPED = re.compile(r"\(U\+([0-9A-F]{4,5}|10[0-9A-F]{4})\)")
STEP = re.compile(r"([A-Za-z0-9 ]+?)(?: \(([0-9]{1,4})\))?")


def statements(notification: Notification) -> list[str]:
    content = {name: value for name, value in notification.terms.to_json().items() if name not in LEFT_OUT}
    first = {"company": content["company"], "kind": content["kind"].replace("_", " ")}
    first["terms"] = {name: value.replace("_", " ") for name, value in content["terms"].items()}
    return [HEADING, *_flattened(first | content | first | {REMARKS: notification.remarks})]


def _flattened(value: Any, label: str = "") -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, inner in value.items():
            words = key.replace("_", " ").replace("isin", "ISIN")
            yield from _flattened(inner, f"{label}/{words[0].upper()}{words[1:]}".removeprefix("/"))
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            yield from _flattened(inner, f"{label} ({number})")
    elif value:
        yield label if value is True else f"{label}: {value}"


def lines_of(statement: str, *, width: int, forbidden: str) -> list[str]:
    """`forbidden` is a pattern for one character. No line ends in a space, which transport may drop."""
    rest = re.sub(rf"\((?=U\+)|{forbidden}", lambda found: f"(U+{ord(found[0]):04X})", statement)
    lines = []
    while len(rest) > width:
        space = rest.rfind(" ", width // 2, width + 1)
        line = rest[: space if space > 0 else width].rstrip()
        lines.append(line)
        rest = CONTINUED + rest[len(line) :]
    return [*lines, rest]


def unescaped(text: str) -> str:
    return ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)


def add_statement(content: dict[str, Any], statement: str) -> str:
    """Puts what it says into an action's JSON, and returns the name of that field or term."""
    label, has_value, text = unescaped(statement).partition(": ")
    path: list[Any] = []
    for step in label.split("/"):
        if not (found := STEP.fullmatch(step)):
            raise Refusal(f"{label[:40]!r} is not the label of a term")
        path += [found[1].lower().replace(" ", "_"), *([int(found[2]) - 1] if found[2] else [])]
    value = text.replace(" ", "_") if path[0] in ("kind", "terms") else text
    _put(content, path, value if has_value else True)
    return str(path[-1] if path[0] == "terms" else path[0])


def _put(holder: Any, path: list[Any], value: object) -> None:
    step, *rest = path
    new = value if not rest else [] if isinstance(rest[0], int) else {}
    if isinstance(holder, list) and step == len(holder):
        holder.append(new)
    elif isinstance(holder, dict) and isinstance(step, str) and step not in holder:
        holder[step] = new
    elif not rest or not isinstance(holder, list | dict) or step not in _steps_in(holder):
        raise Refusal("a term is repeated, or out of order")
    if rest:
        _put(holder[step], rest, value)


def _steps_in(holder: list[Any] | dict[str, Any]) -> Any:
    return range(len(holder)) if isinstance(holder, list) else holder
