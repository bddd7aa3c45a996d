"""The labels of the three layouts, in English and German."""

import re

LABELS = {
    "date": "(?:issue )?date(?: of issue)?|(?:ausstellungs?)?datum",
    "recipients": "recipients?|empfänger",
    "authorized_by": "authori[sz]ed by|autorisiert von",
    "contact": "contact|kontakt",
    "audience": "content may be most important for|target groups?|zielgruppen?|attachments?|anh[aä]nge?"
    "|related (?:eurex )?circulars?|verweis auf (?:eurex-)?rundschreiben",
    "summary": "summary|zusammenfassung",
    "measure": "measures?|corporate action|(?:kapital)?ma(?:ß|ss)nahmen?",
    "company": "company|gesellschaft",
    "ratio": r"(?:(?:subscription|exchange|split|conversion|consolidation) )?ratio|\w{0,20}verhältnis",
    "subscription_price": "(?:subscription|issue|offer) price|(?:bezugs|ausgabe)(?:preis|kurs)",
    "dividend_disadvantage": "dividend disadvantage|dividendennachteil",
    "special_dividend": "(?:amount of (?:the )?)?(?:special|extraordinary) dividend|(?:höhe der "
    ")?sonderdividende",
    "ordinary_dividend": "(?:regular|ordinary) dividend|(?:reguläre|ordentliche) dividende",
    "dividend_entitlement": r"dividend entitlement(?: of (?:the )?new shares)?"
    r"|dividendenberechtigung(?: der neuen aktien)?",
    "last_cum_date": "last cum-?(?: ?trading)? ?-?da(?:y|te)|letzter cum-? ?(?:handels)?tag",
    "ex_date": "ex-? ?(?:dividend )?da(?:te|y)|effective date|ex-? ?(?:dividenden-?)?(?:tag|datum)"
    "|wirksamkeitsdatum",
    "other_date": "(?:record|payment|pay|settlement) date|end of (?:the )?subscription period"
    "|ende der bezugsfrist|zahltag",
    "subscription_from": "(?:(?:start|beginning) of (?:the )?)?subscription period|(?:beginn der "
    ")?bezugsfrist",
    "products": "(?:affected|involved) (?:products?|contracts?)|products? (?:affected|concerned|involved)"
    "|(?:einbezogene|betroffene)[sr]? (?:produkte?|kontrakte?)",
    "contracts": "(?:equity |stock )options? contracts?|single stock (?:dividend )?futures? contracts?"
    "|(?:equity|stock) total return futures? contracts?|stock tracking futures? contracts?"
    "|(?:options|futures-)kontrakte? auf aktien(?:dividenden)?",
    "rule_reference": "reference to (?:the )?underlying (?:eurex )?rules (?:&|and) regulations"
    "|rules (?:&|and) regulations|verweis auf (?:das )?zugrunde ?liegendes? (?:eurex-)?regelwerk|regelwerk",
    "new_isin": "new isin|isin new|neue isin|isin neu",
    "isin": "(?:(?:adjustment|change) of (?:the )?|anpassung der |old |alte )?isin(?: old| alt)?",
    "signed_by": r"signed",
}
# The form prints these with no colon, and its text may have lost its line ends.
BARE_IN_THE_FORM = ("measure", "company", "isin", "rule_reference", "contracts")
# Headings and the like, which never have a colon.
HEADINGS = {
    "procedure": r"Procedure\b|Pro[cz]edere\b|Determination of (?:the )?(?i:adjustment factor)"
    r"|Ermittlung des Anpassungsfaktors",
    "result": r"(?i:adjust(?:ment|ed) (?:results?|outcome)\b|anpassungsergebnis|ergebnis der anpassung)",
    "update": r"(?:Update|UPDATE|Aktualisierung|Correction|Korrektur|Addendum|Nachtrag)"
    r"(?= ?:| (?:on|as|of|from|dated|vom|am|zum)\b| \(?[0-9])",
    "signed_by": r"gez\.|sgd\.",
    "footer": r"Market Status XEUR|Marktstatus XEUR|Das Markt-Statusfenster",
}

CIRCULAR = r"(?i:circular|rundschreiben)\s+(?i:n[or]\.?\s+)?([0-9]{1,4}/[0-9]{2})\b"
FORM = r"(?i:corporate\s+actions?\s+information|kapitalma(?:ß|ss)nahmen?-?\s?information(?:en)?)"
HIGH_PRIORITY = r"(?i:high\s+priority|priority:\s+high|hohe\s+priorität|priorität:\s+hoch)"


def spaced(pattern: str) -> str:
    """Lets a line end stand for any space."""
    return re.sub(" [?]?", lambda space: r"\s*" if "?" in space[0] else r"\s+", pattern)
