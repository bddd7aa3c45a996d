"""A later notice changes what it speaks of, and nothing else."""

import pytest

from corpactions.notices.replacing import replaced
from products.errors import Refusal
from tests.unit.notices.samples import mt564, read

SPECIAL = ":22F::DIVI//SPEC\n"
DIVIDEND = {"special_dividend": "30", "ordinary_dividend": "12"}
OFFER = {"shares_per_share": "2", "cash": "5", "acquirer_price": "80"}


def earlier(kind, terms, currency="EUR"):
    return {
        "company": "Ash AG",
        "kind": kind,
        "terms": terms,
        "currency": currency,
        "ex_date": "2026-03-18",
        "last_cum_date": "2026-03-17",
        "high_priority": True,
    }


def later(event, details="", movement=""):
    return read(mt564(event, details, movement, function="REPL"))


@pytest.mark.parametrize(
    ("action", "notice", "terms"),
    [
        (
            earlier("special_dividend", DIVIDEND),
            later("DVCA", f"{SPECIAL}:92F::GRSS//EUR31,"),
            {"special_dividend": "31", "ordinary_dividend": "12"},
        ),
        (
            earlier("special_dividend", DIVIDEND, "GBX"),
            later("DVCA", f"{SPECIAL}:92F::GRSS//GBP0,31"),
            {"special_dividend": "31", "ordinary_dividend": "12"},
        ),
        (
            earlier("special_dividend", DIVIDEND),
            later("DVCA", f"{SPECIAL}:92K::GRSS//UKWN"),
            {"ordinary_dividend": "12"},
        ),
        (
            earlier("mixed_offer", OFFER),
            later("MRGR", "", ":92D::NEWO//9,/4,"),
            OFFER | {"shares_per_share": "2.25"},
        ),
        (earlier("mixed_offer", OFFER), later("MRGR"), OFFER),
        (
            earlier("capital_repayment", {"cash": "2", "shares_before": "9", "shares_after": "8"}),
            later("SPLR", "", ":92D::NEWO//7,/8,"),
            {"cash": "2", "shares_before": "8", "shares_after": "7"},
        ),
    ],
    ids=range(6),
)
def test_terms_are_replaced_one_by_one(action, notice, terms):
    content = replaced(action, notice)

    assert {name: content[name] for name in action} == action | {"terms": terms}


def test_a_new_ex_date_takes_the_last_cum_day_with_it():
    content = replaced(earlier("mixed_offer", OFFER), later("MRGR") | {"ex_date": "2026-04-01"})

    assert (content["ex_date"], content["last_cum_date"]) == ("2026-04-01", None)


def test_amounts_in_two_currencies_are_not_mixed():
    with pytest.raises(Refusal, match="is USD, but"):
        replaced(earlier("special_dividend", DIVIDEND), later("DVCA", f"{SPECIAL}:92F::GRSS//USD31,"))


def test_an_ex_date_ends_the_condition():
    open_dates = {"ex_date": None, "last_cum_date": None, "conditional": True, "dates_to_follow": True}
    content = replaced(earlier("cash_offer", {"offer_price": "9"}) | open_dates, later("TEND"))

    assert (content["kind"], content["ex_date"]) == ("cash_offer", "2026-03-18")
    assert content.keys().isdisjoint(["conditional", "dates_to_follow"])
