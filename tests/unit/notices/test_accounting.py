"""Each value quotes its place, and whatever could be a term is used, known to be irrelevant, or reported."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corpactions.notices import read_notice
from corpactions.notices.findings import flattened
from tests.desk import RIGHTS
from tests.unit.documents.editions import edition, page_text
from tests.unit.notices.samples import CIRCULAR, CIRCULAR_DE, FORMS, WEB, as_pdf, read, warned

STORIES = [
    ("Rights Issue", "Holders may buy 3 new shares for every 8 shares held, at EUR 6.10."),
    ("Stock Split", "Each existing share is divided into 5 new shares."),
    ("Reverse Split", "The shares are consolidated in the ratio 1:6."),
    ("Bonus Issue", "Holders receive one bonus share for every nine shares held."),
    ("Special Dividend", "Ash AG pays a special dividend of EUR 1.90."),
    ("Capital Repayment", "Ash AG repays EUR 2.30 per share."),
    ("Merger", "Holders receive 4 Oak SE shares for every 3 shares held."),
    ("Spin-off", "Holders receive 1 Oak SE share for every 4 shares held. The basket method applies."),
    ("Name Change", "Ash AG will be renamed Oak SE."),
]
CLEAN = [CIRCULAR, CIRCULAR_DE] + [
    layout["en"].format(*story) for story in STORIES for layout in (FORMS, WEB)
]
NO_VALUES = {"terms", "sources", "unread", "unsettled", "warnings", "language", "function"}

whole = st.integers(11, 97)
strays = st.one_of(
    st.builds(
        str.format,
        st.sampled_from(["{}:{}", "{}-for-{}", "{} to {}"]),
        whole,
        st.sampled_from([101, 103, 107]),
    ),
    st.builds(
        str.format,
        st.sampled_from(["EUR {}.{}", "{},{} Euro", "USD {}.{}", "{}.{}p", "CHF {}.{}"]),
        whole,
        whole,
    ),
    st.sampled_from(["FR000ELM0009", "NL000FIR0002", "DE000FIN0000"]),
)
CARRIERS = [
    "{}",
    "See also {}.",
    "The figure of {} applies as well.",
    "Members should note the ratio {} in this regard.",
    "A later statement puts the dividend somewhere near {}.",
    "Members pay {}.",
    "A dividend of {} was paid last year.",
    "The shares have a par value of {}.",
    "It was announced at {} by the board.",
    "Weiteres steht unter {}.",
]


@settings(max_examples=150)
@given(st.sampled_from(CLEAN), strays, st.sampled_from(CARRIERS), st.data())
def test_a_stray_ratio_amount_or_isin_always_gets_a_warning_that_quotes_it(notice, stray, carrier, data):
    position = data.draw(
        st.sampled_from([len(notice), *(stop.end() for stop in re.finditer(r"\.\n", notice))])
    )
    reading = read(f"{notice[:position]}{carrier.format(stray)}\n{notice[position:]}")

    assert stray in warned(reading)


@pytest.mark.parametrize("notice", CLEAN, ids=range(len(CLEAN)))
def test_a_clean_notice_is_understood_and_each_value_has_its_place(notice):
    for form in (notice, notice.replace("\n", "\r\n").replace(" ", "\xa0")):
        result = read_notice(form.encode())
        reading = result.to_json()
        stated = {name for name, value in flattened(reading).items() if value and name not in NO_VALUES}

        assert reading["unread"] == []
        assert stated - set(reading["sources"]) == set()
        for source in reading["sources"].values():
            assert result.text[slice(*source["places"][0])] == source["text"] != ""


@pytest.mark.parametrize("saved", [str, lambda text: text.replace("1,030", "1,**030**"), as_pdf])
def test_a_source_is_the_notices_own_words(saved):
    sources = {name: " ".join(one["text"].split()) for name, one in read(saved(CIRCULAR))["sources"].items()}

    assert sources["terms.held"] == "twenty-one old shares give the right to two new shares"
    assert sources["terms.subscription_price"].replace("*", "") == "EUR 1,030.50"
    assert (sources["ex_date"], sources["isin"]) == ("March 18, 2026", "DE000ASH0001")


def test_json_has_sources_too_and_a_reading_is_itself_a_notice():
    reading = read(json.dumps(read(json.dumps(RIGHTS))))

    assert reading["sources"]["terms.held"]["text"] == f'"held": "{RIGHTS["terms"]["held"]}"'
    assert reading["warnings"] == []


@pytest.mark.parametrize(
    ("sentence", "words"),
    [
        ("The split is subject to a vote.", "condition “subject to”"),
        ("The board may still withdraw it.", "cancellation “withdraw”"),
        ("This holds for all series except the weekly ones.", "exception “except”"),
        ("Holders also get warrants.", "security “warrants”"),
        ("Something else happens on 2 April 2026.", "date “2 April 2026”"),
        ("The same goes for ASHX.", "code “ASHX”"),
        ("The capital falls by 15%.", "percentage “15%”"),
        ("Seven preferred shares are kept back.", "shares “Seven”"),
        ("Der Split steht unter Vorbehalt.", "condition “Vorbehalt”"),
    ],
)
def test_what_no_reader_knows_is_reported_with_its_sentence(sentence, words):
    reading = read(FORMS["en"].format("Stock Split", f"{STORIES[1][1]} {sentence}"))

    assert f"{words}, in “{sentence}”" in warned(reading)


@pytest.mark.parametrize(
    "sentence",
    [
        "On 2 March 2026, the board decided on it.",
        "The record date is 19 March 2026.",
        "See section 2.6.10.1 (3) and www.example.com/2026/q1.",
    ],
)
def test_what_is_known_to_be_irrelevant_needs_no_warning(sentence):
    assert read(FORMS["en"].format("Stock Split", f"{STORIES[1][1]} {sentence}"))["unread"] == []


def test_a_gap_is_not_found_rather_than_not_stated():
    assert "The ex date was not found." in read(WEB["en"].format(*STORIES[0]))["warnings"]


@pytest.mark.parametrize("stray", ["7:3", "EUR 77.13", "FR000ELM0009"])
def test_our_own_circular_has_sources_and_reports_a_stray_too(stray):
    reading = read(f"{page_text(edition())} See {stray}.")

    assert reading["sources"]["ex_date"]["text"] == "Ex date: 16 March 2026"
    assert [place["text"] for place in reading["unread"]] == [stray]
