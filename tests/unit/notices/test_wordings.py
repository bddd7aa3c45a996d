"""Constructions that real notices use, in words of our own."""

import pytest

from tests.desk import OAK
from tests.unit.notices.samples import FORMS, WEB, read, warned

ASH = "DE000ASH0001"
HEADING = "Corporate actions\n10 Mar 2026\n\n"
CONSOLIDATED = {"cash": "3.20", "shares_before": "10", "shares_after": "9"}
PER_NEW = {"terms": CONSOLIDATED | {"cash_per": "new_share"}}
BOTH = "Capital Return and Reverse Split"


def web(measure, story, language="en"):
    return WEB[language].format(measure, story)


def table(*rows, columns="Underlying ISIN old | Underlying ISIN new"):
    return "\n".join([f"Product code old/new | {columns}", *rows])


CASES = [
    (web(BOTH, "Ten shares become nine shares. EUR 3.20 is paid for each share left afterwards."), PER_NEW),
    (web(BOTH, "The consolidation is 9:10. Each remaining share receives EUR 3.20."), PER_NEW),
    (
        web(BOTH, "A 9-for-10 consolidation comes with a payment of EUR 3.20 per post-consolidation share."),
        PER_NEW,
    ),
    (
        web(BOTH, "A 10:9 consolidation follows a cash return of EUR 3.20 per existing share."),
        {"terms": CONSOLIDATED},
    ),
    (
        web(
            "Kapitalrückzahlung",
            "Die Aktien werden im Verhältnis 10:9 zusammengelegt. Gezahlt werden EUR 3,20 je "
            "verbleibende Aktie.",
            "de",
        ),
        PER_NEW,
    ),
    (
        web("Stock Split", "The ex-date of the split is currently expected to fall on 4 May 2026."),
        {"ex_date": "2026-05-04"},
    ),
    (web("Stock Split", "The shares will start trading ex split on May 4, 2026."), {"ex_date": "2026-05-04"}),
    (web("Stock Split", "The split becomes effective on 4 May 2026."), {"ex_date": "2026-05-04"}),
    (web("Stock Split", "4 May 2026 will be the ex date."), {"ex_date": "2026-05-04"}),
    (web("Stock Split", "The ex date will be announced on 4 May 2026."), {"ex_date": None}),
    (
        web(
            "Capital Increase",
            "Stock dividend futures (A2SH) are affected. Holders can acquire 1 new share for 6 old at EUR 3.",
        ),
        {
            "kind": "rights_issue",
            "terms": {"held": "6", "offered": "1", "subscription_price": "3"},
            "products": ["A2SH"],
        },
    ),
    (
        web("Merger", table("A2SH | DE000FIN0000 | DE000ELM0007", f"ASH | {ASH} | {OAK}")),
        {"isin": ASH, "new_isin": OAK, "products": ["A2SH", "ASH"], "unread": []},
    ),
    (
        web("ISIN Change", table(f"ASH | {OAK} | {ASH}", columns="New ISIN | Old ISIN")),
        {"isin": ASH, "new_isin": OAK},
    ),
    (
        web(
            "Merger",
            table(
                f"ASH | {ASH} | {OAK} | Ash AG | Oakash SE",
                columns="ISIN old | ISIN new | Name old | Name new",
            ),
        ),
        {"isin": ASH, "new_name": "Oakash SE"},
    ),
    (
        web(
            "Demerger",
            f"Holders of Ash AG (ISIN: {ASH}) get two shares of Oak SE, ISIN: {OAK}, for five shares held, "
            "as a package.",
        ),
        {
            "isin": ASH,
            "distributed_isin": OAK,
            "distributed_name": "Oak SE",
            "terms": {"shares_per_share": "0.4"},
        },
    ),
    (
        web(
            "Spin-off",
            f"Oak SE ({OAK}) is split off. Each share receives 2 Oak SE shares. A basket is formed.",
        ),
        {"isin": None, "distributed_isin": OAK},
    ),
    (
        web("Spin-off", "The underlying becomes a basket of 1 Ash AG share and 0.25 Oak 360 AG shares."),
        {"terms": {"shares_per_share": "0.25"}, "distributed_name": "Oak 360 AG"},
    ),
    (
        web(
            "Spin-off",
            "For every ten shares held, holders get three Channel 5 Media shares. A basket is formed.",
        ),
        {"terms": {"shares_per_share": "0.3"}, "distributed_name": "Channel 5 Media"},
    ),
    (
        web("Fusion mit Oak Group plc", "Für je 2 Ash AG-Aktien gibt es 3 Oak Group plc-Aktien.", "de"),
        {"new_name": "Oak Group plc", "terms": {"shares_before": "2", "shares_after": "3"}},
    ),
    (web("Takeover by Oak Inc.", "The exchange ratio is yet to be set."), {"new_name": "Oak Inc."}),
    (
        web(
            "Rights Issue",
            "One new share is offered for four shares held. The issue price is 12.5 per share.",
        ),
        {"currency": None, "terms": {"held": "4", "offered": "1", "subscription_price": "12.5"}},
    ),
    (
        web(
            "Special Dividend",
            "Beside the ordinary one of CHF 3.10 there is an extraordinary dividend of CHF 0.90.",
        ),
        {"terms": {"special_dividend": "0.90", "ordinary_dividend": "3.10"}, "unread": []},
    ),
    (
        web("Special Dividend", "It pays a regular dividend of CHF 3.10 and a special of CHF 0.90."),
        {"terms": {"special_dividend": "0.90", "ordinary_dividend": "3.10"}},
    ),
    (
        web(
            "Stock Split",
            "For the options (ASH) the standard contract size is raised from 50 shares to 500 shares.",
        ),
        {"standard_sizes": {"ASH": "500"}, "unread": []},
    ),
    (
        web("Stock Split", "The new standard contract size of the future (ASHF) will be 1000."),
        {"standard_sizes": {"ASHF": "1000"}},
    ),
    (
        f"{HEADING}Ash Holding N.V. Reverse Stock Split\n\nThe ratio is 1:3.",
        {"company": "Ash Holding N.V.", "kind": "reverse_split"},
    ),
    (
        f"{HEADING}Takeover of Ash AG\n\nHolders get 2 Oak shares per share.",
        {"company": "Ash AG", "kind": "merger"},
    ),
    (
        "Trade\n10 Mar 2026\n\nXEUR : Adjustment Result : Ash AG : Bonus Issue\n",
        {"company": "Ash AG", "date": "2026-03-10"},
    ),
    (
        "Ash AG will carry out a 4-for-1 stock split with effect from 4 May 2026.",
        {"company": "Ash AG", "ex_date": "2026-05-04", "terms": {"shares_before": "1", "shares_after": "4"}},
    ),
    (
        "The company Oak SE intends to acquire Ash AG by a cash offer of EUR 9 per share.",
        {"company": "Ash AG"},
    ),
    (
        web("Takeover", "Oak SE bids EUR 27.50 per share. The last trading day is 8 May 2026."),
        {"kind": "cash_offer", "terms": {"offer_price": "27.50"}, "last_cum_date": "2026-05-08"},
    ),
    (
        web("Squeeze-out", "The cash compensation is EUR 8.15."),
        {"kind": "cash_offer", "terms": {"offer_price": "8.15"}},
    ),
    (
        web("Delisting", "The reference price is EUR 0.42."),
        {"kind": "delisting", "terms": {"reference_price": "0.42"}},
    ),
    (web("Takeover", "The offer of EUR 9 per share is subject to a 75% threshold."), {"conditional": True}),
    (
        web("Takeover", "Oak intends to pay EUR 9 per share. Its conditions have been met."),
        {"conditional": None},
    ),
    (web("Stock Split", "The effective date is yet to be determined."), {"dates_to_follow": True}),
    (
        web("ISIN Change", table(f"ASH/OAK | {ASH} | {OAK}")),
        {"products": ["ASH"], "new_codes": {"ASH": "OAK"}},
    ),
    (
        web(
            "Special Dividend",
            "A special dividend of USD 2 is paid. Closing price: EUR 30. Exchange rate: 1.10",
        ),
        {"currency": "EUR", "terms": {"special_dividend": "2", "cash_currency": "USD", "fx_rate": "1.10"}},
    ),
    (
        web(
            "Stock Split", "Adjusted contracts size: ASH/ASW1,2,4: 100 -> 200 Adjusted settlement prices OAKF"
        ),
        {"products": ["ASH", "ASW1", "ASW2", "ASW4"]},
    ),
    (
        web(
            "Share Distribution",
            "Each share gets 2 Oak shares. Closing price ASH: EUR 9 Closing price Oak: EUR 1",
        ),
        {"terms": {"shares_per_share": "2", "distributed_price": "1"}},
    ),
    (
        web("Merger", "The adjustment takes place on 4 May 2026 and comes into effect on 5 May 2026."),
        {"ex_date": "2026-05-05"},
    ),
    (
        web(BOTH, "Holders keep 9 shares out of every 10, and get EUR 3.20 on each share that remains."),
        PER_NEW,
    ),
    (
        web("Stock Split", "It splits each share into three."),
        {"terms": {"shares_before": "1", "shares_after": "3"}},
    ),
    (
        "Ash AG says that its shares will be split 5-for-1 on 4 May 2026.",
        {"ex_date": "2026-05-04", "terms": {"shares_before": "1", "shares_after": "5"}},
    ),
    (
        web("Kapitalerhöhung", "Für je 9 Aktien können 2 neue Aktien zu 7,25 bezogen werden.", "de"),
        {"terms": {"held": "9", "offered": "2", "subscription_price": "7.25"}},
    ),
    (
        web(
            "Capital Return", "It returns 45 US cents per share. Official close GBp 812.50 GBP/USD rate: 1.25"
        ),
        {"currency": "GBX", "terms": {"cash": "0.45", "cash_currency": "USD", "fx_rate": "0.0125"}},
    ),
    (
        web("Delisting", "The basis is the last closing price of EUR 3.12."),
        {"terms": {"reference_price": "3.12"}},
    ),
    (
        web("Takeover", "Oak bid EUR 9 per share. Update: the contracts will not be settled."),
        {"function": "cancel"},
    ),
]


