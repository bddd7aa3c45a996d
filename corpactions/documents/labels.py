"""The circular's labels and fixed values, shared by its writer and its reader.

The reader finds a value by the label and colon before it, whatever became of the line breaks.
So no label may be the last words of another.
"""

import re
from functools import cache

from corpactions.calc.events import KINDS, Text
from corpactions.calc.purposes import Purpose

LANGUAGES = ("en", "de")

CIRCULAR = Text("Circular", "Rundschreiben")
DRAFT = Text("(draft)", "(Entwurf)")
PAGE = Text("{name} · Page {page} of {pages}", "{name} · Seite {page} von {pages}")
PARTICULARS = Text("Particulars", "Eckdaten")
SIGNED = Text("signed:", "gez.")
SIGNATORIES = (Text("First signature", "Erste Unterschrift"), Text("Second signature", "Zweite Unterschrift"))

# Keyed by the announcement's field, where there is one.
LABELS = {
    "date": Text("Date", "Datum"),
    "recipients": Text("Recipients", "Empfänger"),
    "purpose": Text("Type of notice", "Art der Mitteilung"),
    "amends": Text("Refers to circular", "Bezug auf Rundschreiben"),
    "high_priority": Text("Priority", "Priorität"),
    "authorized_by": Text("Authorised by", "Autorisiert von"),
    "contact": Text("Contact", "Kontakt"),
    "company": Text("Company", "Gesellschaft"),
    "isin": Text("ISIN of the share", "ISIN der Aktie"),
    "kind": Text("Measure", "Maßnahme"),
    "currency": Text("Currency", "Währung"),
    "dividend_entitlement": Text("Dividend entitlement", "Dividendenberechtigung"),
    "new_name": Text("New name", "Neuer Name"),
    "new_isin": Text("New ISIN", "Neue ISIN"),
    "distributed_name": Text("Distributed share", "Zugeteilte Aktie"),
    "distributed_isin": Text("ISIN of the distributed share", "ISIN der zugeteilten Aktie"),
    "last_cum_date": Text("Last cum day", "Letzter Cum-Tag"),
    "ex_date": Text("Ex date", "Ex-Tag"),
    "conditional": Text("Conditions of the transaction", "Bedingungen des Vorhabens"),
    "public_date": Text("Became public on", "Bekannt geworden am"),
    "sequence": Text("Sequence within the day", "Reihenfolge am selben Tag"),
    "subscription_from": Text("Subscription period begins", "Beginn der Bezugsfrist"),
    "effective_date": Text("Reversal takes effect", "Rückabwicklung wirksam ab"),
    "products": Text("Affected products", "Betroffene Produkte"),
    "excluded_products": Text("Products left unadjusted", "Unverändert bleibende Produkte"),
    "standard_sizes": Text("New standard size of {code}", "Neue Standardgröße von {code}"),
    "new_codes": Text("New code of {code}", "Neues Kürzel von {code}"),
    "successors": Text("Successor to {code}", "Nachfolger von {code}"),
    "wind_down": Text("To be wound down", "Auslaufende Produkte"),
    "event_reference": Text("Event reference", "Ereignisreferenz"),
    "rule_reference": Text("Rule reference", "Regelwerk"),
    "market": Text("Home market (MIC)", "Heimatbörse (MIC)"),
}

PURPOSES = {
    Purpose.ANNOUNCE: Text("Announcement", "Ankündigung"),
    Purpose.AMEND: Text("Amendment", "Änderung"),
    Purpose.WITHDRAW: Text("Withdrawal", "Widerruf"),
    Purpose.REVERSE: Text("Reversal", "Rückabwicklung"),
    Purpose.CORRECT: Text("Correction", "Korrektur"),
}
PRIORITIES = {True: Text("High", "Hoch"), False: Text("Normal", "Normal")}
DEFAULT_RULE = Text(
    "Contract Specifications, provisions on the adjustment of contracts for corporate actions",
    "Kontraktspezifikationen, Bestimmungen über die Anpassung von Kontrakten bei Kapitalmaßnahmen",
)
TO_FOLLOW = Text("to be announced", "wird noch bekannt gegeben")
NOT_YET_MET = Text("not yet met", "noch nicht erfüllt")
IN_PENCE = Text(" (pence)", " (Pence)")
INDICATIVE = Text(" (indicative)", " (indikativ)")
PER = Text("per", "je")
SUCCESSOR_PARTS = {
    "code": Text("", ""),
    "contract_size": Text("contract size ", "Kontraktgröße "),
    "isin": Text("ISIN ", "ISIN "),
    "trading_from": Text("first trading day ", "erster Handelstag "),
}


@cache
def label_pattern(language: str) -> str:
    """Matches any label, those of every event kind's terms included."""
    labels = {*LABELS.values(), *(term.label for kind in KINDS.values() for term in kind.terms())}
    patterns = sorted(re.escape(label.in_(language)) for label in labels)
    return "(?:{})".format("|".join(patterns).replace(re.escape("{code}"), "[A-Z0-9]{1,12}"))
