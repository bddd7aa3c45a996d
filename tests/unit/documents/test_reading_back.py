"""Our own circulars, read as any other notice is."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpactions.calc.announcement import Announcement
from corpactions.documents.labels import LANGUAGES
from corpactions.notices import own_circular, read_notice
from products.errors import Refusal
from tests.unit.documents.editions import (
    EXAMPLES,
    announcement,
    edition,
    follow_up,
    page,
    page_text,
    pdf,
    pdf_text,
)

AS_PUBLISHED = {"circular": "017/26", "date": "2026-03-02", "signed_by": ["First Officer", "Second Officer"]}
NAMES = [
    "Łódź Spółka Akcyjna Çağdaş Ørsted Société Générale",
    '<script>alert("x")</script> & <b>Söhne</b> &amp; {{ 7 }} {company}',
    '#import "x.typ" *bold* _it_ $x^2$ @ref `raw` \\n // -- ~ [a] = b',
    "Ελληνικά Газпром Office fiffl",
    "Forschungs- und Entwicklungs- " * 6 + "AG",
]
# These show with a mark or by code point, and must still read back.
AWKWARD_NAMES = ["中国 Mobile 🙂", "Ex date: 1 May 2020 Ex-Tag: 1. Mai 2020", "W" * 200, "[U+0041] AG"]


def read(data):
    return read_notice(data).to_json()


def assert_reads_back(reading, action):
    assert reading["warnings"] == []
    assert Announcement.from_json(reading).to_json() == action.to_json() | AS_PUBLISHED


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_kind_reads_back_from_its_pdf(example, language):
    reading = read(pdf(edition(announcement(example)), language))

    assert_reads_back(reading, announcement(example))
    assert (reading["language"], reading["function"]) == (language, "new")


@pytest.mark.parametrize("language", LANGUAGES)
def test_products_that_are_left_alone_read_back(language):
    action = announcement(excluded_products=["EXAX", "EXAY"])

    assert_reads_back(read(page_text(edition(action), language).encode()), action)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    ("purpose", "function"), [("amend", "replace"), ("withdraw", "cancel"), ("reverse", "reverse")]
)
def test_a_follow_up_reads_back_and_refers_to_the_first(purpose, function, language):
    reason = "Particulars Company: Other AG\nEx date: 1 May 2020\nEckdaten Gesellschaft: Andere AG"

    reading = read(pdf(follow_up(purpose, reason=reason), language))

    assert_reads_back(reading, announcement())
    assert (reading["function"], reading["amends"]) == (function, "009/26")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_text_of_the_page_reads_back(language):
    assert_reads_back(read(page_text(edition(), language).encode()), announcement())


@pytest.mark.parametrize("name", NAMES[:4])
def test_a_name_shows_as_typed_in_page_and_pdf(name):
    named = edition(announcement(company=name))

    for text in (page_text(named), pdf_text(named)):
        assert f"{name}: Rights issue" in text
        assert f"Company: {name} ISIN" in text
    assert "<script" not in page(named)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", [*NAMES, *AWKWARD_NAMES, "signed: X gez. Y"], ids=lambda name: name[:12])
def test_any_name_reads_back(name, language):
    action = announcement("merger", company=name, new_name=name, authorized_by=name)

    assert_reads_back(read(pdf(edition(action), language)), action)


@pytest.mark.parametrize(
    ("printed", "altered", "warning"),
    [
        ("price: EUR 4.50", "price: EUR 5.40", "Check the formula"),
        ("price: EUR 4.50", "price: GBP 4.50", "Check the subscription price and its currency"),
        ("price: EUR 4.50", "price: EUR 4,500", "The subscription price cannot be read"),
        ("Ex date: 16", "Ex date: 17", "Check the ex date in the summary"),
        ("Ex date: 16 March 2026", "", "The ex date was not found"),
        ("share: GB0007547838", "share: GB0007547839", "has a wrong check digit"),
        ("Currency:", "Cash amount: EUR 1 Currency:", "'Cash amount' does not belong"),
    ],
)
def test_an_altered_circular_is_warned_of(printed, altered, warning):
    reading = own_circular.read(page_text(edition()).replace(printed, altered))

    assert warning in " ".join(reading["warnings"])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: f"{text} {text}", "more than one circular"),
        (lambda text: text.partition("Affected products")[0], "missing or cut short"),
        (lambda text: text.replace("Currency:", "Ex date: 1 May 2026 Currency:"), "states 'Ex date' twice"),
        (lambda text: text[200:], "is not a circular of this exchange"),
    ],
)
def test_a_spoilt_circular_is_refused(spoil, cause):
    with pytest.raises(Refusal, match=cause):
        own_circular.read(spoil(page_text(edition())))


@given(
    start=st.integers(0, 1500), cut=st.integers(0, 40), put=st.sampled_from(["", ":", "0", "[U+D800]", ";"])
)
def test_a_mangled_circular_gives_a_reading_or_a_refusal(start, cut, put):
    text = page_text(edition(announcement("reverse split")))

    with suppress(Refusal):
        assert own_circular.read(text[:start] + put + text[start + cut :])["language"] == "en"