@pytest.mark.parametrize(("notice", "expected"), CASES, ids=range(len(CASES)))
def test_a_wording_is_read(notice, expected):
    reading = read(notice)

    assert {name: reading[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("story", "words"),
    [
        ("A total dividend of EUR 5.00 includes a special dividend of EUR 2.00.", "“EUR 5.00”"),
        ("The special dividend is EUR 2. All contracts except ASHW are adjusted.", "says the notice: ASHW"),
        (
            "The special dividend is EUR 2. The option (ASH) is adjusted, but the future (ASHF) is not "
            "affected.",
            ": ASHF,",
        ),
    ],
)
def test_what_changes_the_outcome_is_pointed_out(story, words):
    assert words in warned(read(web("Special Dividend", story)))


@pytest.mark.parametrize(
    ("story", "function"),
    [
        ("The bidder has withdrawn its offer.", "cancel"),
        ("The threshold was missed, so the takeover will not go ahead.", "cancel"),
        ("The bid failed.", "cancel"),
        ("Too few accepted, and the adjustment will not be processed.", "cancel"),
        ("Update: the merger has been called off.", "cancel"),
        ("The adjustment is therefore revoked.", "cancel"),
        ("Das Angebot ist gescheitert.", "cancel"),
        ("If too few accept, the offer will be withdrawn.", "new"),
        ("The offer has not been withdrawn.", "new"),
        ("After the merger the old shares are cancelled.", "new"),
        ("The offer period has lapsed.", "new"),
    ],
)
def test_an_event_is_taken_back_only_by_a_plain_statement(story, function):
    reading = read(FORMS["en"].format("Merger", f"Holders get 2 Oak shares for each share held. {story}"))

    assert reading["function"] == function
    assert "cancel" in warned(reading)


FIRST = "Update on 3 April 2026\nThe subscription price is EUR 5.10.\n"
SECOND = "Update on 9 April 2026\nThe subscription price is EUR 5.25.\n"


@pytest.mark.parametrize(
    "updates",
    [FIRST + SECOND, SECOND + FIRST, "The subscription price was raised from EUR 5.00 to EUR 5.25."],
)
def test_the_latest_update_counts_and_what_it_changes_is_quoted(updates):
    reading = read(
        web("Rights Issue", f"Holders may buy 1 new share for 2 shares held at EUR 5.00.\n{updates}")
    )

    assert reading["terms"] == {"held": "2", "offered": "1", "subscription_price": "5.25"}
    assert "changed from “EUR 5.00”" in warned(reading)
