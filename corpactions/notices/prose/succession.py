"""The contracts that succeed the adjusted ones, and those that end with none."""

import datetime as dt
import re
from typing import Any

from corpactions.calc.announcement import contract_size
from corpactions.notices.findings import Findings
from corpactions.notices.prose.amounts import NUMBER, figure_of
from corpactions.notices.prose.codes import CODE, ISIN, LIST, codes_in
from corpactions.notices.prose.dates import DATE, date_of
from corpactions.notices.prose.document import Document
from corpactions.notices.prose.traced import Traced, at, traced
from products.identifiers import valid_isin

NEW_CONTRACT = (
    r"\b(?:new|successor|neue[rn]?) (?:(?!underlying|of |shares?|series|aktien? )[\w-]+ ){0,4}?[\w-]*"
    r"(?:contracts?|futures?|kontrakte?s?)\b(?! ?size)"
)
NEW_CODE = rf"(?:code|kürzel|product id|symbol)s?:? \(?\"?({LIST})"
SIZE = (
    rf"(?:contract size|standard size|kontraktgr(?:öß|öss|oess)e)(?: of| von| will be| is"
    rf"| beträgt)?:? ({NUMBER})"
)
NO_SUCCESSOR = (
    rf"(?:\bno|\bnot (?:\w+ )?a|\bkein\w*) {NEW_CONTRACT}|\bno successor|kein\w* nachfolge"
    rf"|{NEW_CONTRACT}.{{0,80}} (?:not be introduced|nicht eingeführt)"
)
CONDITION = r"\b(?:should|if|in case|sollten?|falls|sofern|wenn)\b"
ENDS = (
    r"\bhalt\b|discontinued|ausgesetzt|eingestellt|original contract|ursprünglichen"
    r"|takes? over from|replaces?\b"
)
WHEN = rf"({DATE}|(?:the |dem )?ex[- ](?:date|day|tag))"
FIRST_DAY = (
    r"(?:(?:start|begin\w*) (?:of|des) (?:trading|handels)|handels(?:beginn|start)"
    r"|first (?:trading day|day of trading)|erste\w* handelstag|trading (?:\S+ ){0,6}?(?:start|begin"
    r"|commence)s?|handel (?:\S+ ){0,6}?(?:beginnt|startet)"
    rf"|available for trading|tradable|introduction date|date of introduction)(?: \w+){{0,5}}? {WHEN}"
    rf"|introduced (?:on|as of|from|with effect from) {WHEN}|\b(?:am|zum"
    rf"|ab) {WHEN}[^@]* (?:eingeführt|handelbar)"
    rf"|^on {WHEN}[^@]* will be introduced"
)
FUTURES_ROW = rf"(?i:single\s+stock\s+futures?\s+contracts?|futures-kontrakte?\s+auf\s+aktien)\b:?\s+({CODE})"


def succession_of(
    document: Document, findings: Findings, products: list[str], ex_date: dt.date | None
) -> dict[str, Any]:
    sentences = [sentence for sentence, _ in document.sentences(without=("result", "products"))]
    first = next(
        (n for n, s in enumerate(sentences) if re.search(f"{NEW_CONTRACT}|{NO_SUCCESSOR}", s, re.I)), None
    )
    if first is None:
        return {}
    sentences = sentences[first:]
    ending = [sentence for sentence in sentences if re.search(ENDS, sentence, re.I)]
    ended = [code for sentence in ending for code in codes_in(sentence) if code in products]
    old = list(dict.fromkeys(map(str, ended)))
    old = old or (products if len(products) == 1 else re.findall(FUTURES_ROW, document.text))
    codes = [code for match in _matches(NEW_CODE, sentences) for code in codes_in(traced(match, 1))]
    if new := [code for code in codes if code not in products]:
        findings.ledger.cite("successors", *(code.place() for code in new))
        findings.ledger.account_for(*(at(match) for match in _matches(CODE, sentences) if match[0] in new))
        return {
            "successors": _successors(findings, sentences, old, list(dict.fromkeys(map(str, new))), ex_date)
        }
    if none := _matches(NO_SUCCESSOR, [s for s in sentences if not re.search(CONDITION, s, re.I)]):
        if not (ending and old):
            findings.warn("No successor is introduced, but which product winds down was not found.")
        findings.ledger.cite(
            "wind_down", findings.ledger.phrase(at(none[0])), *(code.place() for code in ended)
        )
        return {"wind_down": old if ending else []}
    findings.warn("The notice speaks of a successor, but no product code was found for it.")
    return {}


def _matches(pattern: str, sentences: list[Traced]) -> list[re.Match[str]]:
    return [match for sentence in sentences for match in re.finditer(pattern, sentence, re.I)]


def _successors(
    findings: Findings, sentences: list[Traced], old: list[str], new: list[str], ex_date: dt.date | None
) -> list[dict[str, Any]]:
    for match in _matches(FIRST_DAY, sentences):
        when = traced(match, match.lastindex or 1)
        day = findings.parsed("trading_from", date_of, when, when.place()) if "@" in when else ex_date
        findings.claim("trading_from", day, at=when.place())
    first_day = findings.settled("trading_from")
    of_new = [s for s in sentences if re.search(rf"{NEW_CODE}|produ[ck]t[- ]isin", s, re.I)]

    def paired(field: str, found: list[Traced], parse: Any) -> list[Any]:
        """One value for each successor. Any other number of them stays unaccounted for."""
        values = [findings.parsed(field, parse, str(one), one.place()) for one in found]
        if field == "contract_size" and len(set(values)) == 1:
            values = values[:1] * len(new)
        if len(values) != len(new):
            return [None] * len(new)
        findings.ledger.cite("successors", *(one.place() for one in found))
        return values

    written = [traced(match, 1) for match in _matches(SIZE, sentences)]
    sizes = paired("contract_size", written, lambda size: contract_size(figure_of(size)))
    isins = paired("successor's ISIN", [traced(match) for match in _matches(ISIN, of_new)], valid_isin)
    replaced = old if len(old) == len(new) else [None] * len(new)
    return [
        {"replaces": replaces, "code": code, "contract_size": size, "isin": isin, "trading_from": first_day}
        for replaces, code, size, isin in zip(replaced, new, sizes, isins, strict=True)
    ]
