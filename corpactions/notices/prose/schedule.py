"""The dates of a notice, from its labels and from its sentences."""

import datetime as dt
import re

from corpactions.notices.findings import Findings
from corpactions.notices.prose.dates import DATE, date_of
from corpactions.notices.prose.document import Document
from corpactions.notices.prose.labels import LABELS

IS = (
    r":?(?: (?:will|shall|be|is|was|expected|planned|scheduled|set|to|for|on|of|the|adjustment"
    r"|ist|wird|war|der|den|am|voraussichtlich|wurde)\b){0,7},?"
)
SENTENCES = {
    "date": rf"^(?:corporate actions|kapitalma\w+|find) ({DATE})",
    "ex_date": rf"\b(?:{LABELS['ex_date']}){IS} \(?({DATE})"
    rf"|\b(?:trades?|traded|go(?:es)?) ex\b[^@]{{0,25}}({DATE})|({DATE}) \(?(?:the )?ex[- ](?:date"
    rf"|day|tag)\)",
    "last_cum_date": rf"\b(?:{LABELS['last_cum_date']}){IS} \(?({DATE})"
    rf"|(?:official closing (?:auction )?price|offizielle schluss\w+)[^@]{{0,160}}? (?:on|am) ({DATE})",
    "subscription_from": rf"(?:subscription period|bezugsfrist) (?:will )?(?:begin|start|run|läuft)\w* "
    rf"(?:on|from|am|vom) ({DATE})",
}
TAKES_EFFECT = (
    rf"\b(?:effective|with effect|takes? effect|mit wirkung)(?: (?:as|of|from|on|zum|vom|ab|dem))* ({DATE})"
)


def dates_of(document: Document, findings: Findings) -> dict[str, dt.date | None]:
    for field, pattern in SENTENCES.items():
        for passage in document.labelled(field):
            if date := re.match(rf"[^@0-9.]{{0,40}}({DATE})", passage.text):
                findings.read(field, date_of, date[1])
        for match, where in document.find(pattern, without=("result",)):
            findings.read(field, date_of, next(filter(None, match.groups())), where)
    if not findings.claimed("ex_date") and not document.labelled("ex_date"):
        for match, where in document.find(TAKES_EFFECT):
            findings.read("ex_date", date_of, match[1], where)
    return {field: findings.settled(field) for field in SENTENCES}
