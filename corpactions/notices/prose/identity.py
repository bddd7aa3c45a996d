"""The ISINs and names of the share and of any other. An ISIN is taken only where words say whose it is."""

import re
from collections.abc import Iterable
from typing import Any

from corpactions.calc.fields import text as short_text
from corpactions.notices.findings import Findings
from corpactions.notices.prose.codes import ISIN
from corpactions.notices.prose.document import COMPANY, Document, Passage
from corpactions.notices.prose.kinds import kinds_in
from corpactions.notices.prose.names import NAME, are_alike, name_words, trimmed
from corpactions.notices.prose.traced import Traced, at, traced
from products.identifiers import valid_isin

TAKEOVERS = ("merger", "mixed_offer")
SPIN_OFFS = ("distribution", "spin_off_basket", None)
# What stands between a name and its ISIN.
THEN = r"(?:\W|shares?|stock|aktien?|isin|code|with|the|mit|der|is|has|lautet|ist|remains|will|be|under)*$"
OF_THE_COMPANY = (
    rf"{COMPANY}{THEN}|\b(?:old|current|present|existing|alte|bisherige) (?:isin|shares?|aktien?){THEN}"
)
OF_THE_SHARE = (
    r"\b(?:the|its|die|underlying) (?:shares?|aktien?|share's)\W*(?:isin(?: is)?\W*)?$"
    r"|\bisin of the shares?(?: is)?\W*$"
)
IS_NEW = (
    r"\b(?:new|neuen?) (?:\S+ )?isin\b[^.]{0,50}$|isin (?:new|neu)\W*$"
    r"|\b(?:new|neuen?) (?:\S+ ){0,2}(?:shares?|aktien?)"
    rf"(?: will)?(?: (?:trade|carry|bear|get|have|receive|erhalten|tragen)\w*)?(?: die)?{THEN}"
    rf"|(?:isin|{ISIN})(?: \S+){{0,8}} (?:to|auf|in|zu)(?: isin)?\W*$"
)
ASSIGNED = r"\)? (?:has been|was|will be|is) assigned to the new"
OF_A_BASKET = r"(?:basket|package|korb)(?!.* (?:shares?|aktien?)\b)"
RENAMED = (
    rf"(?:(?:name|Namen?|Firma|[Uu]mfirmierung)\b(?: \S+){{0,9}}? (?:to|in|zu)|renamed(?: to| as)?"
    rf"|[Nn]ew (?:company )?name(?: will be| is)?:?|[Nn]eue (?:Name|Firma) (?:lautet|ist)) \"?({NAME})"
    rf"|\bin ({NAME}) (?:umbenannt|umfirmiert)"
)
QUALITIES = (
    r"(?:(?:new|newly|issued|additional|further|ordinary|common|registered|bearer|neuen?|weitere"
    r"|zusätzliche) )*"
)
RECEIVED = (
    rf"{QUALITIES}(?:(?:shares?|\w*[Aa]ktien?)(?:\(\w\))? (?:of|in|der|von|an) (?:the )?"
    rf"(?:(?:new )?company )?({NAME})"
    rf"|({NAME}?)(?: -| |-){QUALITIES}(?:[Ss]hares?|Aktien?)\b)"
)
BIDDER = rf"\b(?:by|with|into|durch|mit|auf) (?:die |der )?({NAME})"


def identity_of(
    document: Document, findings: Findings, kind: str | None, received: list[Traced]
) -> dict[str, Any]:
    names = _names(document, findings, kind, received)
    other = names.get("new_name" if kind in TAKEOVERS else "distributed_name")
    for sentence, passage in document.sentences():
        for match in re.finditer(ISIN, sentence):
            is_known = any(match[0] in findings.claimed(field) for field in ("isin", "new_isin"))
            if findings.ledger.is_open(at(match)) and not is_known:
                is_the_others = any(_follows(match, words) for words in received)
                is_the_others |= bool(other and _follows_the_name(match, other))
                if field := _role(match, passage, kind, is_the_others):
                    findings.read(field, valid_isin, match[0], at=at(match))
    isins = {field: findings.settled(field) for field in ("isin", "new_isin", "distributed_isin")}
    for match, _ in document.find(ISIN):
        if match[0] in isins.values():
            findings.ledger.account_for(at(match))
    stated = isins | names
    named = kinds_in(passage.text for passage in document.labelled("title", "measure"))
    for change, field in (("isin_change", "new_isin"), ("name_change", "new_name")):
        if change in named and not stated.get(field) and not findings.doubts(field):
            findings.doubt(field, "was not found")
    return stated


