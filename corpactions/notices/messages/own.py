"""Our own messages, whose narrative holds all the terms. It counts only if the coded fields agree with it."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from corpactions.calc.announcement import Announcement
from corpactions.documents.coded import narrative
from corpactions.documents.coded.layout import digits, layout_of
from corpactions.notices.findings import Findings
from corpactions.notices.ledger import Span
from corpactions.notices.messages.structure import NARRATIVE, Entry, Message, Price, Quantities, Security
from products.errors import Refusal

Fact = tuple[str | None, ...]


def terms_in_narrative(message: Message, findings: Findings, *, cancels: bool) -> dict[str, Any] | None:
    """None for anyone else's message, and for one of ours that has been changed, which gets a warning."""
    statements = _statements(message)
    if not statements or statements[0][0] != narrative.HEADING:
        return None
    content: dict[str, Any] = {}
    try:
        places = [(narrative.add_statement(content, statement), at) for statement, at in statements[1:]]
        content.pop(narrative.REMARKS, None)
        terms = Announcement.from_json(content)
        if set(_facts_in(message)) != set(_facts_of(terms, cancels)):
            raise Refusal("it disagrees with the message's coded fields")
    except Refusal as refusal:
        findings.warn(f"The narrative restates the terms, but is not read: {refusal.faults[0]}.")
        return None
    for field, at in places:
        findings.ledger.cite(field, at)
    if not terms.ex_date and not cancels:
        for field in ("last_cum_date", "ex_date"):
            findings.doubt(field, "is still to be announced")
    return {name: value for name, value in terms.to_json().items() if name not in narrative.LEFT_OUT}


def _statements(message: Message) -> list[tuple[str, Span]]:
    found: list[tuple[str, Span]] = []
    for entry in (entry for entry in message.all_entries() if entry.name == NARRATIVE):
        # Any run of white space, such as one from a mail program, stands for the one space that we wrote.
        for line in filter(None, (" ".join(line.split()) for line in str(entry.value).splitlines())):
            if line.startswith(narrative.CONTINUED) and found:
                begun, at = found.pop()
                found.append((begun + line.removeprefix(narrative.CONTINUED), at.through(entry.at)))
            else:
                found.append((line, entry.at))
    return found


def _facts_of(terms: Announcement, cancels: bool) -> Iterator[Fact]:
    """What we would have written into the coded fields."""
    layout = layout_of(terms)
    yield "CAEV", layout.event
    yield "XDTE", f"{terms.ex_date:%Y%m%d}" if terms.ex_date else "UKWN"
    yield "share", terms.isin
    for movement in () if cancels else layout.movements():
        if movement.security:
            yield "received" if movement.is_credit else "given", movement.security.isin
        if ratio := movement.ratio:
            yield ratio.qualifier, digits(ratio.new), digits(ratio.old)
        if amount := movement.amount:
            yield amount.qualifier, amount.currency, digits(amount.figure), "1"


def _facts_in(message: Message) -> Iterator[Fact]:
    yield "CAEV", message.event.code("CAEV")
    for block in (*message.event.walk(), message.rights, message.aside):
        for entry in block.entries:
            if isinstance(entry.value, Security):
                role = "share" if block is message.event else "given" if block.is_debit else "received"
                yield role, entry.value.isin
            elif entry.noun and entry.name != "NAME":
                yield _fact(entry)


def _fact(entry: Entry) -> Fact:
    name = "INDC" if entry.name == "MRKT" else entry.name  # one element holds both in XML
    if isinstance(value := entry.value, Quantities):
        return name, _plain(value.new), _plain(value.old)
    if isinstance(value, Price):
        return name, value.currency, _plain(value.figure), _plain(value.per)
    return name, str(value).replace("-", "")


def _plain(written: str) -> str:
    return digits(Decimal(written)) if re.fullmatch(r"[0-9]{1,30}(\.[0-9]{1,30})?", written) else written
