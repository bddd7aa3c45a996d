"""An action in JSON. What it leaves out is a warning, and what it gets wrong is refused."""

import json
import re
from collections.abc import Callable
from typing import Any

from corpactions.calc.announcement import ABOUT_THE_NOTICE, Announcement, circular_number
from corpactions.calc.events import event_kind
from corpactions.calc.fields import JSON, Fields, each, text
from corpactions.notices.findings import Findings
from corpactions.notices.ledger import Span
from corpactions.notices.limits import MAX_CHARACTERS
from corpactions.notices.notice import BLANK
from products.errors import Faults, Refusal

FUNCTIONS = ("new", "replace", "cancel", "reverse")
MEMBER = re.compile(r'"(\w{1,40})"\s*:\s*(?:"(?:[^"\\]|\\.)*"|\[[^][{}]*\]|[\w.+-]*)')


def recognises(content: str) -> bool:
    return content.lstrip().startswith(("{", "["))


def read(content: str) -> dict[str, Any]:
    data = _parsed(content)
    given = Fields(data)
    about = {
        "language": given.optional("language", _one_of("en", "de")),
        "function": given.optional("function", _one_of(*FUNCTIONS), "new"),
        "amends": given.optional("amends", circular_number),
    }
    findings = Findings(content)
    _cite(findings, content)
    findings.warnings += given.optional("warnings", each(lambda value: text(value, 5000), "warnings"), ())
    # In a reading that we printed, null only says that no date was found.
    if data.get("ex_date", "") is None and not data.get("last_cum_date") and "warnings" not in data:
        data["dates_to_follow"] = True
        findings.warn("The ex date is null, and is read as still to follow.")
    try:
        action = Announcement.from_json(data).to_json()
    except Refusal as refusal:
        faults = refusal.faults + _faults_of_terms(data)
        given.faults += [fault for fault in dict.fromkeys(faults) if not _is_a_gap(fault.cause)]
        given.faults.refuse()
        action = {k: v for k, v in data.items() if k in BLANK and k not in ABOUT_THE_NOTICE and v is not None}
    given.faults.refuse()
    return findings.conclude(action | about)


def _cite(findings: Findings, content: str) -> None:
    """A field's place is its first key: the `sources` of an earlier reading come after the fields."""
    for member in MEMBER.finditer(content[:MAX_CHARACTERS]):
        is_of_successor = content.rfind("[", 0, member.start()) > content.rfind("]", 0, member.start())
        if not is_of_successor and not findings.ledger.places(member[1]):
            findings.ledger.cite(member[1], Span(*member.span()))


def _parsed(content: str) -> dict[str, Any]:
    try:
        data = JSON.decode(content)
    except json.JSONDecodeError as error:
        raise Refusal(f"is not valid JSON: {error.msg} (line {error.lineno}, column {error.colno})") from None
    except (RecursionError, ArithmeticError):
        raise Refusal("is not a notice: its JSON is nested too deeply, or holds an absurd number") from None
    if not isinstance(data, dict) or not data.keys() & {"kind", "isin", "event_reference", "amends"}:
        raise Refusal("is not a notice: a JSON notice is one object, with a kind, an ISIN and terms")
    return data


def _one_of(*choices: str) -> Callable[[object], str]:
    def read_choice(value: object) -> str:
        if value not in choices:
            raise Refusal(f"{str(value)[:40]!r} is not one of {', '.join(choices)}")
        return str(value)

    return read_choice


def _faults_of_terms(data: dict[str, Any]) -> Faults:
    """An announcement looks at its terms only once it has a kind and a currency."""
    faults = Faults()
    with faults.caught("terms"):
        if (terms := data.get("terms")) is not None and data.get("kind"):
            event_kind(data["kind"]).from_json(terms)
        elif terms not in (None, {}):
            raise Refusal("must be given, for the terms to have a meaning", field="kind")
    return faults


def _is_a_gap(cause: str) -> bool:
    return cause.partition(":")[0] == "is missing"
