"""The share's ISIN, and the ISINs and names that an event brings in."""

import re
from typing import Any

from corpactions.notices.findings import Findings
from corpactions.notices.prose.document import Document
from corpactions.notices.prose.tidying import flat
from corpactions.notices.prose.title import NAME
from products.identifiers import valid_isin

# One character short or over is taken too, so that it is named as wrong.
ISIN = r"\b[A-Z]{2}(?=[A-Z]{0,7}[0-9])[A-Z0-9]{8,10}[0-9]\b"
# A table of product code, the share's old and new ISIN, and the product's.
ISIN_ROW = rf"\b(?P<code>(?!ISIN)[A-Z0-9]{{2,6}}) (?P<old>{ISIN}) (?P<new>{ISIN})(?: {ISIN} {ISIN})?"
OF_A_PRODUCT = r"(?:produ[ck]t[- ]isin|(?:code|kürzel) \S+ \(isin)\W*(?:\w+ ){0,3}$"
IS_NEW = r"(?:\b(?:to|auf|in|zu)|\b(?:new|neue) isin\b[^.]{0,50}|isin (?:new|neu))\W*$"
RENAMED = (
    rf"(?:(?:name|Namen?|Firma|[Uu]mfirmierung)\b(?: \S+){{0,9}}? (?:to|in|zu)|renamed(?: to| as)?"
    rf"|[Nn]ew (?:company )?name(?: will be| is)?:?|[Nn]eue (?:Name|Firma) (?:lautet|ist)) \"?({NAME})"
    rf"|\bin ({NAME}) (?:umbenannt|umfirmiert)"
)
RECEIVED = (
    rf"\b(?:shares?|Aktien?) (?:of|in|der|von) ({NAME})"
    rf"|(?<=[a-z0-9] )(?![0-9])({NAME})(?: shares?|[- ]Aktien?)\b"
)
LEGAL_FORM = r"(?:\b[A-Z]\.[A-Za-z]|Inc|Corp|Ltd|Co)\.$"


def identity_of(document: Document, findings: Findings, kind: str | None) -> dict[str, Any]:
    text = document.text
    for row in re.finditer(ISIN_ROW, text):
        findings.read("isin", valid_isin, row["old"])
        findings.read("new_isin", valid_isin, row["new"] if row["new"] != row["old"] else None)
    text = re.sub(ISIN_ROW, "", text)
    labelled_new = re.findall(ISIN, " ".join(flat(lines)[:20] for lines in document.written("new_isin")))
    mentions = {
        found[0]: before
        for found in reversed(list(re.finditer(ISIN, text)))
        if not re.search(OF_A_PRODUCT, before := text[max(0, found.start() - 120) : found.start()], re.I)
    }
    labelled = (re.search(ISIN, flat(lines)) for lines in document.written("isin"))
    own = next((found[0] for found in labelled if found), next(reversed(mentions), None))
    if own and not (findings.claimed("isin") or re.search(IS_NEW, mentions.get(own, ""), re.I)):
        findings.read("isin", valid_isin, own)
        mentions.pop(own, None)
    for isin, before in mentions.items():
        if isin in findings.claimed("isin"):
            continue
        if field := "new_isin" if isin in labelled_new else _role(before, kind):
            findings.read(field, valid_isin, isin)
        else:
            findings.warn(f"The notice names a further ISIN, {isin}. Check which is the share's.")
    isins = {field: findings.settled(field) for field in ("isin", "new_isin", "distributed_isin")}
    return isins | _names(document, kind)


def _role(before: str, kind: str | None) -> str | None:
    if kind in ("distribution", "spin_off_basket", None):
        is_basket = re.search(r"(?:basket|package|korb)(?!.* (?:shares?|aktien?)\b)", before, re.I)
        return "new_isin" if is_basket else "distributed_isin"
    is_new = kind in ("merger", "mixed_offer", "isin_change") or re.search(IS_NEW, before, re.I)
    return "new_isin" if is_new else None


def _names(document: Document, kind: str | None) -> dict[str, str | None]:
    field, pattern = "new_name", RENAMED
    if kind in ("merger", "mixed_offer"):
        pattern = RECEIVED
    elif kind in ("distribution", "spin_off_basket", None):
        field, pattern = "distributed_name", RECEIVED
    names = [_trimmed(next(filter(None, found))) for found in re.findall(pattern, document.text)]
    others = [name for name in names if name != document.company and not re.fullmatch(ISIN, name)]
    if pattern is RECEIVED:
        others = [name for name in others if not (document.company or "").startswith(name)]
    return {field: others[0] if others else None}


def _trimmed(name: str) -> str:
    """Without the sentence's full stop, or what follows it."""
    name = re.split(r"(?<=\.) (?=(?:The|This|Die|Der|Das|As|For)\b)|(?<=[a-z]{4})\. |(?<=[A-Z]{2})\. ", name)[
        0
    ]
    name = re.sub(r"(?: (?:of|de|di|und|and|ISIN|EUR|CHF|USD|GBP|[0-9.]+))+$", "", name)
    return name if re.search(LEGAL_FORM, name) else name.removesuffix(".")
