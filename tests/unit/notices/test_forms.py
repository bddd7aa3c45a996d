"""The form and the web notice, for every kind of event, in both languages."""

import pytest

from products.errors import Refusal
from tests.unit.notices.samples import FORMS, WEB, as_pdf, picked, read, warned

OAK, BASKET = "DE000OAK0000", "DE000FIN0000"


def rights(held, offered, price, **more):
    return "rights_issue", {"held": held, "offered": offered, "subscription_price": price, **more}


def holding(kind, before, after, **more):
    return kind, {"shares_before": before, "shares_after": after, **more}


def dividend(special, ordinary=None):
    return "special_dividend", {"special_dividend": special} | (
        {"ordinary_dividend": ordinary} if ordinary else {}
    )


def mixed(shares, cash):
    return "mixed_offer", {"shares_per_share": shares, "cash": cash, "acquirer_price": None}


ENGLISH = [
    (
        "Rights Issue",
        "Holders may buy 13 new share(s) for every 25 share(s) held, at an issue price of EUR 4.59 "
        "per new share.",
        rights("25", "13", "4.59"),
    ),
    (
        "Rights Issue",
        "Holders may buy 1 new share for 2 shares held at EUR 11,65.",
        rights("2", "1", "11.65"),
    ),
    ("Rights Issue", "Ash AG makes a 2-for-5 rights issue at 275p.", rights("5", "2", "275")),
    (
        "Rights Issue",
        "Holders may purchase 0.4 new Ash shares at 173.30 pence per share for each share they own.",
        rights("1", "0.4", "173.30"),
    ),
    (
        "Rights Issue",
        "Seven shares entitle to one new share for EUR 9. The dividend disadvantage is EUR 0.40.",
        rights("7", "1", "9", dividend_disadvantage="0.40"),
    ),
    (
        "Stock Split",
        "The ratio is 3:1. Holders get two additional shares for each share held.",
        holding("split", "1", "3"),
    ),
    ("Stock Split", "Each existing share will be split into four new shares.", holding("split", "1", "4")),
    ("Stock Split", "Each share is divided into 10 shares.", holding("split", "1", "10")),
    ("Stock Split", "Ash AG plans a 3-for-2 stock split.", holding("split", "2", "3")),
    (
        "Stock Split",
        "The ratio is 1:5: holders receive five new shares for every old share.",
        holding("split", "1", "5"),
    ),
    (
        "Stock Split",
        "The ratio is 1:10. Adjustment result: R-Factor: 0,10000000",
        holding("split", "1", "10"),
    ),
    (
        "Issue of bonus shares",
        "Holders receive one bonus share for every ten shares held.",
        holding("bonus_issue", "10", "11"),
    ),
    (
        "Bonus Issue",
        "Shareholders will hold 11 shares for every 10 shares held before.",
        holding("bonus_issue", "10", "11"),
    ),
    ("Bonus Issue", "The ratio is 1:2 (2 new shares to each existing).", holding("bonus_issue", "1", "3")),
    (
        "Bonus Issue",
        "The ratio is 1:10. Adjustment result: R-Factor: 0.90909091",
        holding("bonus_issue", "10", "11"),
    ),
    (
        "Reverse Stock Split",
        "Ash AG plans a 1-for-5 reverse stock split.",
        holding("reverse_split", "5", "1"),
    ),
    (
        "Share Consolidation",
        "Every 20 existing shares will be consolidated into 1 new share.",
        holding("reverse_split", "20", "1"),
    ),
    ("Reverse Split", "Holders get one new share for ten old shares.", holding("reverse_split", "10", "1")),
    ("Special Dividend", "Ash AG pays a special dividend of 0,14 Euro per share.", dividend("0.14")),
    (
        "Special Dividend",
        "On top of the regular dividend of CHF 2.20, it pays an additional dividend of CHF 1.00.",
        dividend("1.00", "2.20"),
    ),
    (
        "Special Dividend",
        "It pays a total dividend of EUR 5.00: EUR 3.00 as ordinary dividend and EUR 2.00 as "
        "special dividend.",
        dividend("2.00", "3.00"),
    ),
    (
        "Special Dividend",
        "It pays a special dividend of GBP 0.05 beside a final dividend of GBp 3,25.",
        dividend("5", "3.25"),
    ),
    (
        "Capital Repayment",
        "Holders are entitled to a cash distribution of EUR 9.05.",
        ("capital_repayment", {"cash": "9.05"}),
    ),
    (
        "Capital Repayment and Reverse Split",
        "Ash AG repays EUR 1.50 per share, and 9 old shares become 8 new shares.",
        holding("capital_repayment", "9", "8", cash="1.50"),
    ),
    (
        "Capital Repayment",
        "After a consolidation of 25 shares into 22 shares, it repays EUR 1.80 per new share.",
        holding("capital_repayment", "25", "22", cash="1.80", cash_per="new_share"),
    ),
    (
        "Merger",
        "Holders will receive 0.55 Oak SE shares for each Ash AG share they hold.",
        holding("merger", "1", "0.55"),
    ),
    (
        "Takeover",
        "Holders are to receive 74 Oak shares per 149 Ash AG shares.",
        holding("merger", "149", "74"),
    ),
    (
        "Takeover",
        "Holders receive 0.3 Oak SE shares and EUR 12.00 in cash for each Ash AG share.",
        mixed("0.3", "12.00"),
    ),
    (
        "Takeover",
        "For each Ash AG share, holders receive EUR 12.00 in cash plus 2 new shares of Oak SE.",
        mixed("2", "12.00"),
    ),
    (
        "Spin-off",
        "Holders receive one Oak SE share for every eight shares held. The R-factor method applies.",
        ("distribution", {"shares_per_share": "0.125", "distributed_price": None}),
    ),
    (
        "Spin-off",
        "Holders receive 1 share of Oak SE for every 2 Ash AG shares. The basket method applies.",
        ("spin_off_basket", {"shares_per_share": "0.5"}),
    ),
]
GERMAN = [
    (
        "Bezugsrechtsausgabe",
        "Für je 17 bestehende Aktien gibt es 3 neue Aktien zum Ausgabepreis von EUR 1.024,50.",
        rights("17", "3", "1024.50"),
    ),
    (
        "Kapitalerhöhung",
        "Vier alte Aktien berechtigen zum Bezug einer neuen Aktie zu 4,50 Euro.",
        rights("4", "1", "4.50"),
    ),
    ("Aktiensplit", "Jede Aktie wird in drei neue Aktien geteilt.", holding("split", "1", "3")),
    (
        "Aktiensplit",
        "Die Aktionäre erhalten für jede gehaltene Aktie zwei zusätzliche Aktien.",
        holding("split", "1", "3"),
    ),
    ("Aktiensplit", "An die Stelle einer alten Aktie treten zehn neue.", holding("split", "1", "10")),
    (
        "Ausgabe von Gratisaktien",
        "Für je zehn Aktien gibt es eine Gratisaktie.",
        holding("bonus_issue", "10", "11"),
    ),
    (
        "Aktienzusammenlegung",
        "Je 10 alte Aktien werden zu einer neuen Aktie zusammengelegt.",
        holding("reverse_split", "10", "1"),
    ),
    (
        "Sonderdividende",
        "Neben der regulären Dividende von EUR 1,35 wird eine Sonderdividende in Höhe von EUR 4,00 gezahlt.",
        dividend("4.00", "1.35"),
    ),
    (
        "Kapitalrückzahlung",
        "Die Gesellschaft zahlt CHF 2,50 je Aktie zurück.",
        ("capital_repayment", {"cash": "2.50"}),
    ),
    (
        "Verschmelzung",
        "Es gibt für 20 Aktien der Ash AG 51 neue Aktien der Oak SE.",
        holding("merger", "20", "51"),
    ),
    (
        "Übernahme",
        "Die Aktionäre erhalten je Aktie 0,3 Oak-Aktien und EUR 12,00 in bar.",
        mixed("0.3", "12.00"),
    ),
    (
        "Abspaltung",
        "Für je zwei Aktien der Ash AG gibt es eine Aktie der Oak SE. Es gilt die Basket-Methode.",
        ("spin_off_basket", {"shares_per_share": "0.5"}),
    ),
]
CASES = [("en", *case) for case in ENGLISH] + [("de", *case) for case in GERMAN]
TABLE = {"date": "2026-03-10", "ex_date": "2026-03-18", "isin": "DE000ASH0001", "products": ["ASH", "ASHF"]}


