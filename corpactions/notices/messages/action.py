"""From a message to the action that it announces. Every rate, price and security is accounted for."""

import datetime as dt
from typing import Any

from corpactions.calc.fields import day, text
from corpactions.notices.findings import Findings
from corpactions.notices.messages.options import options_in_force
from corpactions.notices.messages.own import terms_in_narrative
from corpactions.notices.messages.structure import (
    FUNCTION,
    MORE_PAGES,
    NARRATIVE,
    NOT_YET_KNOWN,
    SECURITY,
    Block,
    Message,
)
from corpactions.notices.messages.terms import Terms
from products.errors import Refusal
from products.identifiers import valid_isin

EVENTS = {
    **dict.fromkeys(("RHDI", "RHTS", "EXRI", "PRIO"), "rights_issue"),
    **dict.fromkeys(("BONU", "DVSE"), "bonus_issue"),
    **dict.fromkeys(("CAPD", "DECR", "SHPR"), "capital_repayment"),
    **dict.fromkeys(("MRGR", "EXOF", "TEND"), "merger"),
    "SPLF": "split",
    "SPLR": "reverse_split",
    "DVCA": "special_dividend",
    "SOFF": "distribution",
    "CHAN": "isin_change",
    "DLST": "delisting",
}
FUNCTIONS = {
    **dict.fromkeys(("NEWM", "RMDR", "REPE", "ADDB"), "new"),
    **dict.fromkeys(("CANC", "WITH"), "cancel"),
    "REPL": "replace",
}
# What a person must know of a code, by its qualifier.
CAVEATS = {
    (
        "CAEV",
        "RHDI",
    ): "The ratio counts the rights that are handed out (RHDI). Check that one right buys one share.",
    (
        "CAEV",
        "EXRI",
    ): "An exercise (EXRI) is announced on the right. Check that ISIN and ratio are the share's.",
    ("CAEV", "DVSE"): "A stock dividend (DVSE) is read as a bonus issue. Check that it is to be adjusted.",
    ("CAEV", "SOFF"): "A spin-off (SOFF) is read as a distribution. Change the kind if it goes by basket.",
    ("CAEV", "DVCA"): "An ordinary dividend of the same ex date comes in a message of its own: add it.",
    ("CAEV", "SHPR"): "A dividend from share premium (SHPR) may be the ordinary one, which is not adjusted.",
    ("PROC", "PREU"): "The message is preliminary, and the event is not confirmed (PREU).",
    ("PROC", "PREC"): "The event is confirmed, but its details are not complete (PREC).",
    ("PROC", "COMU"): "The event is not confirmed (COMU).",
    ("PROC", "UCON"): "The event is not confirmed (UCON).",
    ("PROC", "INCO"): "The details are not complete (INCO).",
    ("ESTA", "SUAP"): "The event is subject to approval (SUAP).",
    ("ESTA", "LAPS"): "The offer has lapsed (LAPS): do not announce it, or withdraw its action.",
    ("ADDB", "CAPA"): "The message advises a payment (CAPA). Check whether its event is captured already.",
    (FUNCTION, "RMDR"): "The message is a reminder (RMDR). Check whether its event is captured already.",
    (
        FUNCTION,
        "REPE",
    ): "The message repeats an earlier one (REPE). Check whether its event is captured already.",
    (MORE_PAGES, "Y"): "The message is one page of several, so options may be missing.",
}
NO_REFERENCE = ("NONREF", "UKWN", "UNKNOWN")  # these would tie unrelated events together
SENT_IN_ERROR = "The sender takes back its own message. Check that the company has called the event off."
# What the intermediate securities of an RHDI are for.
RIGHTS, DIVIDEND_COUPONS = ("", "EXRI", "PRIO", "RHTS"), ("DVOP", "DRIP", "DVSC", "DVCA", "INTR")
# Taxes, fees, net rates, cash for fractions and oversubscription: none changes what a share is worth.
IRRELEVANT_RATES = {
    *("TAXR", "WITL", "WITF", "ATAX", "TAXC", "TAXB", "TXIN", "TXPR", "TXRC", "TRAX", "NRES", "FISC"),
    *("NETT", "CHAR", "SOFE", "ESOF", "CINL", "OSUB", "OVEP", "CAVA"),
}


