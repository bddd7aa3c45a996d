"""Finds whole sentences that gave nothing, as no list holds every way to call off or qualify an event."""

import re

from corpactions.notices.ledger import Ledger, Span
from corpactions.notices.prose.document import ASIDE, Document
from corpactions.notices.prose.kinds import ANY_CUE

# What notices say as a matter of course.
ROUTINE = (
    r"web ?site|internetseite|\b(?:see|siehe|details|information(?:en)?|circular|rundschreiben|attachment"
    r"|anhang|table|tabelle)\b|contract specifications|kontraktspezifikationen"
    r"|\badjust|anpass|angepasst|\b(?:basket|package|r-? ?fa[ck]tor|ratio)[- ]method|fair values?"
    r"|open (?:interest|positions)|\b(?:record|payment|pay|value) date|zahltag|\bbook(?:ed|ing)\b|\bpayable"
    r"|(?:acceptance|offer|subscription|tender) period|\b(?:decided?|resolved) on\b|\bapproved\b"
    r"|by means of|inconvenience|planning to merge|(?:will|to) (?:raise|increase) (?:its )?(?:share )?capital"
    r"|entitled to (?:a |the )?dividends? (?:as of|from)|dividendenberechtigt|conditions\b.* fulfilled"
    r"|closing transactions?|variation margin|merger agreement|erhöht (?:ihr|das) \w*kapital"
    r"|\b(?:announced?|announces|plans|resolved|decided?|proposes?)"
    r"(?: (?:an?|the|its|planned|\w+ of|to (?:pay|make|carry out)))*"
    rf" (?:{ANY_CUE}|to (?:increase|raise|split|spin|merge)\b)"
    rf"|\b(?:eine?n?|die) (?:{ANY_CUE})(?: \S+){{0,15}} (?:angekündigt|beschlossen|bekannt)"
)
DENIAL = r"\b(?:not|never|nicht|kein\w*)\b"
FEWEST_WORDS = 4


def unread_sentences(document: Document, ledger: Ledger) -> list[Span]:
    """Comes after the readers, and before stock is taken: an irrelevant date does not explain a sentence."""
    return [
        sentence.place()
        for sentence, _ in document.sentences(without=(*ASIDE, "title", "measure", "dividend_entitlement"))
        if sentence.endswith((".", "!"))
        and len(sentence.split()) >= FEWEST_WORDS
        and ledger.is_untouched(sentence.place())
        and (re.search(DENIAL, sentence, re.I) or not re.search(ROUTINE, sentence, re.I))
    ]