def _follows(isin: re.Match[str], received: Traced) -> bool:
    """Whether it is the next thing after the shares that holders receive."""
    found = re.match(rf"(?:(?! (?:for|per|für|je) )[^(¤]){{0,80}}?\(?(?:ISIN:? )?({ISIN})", received)
    return bool(found and at(found, 1) == at(isin) and COMPANY not in found[0])


def _role(isin: re.Match[str], passage: Passage, kind: str | None, is_the_others: bool) -> str | None:
    before, after = _lead(isin), isin.string[isin.end() :]
    is_labelled = not re.search(ISIN, passage.text[: passage.text.find(isin[0])])
    if re.search(r"produ[ck]t[- ]isin", before[-50:], re.I):
        return None
    if (passage.label == "new_isin" and is_labelled) or (
        kind in SPIN_OFFS and re.search(OF_A_BASKET, before, re.I)
    ):
        return "new_isin"
    is_new = re.search(IS_NEW, before, re.I) or re.match(ASSIGNED, after)
    if not is_new and re.search(OF_THE_COMPANY, before, re.I):
        return "isin"
    if is_the_others and kind in (*SPIN_OFFS, *TAKEOVERS):
        return "new_isin" if kind in TAKEOVERS else "distributed_isin"
    if is_new:  # new shares that come on top of the old are another company's, or have their ISIN for a while
        return None if kind in (*SPIN_OFFS, "rights_issue", "bonus_issue") else "new_isin"
    is_changed = re.search(r"\b(?:from|von)(?: isin)?\W*$", before, re.I) and re.match(
        r" (?:to|auf|in|zu) ", after
    )
    is_own = is_changed or (passage.label == "isin" and is_labelled) or re.search(OF_THE_SHARE, before, re.I)
    return "isin" if is_own else None


def _lead(isin: re.Match[str]) -> str:
    return isin.string[max(0, isin.start() - 120) : isin.start()]


def _follows_the_name(isin: re.Match[str], name: str) -> bool:
    return bool(re.search(rf"{re.escape(name.split()[0])}[^,;(]{{0,40}}?{THEN}", _lead(isin), re.I))


def _names(
    document: Document, findings: Findings, kind: str | None, received: list[Traced]
) -> dict[str, Any]:
    """Of the other company: as a table has it, or else the shares that are received, or else the title."""
    field = "distributed_name" if kind in SPIN_OFFS else "new_name"
    ways = [[re.match(RECEIVED, document.text.cut_at(words.place()).flat()) for words in received]]
    ways += [[re.search(BIDDER, title) for title in document.written("title")]] if kind in TAKEOVERS else []
    if kind in (*SPIN_OFFS, *TAKEOVERS):
        for matches in ways:
            if not findings.claimed(field) and not findings.doubts(field):
                _claim_names(document, findings, field, matches)
        if not findings.claimed(field) and not findings.doubts(field):
            findings.doubt(field, "was not found")
    if kind not in TAKEOVERS:
        texts = (part.lines.flat() for part in document.parts if part.label != "footer")
        _claim_names(
            document, findings, "new_name", (one for text in texts for one in re.finditer(RENAMED, text))
        )
    return {name: findings.settled(name) for name in ("new_name", "distributed_name")}


def _claim_names(
    document: Document, findings: Findings, field: str, matches: Iterable[re.Match[str] | None]
) -> None:
    company = document.company or ""
    for match in filter(None, matches):
        name = trimmed(traced(match, match.lastindex or 1))
        # A change of name may change no more than the legal form.
        is_own = name == company or (match.re.pattern != RENAMED and name_words(name) == name_words(company))
        if name and not is_own and not re.match(ISIN, name):
            known = next((one for one in findings.claimed(field) if are_alike(one, name)), str(name))
            findings.read(field, short_text, known, at=name.place())
