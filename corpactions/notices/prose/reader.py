"""Reads a notice in prose by its labels and its sense, and holds its parts against each other."""

import re
from typing import Any

from corpactions.calc.announcement import circular_number
from corpactions.calc.events import KINDS
from corpactions.calc.fields import long_text
from corpactions.calc.fields import text as short_text
from corpactions.notices.findings import Findings
from corpactions.notices.prose import contracts, layout, title
from corpactions.notices.prose.document import ASIDE, Document
from corpactions.notices.prose.identity import identity_of
from corpactions.notices.prose.kinds import kind_of
from corpactions.notices.prose.labels import CIRCULAR, HIGH_PRIORITY
from corpactions.notices.prose.payments import gather_amounts, is_paid_per_new_share
from corpactions.notices.prose.ratios import claim_ratio
from corpactions.notices.prose.schedule import dates_of
from corpactions.notices.prose.tidying import flat, language_of, tidied
from corpactions.notices.ratio import ratio_terms
from products.errors import Refusal

WEB_HEADING = r"(?i:corporate\s+actions|kapitalma(?:ß|ss)nahmen|find)\s"
CANCELS = r"cancel|revo[ck]|withdraw|absage|widerruf|rücknahme"
UPDATES = r"update|correction|amend|korrektur|aktualisierung"
NOT_A_NOTICE = (
    "is not a notice: it has neither the title nor the labels of a circular, a form or a web notice"
)


def read(content: str) -> dict[str, Any]:
    text, findings = tidied(content), Findings()
    number, is_form = layout.circular_number_in(text), layout.is_form(text)
    has_heading = bool(number or is_form or re.match(WEB_HEADING, text))
    heading = None if is_form else title.title_in(text, any_measure=has_heading)
    parts = layout.parts_of(title.without(heading, text) if heading else text)
    if not has_heading and not heading and len({part.label for part in parts}) < 4:
        raise Refusal(NOT_A_NOTICE)
    if number and len({circular_number(n) for n in re.findall(rf"{CIRCULAR}\s+Dat(?:e|um):", text)}) > 1:
        raise Refusal("holds more than one circular: read them one at a time")
    language = language_of(text)
    document = Document(parts, language, _company(findings, text, parts, heading))
    measure = " ".join([heading.measure if heading else "", *map(flat, document.written("measure"))]).strip()
    event = _event(document, findings, measure)
    dates, products = dates_of(document, findings), contracts.products_of(document, findings)
    return findings.conclude(
        {
            "language": language,
            "circular": number and circular_number(number),
            "high_priority": bool(re.search(HIGH_PRIORITY, text[:1500])),
            "company": document.company,
            "products": products or None,
            **event,
            **dates,
            **identity_of(document, findings, event["kind"]),
            **contracts.succession_of(document, findings, products, dates["ex_date"], text),
            **_remarks(document, findings),
            **_function(findings, measure, text, number),
        }
    )


def _company(
    findings: Findings, text: str, parts: list[layout.Part], heading: title.Title | None
) -> str | None:
    labelled = next((flat(part.lines) for part in parts if part.label == "company"), None)
    in_sentences = title.companies_in(text)
    name = heading.company if heading else labelled or next(iter(in_sentences), None)
    if name and in_sentences and not any(name.startswith(o) or o.startswith(name) for o in in_sentences):
        findings.warn(f"The company is {name} in the title, but {in_sentences[0]} in the text.")
    return findings.parsed("company", short_text, name)


def _event(document: Document, findings: Findings, measure: str) -> dict[str, Any]:
    told = [p.text for p in document.passages if p.label not in (*ASIDE, "measure", "dividend_entitlement")]
    kind = kind_of(findings, measure, " ".join(told), document.text)
    if kind not in ("special_dividend", "isin_change", "name_change"):
        claim_ratio(document, findings, kind)
    purse = gather_amounts(document, findings, kind)
    if kind == "merger" and purse.has("cash"):
        if not findings.claimed("ratio") and not findings.doubts("ratio"):
            raise Refusal("announces a takeover for cash, which is settled at fair value and not adjusted")
        kind = "mixed_offer"
        if any(ratio.old != 1 for ratio in findings.claimed("ratio")):
            purse.drop("cash", "may be meant for several shares: give it per share")
    currency, amounts = purse.settled()
    terms: dict[str, Any] = ratio_terms(findings, kind)
    if kind == "capital_repayment" and terms and is_paid_per_new_share(document):
        terms["cash_per"] = "new_share"
    declared = {term.name for term in KINDS[kind].terms()} if kind else set()
    return {
        "kind": kind,
        "currency": currency,
        "terms": terms | {t: amounts[t] for t in amounts if t in declared},
    }


def _remarks(document: Document, findings: Findings) -> dict[str, Any]:
    def first(label: str, until: str) -> str | None:
        return next((flat(re.split(until, lines)[0]) for lines in document.written(label)), None)

    name_ends = rf"\n|{HIGH_PRIORITY}| \S+, (?:\w+ )?[0-9]"
    names = (flat(re.split(name_ends, lines)[0]) for lines in document.written("signed_by"))
    rule = first("rule_reference", r"\n\n|The updated|Die aktualisierten")
    return {
        "authorized_by": findings.parsed("authorized_by", short_text, first("authorized_by", name_ends)),
        "dividend_entitlement": findings.parsed(
            "dividend_entitlement", long_text, first("dividend_entitlement", r"\n\n")
        ),
        "rule_reference": findings.parsed("rule_reference", long_text, rule and rule.removesuffix(".")),
        "signed_by": [name for written in names if (name := findings.parsed("signer", short_text, written))],
    }


def _function(findings: Findings, measure: str, text: str, number: str | None) -> dict[str, Any]:
    earlier = next((circular_number(n) for n in re.findall(CIRCULAR, text) if n != number), None)
    if re.search(rf"(?:{CANCELS})(?!\w* of (?:\w+ )?shares)", measure, re.I):
        return {"function": "cancel", "amends": earlier}
    if re.search(UPDATES, measure, re.I):
        if earlier:
            return {"function": "replace", "amends": earlier}
        findings.warn("The notice updates an earlier one. If that has been captured, amend its action.")
    return {}
