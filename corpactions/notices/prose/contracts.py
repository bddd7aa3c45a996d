"""The products that a notice affects, their successors, and those that end with none."""

import datetime as dt
import re
from typing import Any

from corpactions.calc.announcement import contract_size
from corpactions.notices.findings import Findings
from corpactions.notices.prose.amounts import CODES, NUMBER, figure_of
from corpactions.notices.prose.dates import DATE, date_of
from corpactions.notices.prose.document import Document
from corpactions.notices.prose.identity import ISIN, ISIN_ROW
from products.identifiers import valid_isin

NO_CODES = "|".join(["HALT", "ISIN", "LEPO", "AGM", "EGM", "SSF", "SSDF", "PLC", "AG", "SE", *CODES.split()])
CODE = rf"(?-i:(?<![\w¤@-])(?!(?:{NO_CODES})\b)(?=[0-9]*[A-Z])[A-Z0-9]{{2,6}}(?![\w-]))"
NOTE = r"(?: ?\([^()]{0,40}\))?"
LIST = rf"{CODE}{NOTE}(?:(?: ?[,/;&] ?| and | und | (?:- )?(?!\S+ (?!and\b|und\b)[a-z])){CODE}{NOTE})*"
CONTRACT = r"option|future|contract|kontrakt|produ[ck]t"
NEW_CONTRACT = r"\b(?:new|successor|neue[rn]?) (?:[\w-]+ ){0,4}?[\w-]*(?:contracts?|futures?|kontrakte?s?)\b"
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
    r"|first (?:trading day|day of trading)"
    r"|erste\w* handelstag|trading (?:\S+ ){0,6}?(?:start|begin|commence)s?"
    r"|handel (?:\S+ ){0,6}?(?:beginnt|startet)"
    rf"|available for trading|tradable|introduction date|date of introduction)(?: \w+){{0,5}}? {WHEN}"
    rf"|introduced (?:on|as of|from|with effect from) {WHEN}|\b(?:am|zum"
    rf"|ab) {WHEN}[^@]* (?:eingeführt|handelbar)"
    rf"|^on {WHEN}[^@]* will be introduced"
)
FUTURES_ROW = rf"(?i:single\s+stock\s+futures?\s+contracts?|futures-kontrakte?\s+auf\s+aktien)\b:?\s+({CODE})"


def codes_in(text: str) -> list[str]:
    return list(dict.fromkeys(re.findall(CODE, text)))


def products_of(document: Document, findings: Findings) -> list[str]:
    lists = (re.match(rf"(?:- )?({LIST})", p.text) for p in document.labelled("contracts"))
    listed = [re.sub(r"\(.*?\)", "", found[1]) for found in lists if found]
    listed += [passage.sentences[0] for passage in document.labelled("products") if passage.text]
    listed += [row["code"] for row in re.finditer(ISIN_ROW, document.text)]
    products, named = codes_in(" ".join(listed)), dict[str, list[str]]()
    for sentence, passage in document.sentences(without=("products", "contracts", "result")):
        if re.search(CONTRACT, sentence, re.I) and not re.search(NEW_CONTRACT, sentence, re.I):
            for found in re.finditer(rf"\((?:[\w -]{{0,30}}: )?({LIST})\)", sentence):
                named.setdefault(passage.where, []).extend(codes_in(found[1]))
    if not products:
        return codes_in(" ".join(code for codes in named.values() for code in codes))
    for where, codes in named.items():
        if set(codes) - set(products) or (where == "the summary" and set(products) - set(codes)):
            there, here = (", ".join(dict.fromkeys(some)) for some in (codes, products))
            findings.warn(f"The products are {there} in {where}, but {here} in the list. The list counts.")
    return products


def succession_of(
    document: Document, findings: Findings, products: list[str], ex_date: dt.date | None, text: str
) -> dict[str, Any]:
    sentences = [sentence for sentence, _ in document.sentences(without=("result", "products"))]
    first = next(
        (n for n, s in enumerate(sentences) if re.search(f"{NEW_CONTRACT}|{NO_SUCCESSOR}", s, re.I)), None
    )
    if first is None:
        return {}
    sentences = sentences[first:]
    ending = [s for s in sentences if re.search(ENDS, s, re.I)]
    old = [code for code in codes_in(" ".join(ending)) if code in products]
    old = old or (products if len(products) == 1 else re.findall(FUTURES_ROW, text))
    section = " ".join(sentences)
    new = [code for code in codes_in(" ".join(re.findall(NEW_CODE, section, re.I))) if code not in products]
    if new:
        return {"successors": _successors(findings, sentences, old, new, ex_date)}
    if any(re.search(NO_SUCCESSOR, s, re.I) and not re.search(CONDITION, s, re.I) for s in sentences):
        if not (ending and old):
            findings.warn("No successor is introduced, but the notice does not say which product winds down.")
        return {"wind_down": old if ending else []}
    findings.warn("The notice speaks of a successor, but gives no product code for it.")
    return {}


def _successors(
    findings: Findings, sentences: list[str], old: list[str], new: list[str], ex_date: dt.date | None
) -> list[dict[str, Any]]:
    section = " ".join(sentences)
    for sentence in sentences:
        for match in re.finditer(FIRST_DAY, sentence, re.I):
            when = next(filter(None, match.groups()))
            findings.claim(
                "trading_from", findings.parsed("trading_from", date_of, when) if "@" in when else ex_date
            )
    first_day = findings.settled("trading_from")
    sizes = [
        findings.parsed("contract_size", lambda size: contract_size(figure_of(size)), size)
        for size in re.findall(SIZE, section, re.I)
    ]
    of_new = " ".join(s for s in sentences if re.search(rf"{NEW_CODE}|produ[ck]t[- ]isin", s, re.I))
    isins = [findings.parsed("successor's ISIN", valid_isin, isin) for isin in re.findall(ISIN, of_new)]

    def paired(values: list[Any]) -> list[Any]:
        return values if len(values) == len(new) else [None] * len(new)

    sizes = sizes[:1] * len(new) if len(set(sizes)) == 1 else sizes
    return [
        {"replaces": replaces, "code": code, "contract_size": size, "isin": isin, "trading_from": first_day}
        for replaces, code, size, isin in zip(paired(old), new, paired(sizes), paired(isins), strict=True)
    ]