@pytest.mark.parametrize(
    ("language", "measure", "story", "event"), CASES, ids=[case[2][:50] for case in CASES]
)
def test_each_kind_reads_in_each_layout(language, measure, story, event):
    form, web = (layout[language].format(measure, story) for layout in (FORMS, WEB))
    expected = {"company": "Ash AG", "kind": event[0], "terms": event[1], "language": language}

    for notice in (web, web.replace("\n", " ")):
        assert picked(read(notice), expected) == expected
    for notice in (form, form.replace("\n", " "), as_pdf(form)):
        assert picked(read(notice), expected | TABLE) == expected | TABLE


@pytest.mark.parametrize(
    ("measure", "story", "expected"),
    [
        (
            "ISIN Change",
            f"The ISIN changes from DE000ASH0001 to {OAK}.",
            {"kind": "isin_change", "new_isin": OAK},
        ),
        ("Name Change", "Ash AG will change its name to Oak Holding S.A.", {"new_name": "Oak Holding S.A."}),
        ("Name Change", "Ash AG will be renamed Oak SE. The codes stay.", {"new_name": "Oak SE"}),
        (
            "Reverse Split and ISIN Change",
            f"Five shares become one share. The new ISIN is {OAK}.",
            {"kind": "reverse_split", "new_isin": OAK},
        ),
        (
            "Merger",
            f"Holders receive two Oak SE shares (ISIN {OAK}) for each share held.",
            {"new_isin": OAK, "new_name": "Oak SE"},
        ),
        (
            "Spin-off",
            f"Holders get one share of Oak SE ({OAK}) per share held. The basket has the ISIN {BASKET}.",
            {"new_isin": BASKET, "distributed_isin": OAK, "distributed_name": "Oak SE"},
        ),
        (
            "Stock Split",
            "A new contract with contract size 100 and product code ASHG will be introduced on the ex date.",
            {
                "successors": [
                    {
                        "replaces": "ASHF",
                        "code": "ASHG",
                        "contract_size": "100",
                        "isin": None,
                        "trading_from": "2026-03-18",
                    }
                ]
            },
        ),
    ],
)
def test_the_shares_and_contracts_that_an_event_brings_in(measure, story, expected):
    expected = expected | {"isin": "DE000ASH0001"}

    assert picked(read(FORMS["en"].format(measure, story)), expected) == expected


