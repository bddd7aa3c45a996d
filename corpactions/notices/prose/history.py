"""What has become of the event since it was announced: updates, revocations and lapsed offers."""

import re
from typing import Any

from corpactions.calc.announcement import circular_number
from corpactions.notices.findings import ORIGINAL, Findings
from corpactions.notices.prose.amounts import AMOUNT
from corpactions.notices.prose.codes import CODE
from corpactions.notices.prose.dates import DATE
from corpactions.notices.prose.document import Document
from corpactions.notices.prose.labels import CIRCULAR
from corpactions.notices.prose.traced import at

EVENT = (
    r"(?:offer|bid|take-?over|merger|acquisition|transaction|deal|dividend|(?:re)?payment|payout|distribution"
    r"|split|issue|increase|adjustment|measure|action|spin-?off|consolidation|proposal|delisting|\w*angebot"
    r"|übernahme|fusion|\w*dividende|\w*zahlung|ausschüttung|kapitalerhöhung|anpassung|\w*ma(?:ß|ss)nahme"
    r"|aktiensplit|abspaltung)(?:e?s)?\b(?! period| futures?)"
)
# Shares, orders and rights are cancelled or lapse in an event that goes ahead.
NOT_THE_EVENT = (
    r"shares?|orders?|quotes?|series|rights(?! issue)|trading|fractions?|listing|which|that|and|\w*aktien|und"
)
GAP = rf"(?: (?!(?:{NOT_THE_EVENT})\b)[^\s,;]+)"
ENDED = (
    r"cancell?ed|withdrawn|revoked|lapsed|called off|abandoned|terminated|rescinded|annulled|scrapped|dropped"
    r"|failed|f[ae]ll(?:en)? through|unsuccessful|reversed|taken back|undone"
    r"|abgesagt|widerrufen|zurückge(?:zogen|nommen)|storniert|gescheitert|aufgehoben|erloschen|rückgängig"
    r"|gestrichen|voted down"
)
TAKEN_BACK = (
    rf"\b{EVENT}{GAP}{{0,9}}? (?:{ENDED})\b"
    rf"|\b(?:{ENDED}|withdrew|(?:to|will) (?:cancel|withdraw|revoke|abandon)|cancels|withdraws|revokes"
    rf"|(?:cancell?ation|termination|withdrawal|revocation|reversal) of|(?:absage|widerruf|rücknahme) de[rs])"
    rf"{GAP}{{0,5}}? {EVENT}"
    rf"|\b{EVENT}{GAP}{{0,6}}? (?:not|no longer|nicht)(?: be| been| mehr)? "
    r"(?:consummated|completed|take place|go ahead"
    r"|proceed|processed|paid|implemented|carried out|pursued|successful|succeed|statt|vollzogen|gezahlt"
    r"|zustande)"
    rf"|\bnot(?: to)? (?:proceed with|go ahead with|pursue){GAP}{{0,3}}? {EVENT}"
    r"|\b(?:contracts|positions) (?:will not be|are not) settled(?! physically| by| in cash)"
    rf"|^\W{{0,4}}(?:will be )?(?:{ENDED})\b"
)
SUPPOSING = (
    r"\b(?:if|should|unless|in case|in the event|may|might|could|would|can|right to|falls|sollten?|wenn"
    r"|sofern|kann)\b"
)
DENIED = (
    rf"\b(?:not|never|nicht)(?: \w+){{0,2}} (?:{ENDED})|\b(?:regular|ordinary|reguläre\w?|ordentliche\w?) "
)
OF_ONE_PRODUCT = rf"\b(?:for|in|of|für)(?: [a-z]+){{0,3}} \(?{CODE}(?! [A-Z])|open interest"
IN_THE_TITLE = (
    r"\b(?:cancel|revo[ck]|withdraw|lapse|terminat|absage|widerruf|rücknahme)\w*\b(?! of (?:\w+ )?shares)"
)
UPDATES = r"\b(?:update|correction|amend|korrektur|aktualisier)\w*"
REVISES = (
    r"\b(?:increased|raised|improved|revised|amended|corrected|reduced|lowered|changed|postponed|moved"
    r"|final (?:offer )?price|increase of the(?: \w+){0,2} (?:price|offer)|erhöht|geändert|korrigiert"
    r"|verschoben)\b"
)
FORMERLY = rf"\b(?:from|von|instead of|previously|formerly|statt|bisher) ({AMOUNT}|{DATE})"


def rank_updates(document: Document, findings: Findings) -> None:
    """A later update overrules an earlier one, wherever on the page it stands."""
    day = ORIGINAL[0]
    for number, passage in enumerate(document.passages, 1):
        if passage.label == "update":
            dated = re.match(rf"[^@.]{{0,12}}({DATE})", passage.text)
            day = dated[1] if dated else f"@{number}"
            findings.ledger.account_for(dated and at(dated, 1))
            findings.supersede(passage.text.place(), (day, 0))
        for sentence in passage.sentences:
            if re.search(REVISES, sentence, re.I):
                findings.supersede(sentence.place(), (day, sentence.place().end))
                for former in re.finditer(FORMERLY, sentence, re.I):
                    findings.supersede(at(former, 1), ORIGINAL)


def function_of(document: Document, findings: Findings, number: str | None) -> dict[str, Any]:
    """Whether the notice announces, replaces or cancels, and which circular it means."""
    earlier = next((found for found in re.finditer(CIRCULAR, document.text) if found[1] != number), None)
    titles = [passage.text for passage in document.labelled("title", "measure")]
    cancels = next(filter(None, (re.search(IN_THE_TITLE, title, re.I) for title in titles)), None)
    updates = next(filter(None, (re.search(UPDATES, title, re.I) for title in titles)), None)
    if words := cancels or _taken_back(document):
        function = "cancel"
        findings.warn(f"The event is read as cancelled, from {findings.ledger.quote(at(words))}.")
    elif (words := updates) and earlier:
        function = "replace"
    else:
        if updates or document.labelled("update"):
            findings.warn("The notice updates an earlier one. If that has been captured, amend its action.")
        return {}
    findings.ledger.cite("function", at(words) if function == "cancel" else findings.ledger.phrase(at(words)))
    amends = earlier and findings.cited("amends", circular_number, earlier[1], at(earlier, 1))
    return {"function": function, "amends": amends}


def _taken_back(document: Document) -> re.Match[str] | None:
    for sentence, _ in document.sentences(without=("procedure",)):
        for match in (
            re.finditer(TAKEN_BACK, sentence, re.I) if not re.search(SUPPOSING, sentence, re.I) else ()
        ):
            is_denied = re.search(DENIED, sentence[max(0, match.start() - 20) : match.end()], re.I)
            if not is_denied and not re.search(
                OF_ONE_PRODUCT, sentence[match.start() : match.end() + 40], re.I
            ):
                return match
    return None
