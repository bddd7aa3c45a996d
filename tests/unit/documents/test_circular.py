"""What the circular says."""

import json

import pytest

from corpactions.calc.events import KINDS
from corpactions.documents.circular import changes, compose, particulars
from corpactions.documents.spelling import printable
from tests.unit.documents.editions import EXAMPLES, announcement, edition, follow_up, page_text, pdf, pdf_text

BEFORE_WHOLE_SHARES = {"last_cum_date": "2025-11-12", "ex_date": "2025-11-13"}
PARTS = {
    "en": [
        "Example Derivatives Exchange Circular 017/26 Date: Frankfurt, 2 March 2026",
        "Recipients: All trading members",
        "Priority: High",
        "Contact: Market Supervision, supervision@exchange.example",
        "Example Industries AG: Rights issue",
        "For every 18 shares held, shareholders may buy 11 shares at EUR 4.50 each.",
        "ISIN of the share: GB0007547838 Measure: Rights issue",
        "Last cum day: 13 March 2026 Ex date: 16 March 2026",
        "Affected products: EXA, EXAF, EXAD",
        "Rule reference: Contract Specifications, 1.6.7 (3)",
        "R = 18 / (18 + 11) × (1 − 4.50 / S) + 4.50 / S",
        "Futures In EXAF and EXAD,",
        "Options In EXA,",
        "product code EXAG and the standard contract size 1000",
        "only if S is above EUR 4.50",
        "signed: First Officer First signature signed: Second Officer Second signature",
    ],
    "de": [
        "Rundschreiben 017/26 Datum: Frankfurt, 2. März 2026",
        "Example Industries AG: Bezugsrechtsemission",
        "Für je 18 Aktien können die Aktionäre 11 Aktien zum Stückpreis von EUR 4,50 beziehen.",
        "R = 18 / (18 + 11) × (1 − 4,50 / S) + 4,50 / S",
        "gez. First Officer Erste Unterschrift gez. Second Officer Zweite Unterschrift",
    ],
}


def said(example="rights", **fields):
    return page_text(edition(announcement(example, **fields)))


def test_the_examples_cover_every_kind():
    assert {kind for kind, *_ in EXAMPLES.values()} == set(KINDS), "add it to EXAMPLES in editions.py"


@pytest.mark.parametrize("text_of", [page_text, pdf_text])
@pytest.mark.parametrize("language", PARTS)
def test_page_and_pdf_have_every_part(text_of, language):
    text = text_of(edition(), language)

    assert [part for part in PARTS[language] if part not in text] == []


def test_a_document_is_plain_json_and_always_gives_the_same_pdf():
    document = compose(follow_up("amend"), "de")

    assert json.loads(json.dumps(document)) == document
    assert pdf(edition()) == pdf(edition())


def test_a_draft_shows_that_number_and_signature_are_outstanding():
    text = page_text(edition(number=None, signatures=["First Officer"]))

    assert "Circular (draft)" in text
    assert text.endswith("signed: First Officer First signature not yet signed Second signature")


def test_the_ex_date_picks_the_procedure_for_options():
    fractional, whole = said(**BEFORE_WHOLE_SHARES), said()

    assert "/ R Contract sizes are rounded to 4 decimal places. Strikes" in fractional
    assert "equalisation" not in fractional
    assert "Contract sizes are rounded to whole shares. Strikes" in whole
    assert "payment per contract = settlement price × (old size − new size × R) A low" in whole


@pytest.mark.parametrize(
    ("example", "words"),
    [
        ("rights", "Settlement prices of EXAD are rounded to 3 decimal places."),
        ("rights", "Its first trading day will be announced"),
        ("rights in pence", "only if S is above GBX 1025.807."),
        ("rights in pence", "new size × R) / 100, in GBP"),
        ("rights in pence", "There will be no successor to EXAF and EXAD."),
        ("bonus", "first multiplied by the R-factor of each earlier action"),
        ("split", "R = 1 / 1000 = 0.00100000"),
        ("split", "If EXA is adjusted, its standard contract size is 1000"),
        ("reverse split", "Its first trading day is 17 March 2026."),
        ("reverse split", "changes from GB0007547838 to GB0008706128"),
        ("foreign repayment", "Exchange rate: 1.307 USD per EUR (indicative)"),
        ("mixed offer", "R = 1 / (0.5 + 12 / 48.20) The R-factor"),  # no result from an indicative price
        ("merger", "the acquirer's share (ISIN GB0008706128) replaces the present share"),
        ("basket", "the underlying is a basket with the ISIN GB0008706128"),
        ("new name", "is not adjusted. The share's new ISIN or name applies in any case."),
    ],
)
def test_the_procedure_follows_the_action(example, words):
    assert words in said(example)


def test_what_does_not_apply_is_left_out():
    assert "strike" not in said(products=["EXAF"])
    assert "variation margin" not in said("split", products=["EXA"])
    assert "new contract size" not in said("new ISIN")


def test_an_amendment_shows_what_changed_and_restates_the_procedure():
    text = page_text(follow_up("amend"))

    assert "This circular amends circular 009/26" in text
    assert "Now Last cum day 9 March 2026 13 March 2026 Ex date 10 March 2026 16 March 2026 3." in text
    assert "new strike = old strike × R" in text


def test_a_withdrawal_gives_its_reason_and_no_procedure():
    text = page_text(follow_up("withdraw"))

    assert "withdraws circular 009/26" in text
    assert "The general meeting decided otherwise." in text
    assert "R-factor" not in text


def test_a_reversal_says_what_is_taken_back_and_when():
    text = page_text(follow_up("reverse", "reverse split"))
    fractional = page_text(follow_up("reverse", announcement=announcement(**BEFORE_WHOLE_SHARES)))

    assert "apply again from the start of 24 March 2026" in text
    assert "are deleted when the reversal takes effect" in text
    assert "The wind-down of EXAF and EXAD is cancelled" in text
    for words in ("equalisation payment", "of an ISIN, of a name"):
        assert words in text
        assert words not in fractional


def test_changes_name_what_was_added_and_dropped():
    old = announcement("special dividend", wind_down=["EXAF"])

    assert changes(old, announcement("two dividends"), "de") == [
        ("Sonderdividende", "EUR 1,307", "EUR 2,00"),
        ("Ordentliche Dividende", "keine Angabe", "EUR 0,85"),
        ("Auslaufende Produkte", "EXAF", "keine Angabe"),
    ]


def test_the_review_note_is_not_published():
    noted = announcement(review_note="Checked with the issuer")

    assert particulars(noted, "en") == particulars(announcement(), "en")
    assert "issuer" not in page_text(edition(noted))


def test_every_character_gets_into_the_pdf_in_every_face():
    """A glyph that the fonts lack would stop the second signature."""
    kept = [character for character in map(chr, range(33, 0x2300)) if printable(character) == character]
    words = " ".join(kept)

    text = pdf_text(edition(exchange=words, contact=words, signatures=[words, "中"]))

    assert text.count("Ł") == 3
    assert "signed: [U+4E2D]" in text
    assert "given by their Unicode number" in text