def action_in(message: Message) -> dict[str, Any]:
    findings, event = Findings(message.text), message.event
    function = _function(event)
    if signed := terms_in_narrative(message, findings, cancels=function == "cancel"):
        return findings.conclude(_heading(event, findings) | signed | {"function": function})
    if not (kind := EVENTS.get(code := event.code("CAEV"))):
        raise Refusal(f"announces the event {code[:8] or 'with no code'}, for which no contract is adjusted")
    stated = {"function": function, "kind": kind, **_heading(event, findings)}
    if function == "cancel":  # it need not repeat the details
        if event.code(FUNCTION) == "CANC":
            findings.warn(SENT_IN_ERROR)
        return findings.conclude(stated | {"ex_date": _ex_date([event], findings)})
    _take_stock(message, findings)
    terms = Terms(message, options_in_force(event, kind, findings), findings)
    kind = _kind(message, kind, terms, findings)
    stated |= {"kind": kind, "ex_date": _ex_date(terms.blocks, findings), **terms.read(kind)}
    return findings.conclude(stated)


def _function(event: Block) -> str:
    code = event.code(FUNCTION) or "NEWM"
    if not (function := FUNCTIONS.get(code)):
        raise Refusal(f"has the function {code[:8]!r}, not that of a new, replaced or cancelled event")
    if function != "new" and "CAPA" in event.codes("ADDB"):
        raise Refusal(f"{function}s the advice of a payment (CAPA), and not the event")
    return function


def _heading(event: Block, findings: Findings) -> dict[str, Any]:
    def place(name: str) -> Any:
        return entry.at if (entry := event.first(name)) else None

    findings.ledger.cite("kind", place("CAEV"))
    findings.ledger.cite("function", place(FUNCTION))
    reference = None if event.code("CORP") in NO_REFERENCE else event.code("CORP")
    return {
        "event_reference": findings.cited("event_reference", text, reference, place("CORP")),
        "date": findings.cited("date", _day, event.code("PREP"), place("PREP")),
        "company": findings.cited("company", text, event.security.name, place(SECURITY)),
        "isin": findings.cited("isin", valid_isin, event.security.isin, place(SECURITY)),
    }


def _take_stock(message: Message, findings: Findings) -> None:
    """Enters all that the terms must account for, and passes on what the message says of itself."""
    for entry in message.all_entries():
        if entry.noun and entry.name not in IRRELEVANT_RATES:
            findings.ledger.enter(entry.noun, entry.at)
        elif entry.name == NARRATIVE and any(map(str.isalnum, str(entry.value))):
            findings.ledger.enter("narrative", entry.at)
    for entry in message.event.entries:
        if isinstance(entry.value, str) and (caveat := CAVEATS.get((entry.name, entry.value))):
            findings.warn(caveat)


def _kind(message: Message, kind: str, terms: Terms, findings: Findings) -> str:
    """The event code gives the family, and the movements the member of it."""
    event = message.event
    if (purpose := event.code("RHDI")[:8]) in DIVIDEND_COUPONS:
        raise Refusal(f"hands out coupons for a dividend (RHDI for {purpose}), which is not a rights issue")
    if purpose not in RIGHTS:
        findings.warn(
            f"Check the kind of event: the rights are for the event {purpose}, not for a subscription."
        )
    if kind == "special_dividend" and "SPEC" not in event.codes("DIVI"):
        raise Refusal("announces an ordinary dividend (DVCA without SPEC), which is never adjusted")
    if kind == "merger" and terms.pays_cash:
        return "mixed_offer" if terms.gives_shares else "cash_offer"
    if kind == "reverse_split" and terms.pays_cash:
        return "capital_repayment"
    if kind == "isin_change" and not terms.others:
        if not event.first("NAME") and not message.aside.first("NAME"):
            raise Refusal("announces a change (CHAN) that names neither a new ISIN nor a new name")
        return "name_change"
    return kind


def _ex_date(blocks: list[Block], findings: Findings) -> dt.date | None:
    entries = [entry for block in blocks for entry in block.named("XDTE")]
    if not entries and (entries := [entry for block in blocks for entry in block.named("EFFD")]):
        findings.warn("The ex date was not found: the effective date is read in its place.")
    for entry in entries:
        if entry.value in NOT_YET_KNOWN:
            findings.doubt("ex_date", f"is not known yet: {findings.ledger.quote(entry.at)}", entry.at)
        else:
            findings.read("ex_date", _day, entry.value, at=entry.at)
    return findings.settled("ex_date")


def _day(written: str) -> dt.date:
    digits = written.replace("-", "")
    return day(f"{digits[:4]}-{digits[4:6]}-{digits[6:8]}")