def test_a_table_gives_the_old_and_the_new_isin():
    table = f"Code\nOld\nNew\nASH\nDE000ASH0001\n{OAK}\nDE000ASH0001\n{OAK}\n"
    expected = {"isin": "DE000ASH0001", "new_isin": OAK, "products": ["ASH"]}

    assert picked(read(WEB["en"].format("ISIN-Change", table)), expected) == expected


@pytest.mark.parametrize(
    ("measure", "story", "words"),
    [
        ("Stock Split", "The split has a ratio of 2:1.", "direction"),
        ("Bonus Issue", "Bonus shares are issued at a ratio of 1:10.", "direction"),
        ("Rights Issue", "The subscription ratio will be 23:9.", "direction"),
        ("Merger", "Holders receive one and a half Oak shares for each share held.", "fraction"),
        ("Special Dividend", "A special dividend of EUR 5.00 comes in 2 instalments.", "instalments"),
        (
            "Special Dividend",
            "A special dividend of EUR 1,250 follows the regular dividend of EUR 0,75.",
            "decimal mark",
        ),
    ],
)
def test_what_the_words_do_not_settle_is_left_for_a_person(measure, story, words):
    reading = read(WEB["en"].format(measure, story))

    assert not any(value for name, value in reading["terms"].items() if name != "ordinary_dividend")
    assert words in warned(reading)


def test_an_amount_that_is_no_term_is_not_dropped_in_silence():
    story = "It repays EUR 2.00 a share, and pays an ordinary dividend of EUR 0.70."

    assert "EUR 0.70" in warned(read(WEB["en"].format("Capital Repayment", story)))


@pytest.mark.parametrize(
    ("measure", "story", "cause"),
    [
        ("Dividend", "It pays a regular dividend of EUR 1.00.", "ordinary dividend"),
        ("Share Buyback", "It buys shares in the market.", "Share Buyback"),
    ],
)
def test_an_event_that_is_not_adjusted_is_refused(measure, story, cause):
    for layout in (FORMS, WEB):
        with pytest.raises(Refusal, match=cause):
            read(layout["en"].format(measure, story))
