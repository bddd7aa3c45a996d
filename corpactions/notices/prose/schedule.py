"""The dates of a notice, from its labels and from its sentences."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator

from corpactions.notices.findings import BODY, Findings
from corpactions.notices.prose.dates import DATE, date_of
from corpactions.notices.prose.document import Document
from corpactions.notices.prose.kinds import ANY_CUE
from corpactions.notices.prose.labels import LABELS
from corpactions.notices.prose.title import WEB_HEADING
from corpactions.notices.prose.traced import at

OF_THE_EVENT = (
    r"(?: (?:of|for|für|der|des) (?:(?:the|this|that|die|diese|den) )?"
    r"(?:(?!announc|publish)[^\s@]+ ){0,2}?[^\s@]+)??"
)
IS = (
    rf"\)?{OF_THE_EVENT}:?(?: (?:will|shall|should|be|is|was|has|been|now|currently|then|expected|planned"
    r"|scheduled|set|fixed|foreseen|anticipated|envisaged|intended|likely|probably|presumably|falls?|to|for"
    r"|on|as|at|the|moved|postponed|ist|wird|war|der|den|am|auf|für|fällt|voraussichtlich|wurde)\b){0,8},?"
    rf"(?: from {DATE} to)?"
)
SENTENCES = {
    "date": rf"^(?:{WEB_HEADING})?({DATE})",
    "ex_date": rf"\b(?:{LABELS['ex_date']}|due date(?= of the (?:{ANY_CUE}))){IS} \(?({DATE})"
    rf"|\b(?:trades?|traded|trading|quoted|go(?:es)?) (?:ex|without the)\b[^@]{{0,40}}({DATE})"
    rf"|({DATE}),? (?:\(|is |will be |as )?(?:the )?ex[- ](?:date|day|tag)\b(?! ?:| will| is)"
    rf"|\btrad\w+ (?:on a )?(?:split-adjusted|post-split)\b[^@]{{0,40}}({DATE})"
    rf"|\b(?:am|ab(?: dem)?) ({DATE}) ex\b(?!-)",
    "last_cum_date": rf"\b(?:{LABELS['last_cum_date']}){IS} \(?({DATE})"
    rf"|(?:official closing (?:auction )?price|offizielle schluss\w+)[^@]{{0,160}}? (?:on|am) ({DATE})",
    "subscription_from": rf"(?:subscription period|bezugsfrist) (?:will )?(?:begin|start|run|läuft)\w* "
    rf"(?:on|from|am|vom) ({DATE})",
}
# Where the contracts end, their last trading day is the last cum day. Settlement may come days later.
LAST_DAY = (
    rf"\b(?:last (?:trading day|day of trading)|letzter? handelstag)(?: [^\s@]+){{0,7}}? ({DATE})"
    rf"|\btraded? (?:for the last time on|until(?: and including)?) ({DATE})"
    rf"|\b(?:discontinued|cease|ends?) (?:after|at|with) (?:the )?close of (?:trading|business) on ({DATE})"
    rf"|\b(?:halted|discontinued|terminated) on ({DATE}) after (?:the )?(?:market close|close of)"
)
SETTLED_FROM = rf"\bsettlement of the (?:\w+ ){{0,3}}contracts? will take place effective ({DATE})"
MADE_PUBLIC = rf"\b(?:made|became) (?:public|known) on ({DATE})"
TAKES_EFFECT = (
    r"\b(?:effective|with effect|takes? (?:effect|place)|comes? into effect|implemented|carried out"
    r"|will be (?:split|consolidated)(?: \S+)?"
    r"|mit wirkung|wirksam(?: wird)?:?)"
    rf"(?: (?:as|of|from|on|zum|vom|ab|dem|am))* ({DATE})"
    rf"|\b(?:am|zum) ({DATE}) (?:wirksam|in kraft)"
)
THE_EVENT = rf"{ANY_CUE}|adjust|anpass|shares?\b|aktien?\b|measure|ma(?:ß|ss)nahme|chang"
OTHER_BUSINESS = r"meeting|versammlung|\bbook|settlement of|tendered|revo[ck]|payment (?:will|takes)"
TO_FOLLOW = (
    rf"\b(?:{LABELS['ex_date']}|wirksam wird(?=:))\b[^.@]{{0,60}}?"
    r"\b(?:(?:will|to) be (?:announced|communicated|published"
    r"|determined|set)|to follow|not (?:yet )?(?:been )?(?:known|determined|set|fixed)|tb[ad]|noch nicht"
    r"|bekannt ?gegeben|folgt)\b"
)
CONDITIONAL = (
    r"\b(?:conditional|subject to|(?:intends|intention) to|potential effects|vorbehalt\w*|beabsichtigt)\b"
)
CONDITIONS_MET = (
    r"\bconditions\b[^.]{0,100}(?<!not) (?:been|are|were) (?:fulfilled|met)|fulfill?ment of all"
    r"|will be settled at"
)
ENDS_THE_CONTRACTS = ("cash_offer", "delisting")


def dates_of(document: Document, findings: Findings, kind: str | None) -> dict[str, dt.date | None]:
    def read(field: str, matches: Iterable[tuple[re.Match[str], str]]) -> None:
        for match, where in matches:
            findings.read(field, date_of, match[match.lastindex or 1], where, at(match, match.lastindex or 1))

    for field in SENTENCES:
        read(field, _stated(document, field))
    if kind in ENDS_THE_CONTRACTS:
        read("last_cum_date", document.find(LAST_DAY))
        if not findings.claimed("last_cum_date") and not findings.claimed("ex_date"):
            read("ex_date", document.find(SETTLED_FROM))
            if findings.claimed("ex_date"):
                findings.doubt(
                    "ex_date", "is read from the day of settlement: check that trading ends no sooner"
                )
        read("public_date", document.find(MADE_PUBLIC))
    elif not findings.claimed("ex_date") and not document.labelled("ex_date"):
        found = (found for found in document.find(TAKES_EFFECT) if _is_of_the_event(found[0], kind))
        read("ex_date", found)
    dates = {field: findings.settled(field) for field in (*SENTENCES, "public_date")}
    if day := dates["ex_date"]:  # it is often repeated in other words
        findings.ledger.account_for(*(at(match) for match, _ in document.find(f"@{day:%Y%m%d}")))
    return dates


def open_dates(document: Document, findings: Findings, kind: str | None) -> dict[str, bool]:
    """For a notice with neither day: whether it says that they follow, or that an offer has conditions."""
    is_met = document.says(CONDITIONS_MET)
    conditional = document.says(CONDITIONAL) if kind in ENDS_THE_CONTRACTS and not is_met else None
    if findings.doubts("ex_date") or not (words := conditional or document.says(TO_FOLLOW)):
        return {}
    flags = ["dates_to_follow", "conditional"] if conditional else ["dates_to_follow"]
    for flag in flags:
        findings.ledger.cite(flag, findings.ledger.phrase(at(words)))
    outcome = "the offer is conditional" if conditional else "it is to follow"
    findings.doubt("ex_date", f"was not found, and {outcome}: {findings.ledger.quote(at(words))}")
    return dict.fromkeys(flags, True)


def _stated(document: Document, field: str) -> Iterator[tuple[re.Match[str], str]]:
    for passage in document.labelled(field):
        if date := re.match(rf"[^@0-9.]{{0,40}}({DATE})", passage.text):
            yield date, passage.where
    if field == "date":
        headings = (re.match(SENTENCES[field], passage.text) for passage in document.labelled("head"))
        yield from ((date, BODY) for date in headings if date)
        return
    for match, where in document.find(SENTENCES[field]):
        if not (match[0].lower().startswith("effective") and re.search(OTHER_BUSINESS, match.string, re.I)):
            yield match, where


def _is_of_the_event(match: re.Match[str], kind: str | None) -> bool:
    sentence = match.string
    if "tendered line" in sentence:  # a step of a takeover, unless the change of ISIN is the event
        return kind == "isin_change"
    if "place" in match[0] and re.search("adjustment", sentence, re.I):
        return False  # contracts are adjusted on the evening before
    return bool(re.search(THE_EVENT, sentence, re.I)) and not re.search(OTHER_BUSINESS, sentence, re.I)
