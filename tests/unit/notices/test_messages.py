"""MT564, seev.031 and JSON."""

import json

import pytest

from products.errors import Refusal
from tests.desk import OAK, RIGHTS
from tests.unit.notices.samples import mt564, picked, quantities, read, seev, warned

SHARE = {"isin": "DE000ASH0001", "company": "ASH AG", "ex_date": "2026-03-18", "event_reference": "ASH-1"}
OAK_XML = f"<SctyDtls><FinInstrmId><ISIN>{OAK}</ISIN><Desc>OAK SE</Desc></FinInstrmId></SctyDtls>"
OAK_MT = f":35B:ISIN {OAK}\nOAK SE\n"
SPECIAL = "<DvddTp><Cd>SPEC</Cd></DvddTp>"


def amount(name, figure):
    return f'<{name}><AmtPric><PricVal Ccy="EUR">{figure}</PricVal></AmtPric></{name}>'


def holding(kind, before, after):
    return {"kind": kind, "terms": {"shares_before": before, "shares_after": after}}


EVENTS = [
    (
        mt564("RHTS", ":90B::PRPP//ACTU/EUR6,6", ":92D::ADEX//2,/7,"),
        seev("RHTS", "", quantities("AddtlQtyForExstgScties", 2, 7) + amount("GncCshPricPdPerPdct", "6.6")),
        {"kind": "rights_issue", "terms": {"held": "7", "offered": "2", "subscription_price": "6.6"}},
    ),
    (
        mt564("RHTS", ":92D::RTUN//2,/1,", ":92D::NEWO//3,/10,"),
        seev("RHTS", quantities("IntrmdtSctiesToUndrlygRatio", 2, 1), quantities("NewToOd", 3, 10)),
        {"terms": {"held": "10", "offered": "6", "subscription_price": None}},
    ),
    (
        mt564("SPLF", "", ":92D::NEWO//3,/1,"),
        seev("SPLF", "", quantities("NewToOd", 3, 1)),
        holding("split", "1", "3"),
    ),
    (
        mt564("SPLF", "", ":92D::ADEX//3,/1,"),
        seev("SPLF", "", quantities("AddtlQtyForExstgScties", 3, 1)),
        holding("split", "1", "4"),
    ),
    (
        mt564("BONU", "", ":92D::ADEX//1,/10,"),
        seev("BONU", "", quantities("AddtlQtyForExstgScties", 1, 10)),
        holding("bonus_issue", "10", "11"),
    ),
    (
        mt564("SPLR", "", f"{OAK_MT}:92D::NEWO//1,/5,"),
        seev("SPLR", "", OAK_XML + quantities("NewToOd", 1, 5)),
        holding("reverse_split", "5", "1") | {"new_isin": OAK, "new_name": None},
    ),
    (
        mt564("MRGR", "", f"{OAK_MT}:92D::NEWO//0,55/1,"),
        seev("MRGR", "", OAK_XML + quantities("NewToOd", "0.55", 1)),
        holding("merger", "1", "0.55") | {"new_isin": OAK, "new_name": "OAK SE"},
    ),
    (
        mt564("MRGR", ":90B::OFFR//ACTU/EUR12,", ":92D::NEWO//1,/4,"),
        seev("MRGR", "", quantities("NewToOd", 1, 4) + amount("GncCshPricRcvdPerPdct", 12)),
        {"kind": "mixed_offer", "terms": {"shares_per_share": "0.25", "cash": "12", "acquirer_price": None}},
    ),
    (
        mt564("DVCA", ":22F::DIVI//SPEC\n:92F::GRSS//EUR1,25"),
        seev("DVCA", SPECIAL, amount("GrssDvddRate", "1.25")),
        {"kind": "special_dividend", "currency": "EUR", "terms": {"special_dividend": "1.25"}},
    ),
    (
        mt564("CAPD", ":92J::GRSS//CAPO/EUR2,5"),
        seev("CAPD", "", amount("GrssDstrbtnRate", "2.5")),
        {"kind": "capital_repayment", "terms": {"cash": "2.5"}},
    ),
    (
        mt564("SOFF", "", f"{OAK_MT}:92D::ADEX//1,/2,"),
        seev("SOFF", "", OAK_XML + quantities("AddtlQtyForExstgScties", 1, 2)),
        {"kind": "distribution", "distributed_isin": OAK, "distributed_name": "OAK SE"},
    ),
    (
        mt564("MRGR", ":90B::OFFR//ACTU/EUR12,"),
        seev("TEND", "", amount("GncCshPricRcvdPerPdct", 12)),
        {"kind": "cash_offer", "terms": {"offer_price": "12"}},
    ),
    (mt564("CHAN", "", OAK_MT), seev("CHAN", "", OAK_XML), {"kind": "isin_change", "new_isin": OAK}),
    (
        mt564("CHAN", ":70E::NAME//OAK SE"),
        seev("CHAN", "<NewCpnyNm>OAK SE</NewCpnyNm>"),
        {"kind": "name_change", "new_name": "OAK SE"},
    ),
]


@pytest.mark.parametrize(("swift", "xml", "expected"), EVENTS, ids=range(len(EVENTS)))
def test_both_syntaxes_give_the_same_action(swift, xml, expected):
    for message in (swift, swift.replace("\n", "\r\n"), xml, xml.encode("utf-16")):
        assert picked(read(message), SHARE | expected) == SHARE | expected


@pytest.mark.parametrize("form", [mt564, seev])
@pytest.mark.parametrize(("code", "function"), [("REPL", "replace"), ("CANC", "cancel"), ("WITH", "cancel")])
def test_a_follow_up_names_its_event(form, code, function):
    reading = read(form("SPLF", function=code))

    assert (reading["function"], reading["event_reference"]) == (function, "ASH-1")


def test_a_cancellation_advice_is_a_cancellation():
    assert read(seev("DVCA").replace("CorpActnNtfctn", "CorpActnCxlAdvc"))["function"] == "cancel"


@pytest.mark.parametrize(
    "movement", [":92D::NEWO//3,/1,\n:92D::NEWO//2,/1,", ":92D::NEWO//1.000/1,", ":92D::NEWO//3,/0,"]
)
def test_a_doubtful_ratio_is_left_for_a_person(movement):
    reading = read(mt564("SPLF", "", movement))

    assert reading["terms"] == {"shares_before": None, "shares_after": None}
    assert "ratio" in warned(reading)


def test_an_action_in_json_is_a_notice():
    assert picked(read(json.dumps(RIGHTS)), ["terms", "ex_date", "warnings"]) == {
        "terms": RIGHTS["terms"],
        "ex_date": RIGHTS["ex_date"],
        "warnings": [],
    }


def test_a_null_ex_date_is_to_follow_unless_we_printed_it():
    undated = RIGHTS | {"ex_date": None, "last_cum_date": None}

    assert read(json.dumps(undated))["dates_to_follow"] is True
    assert read(json.dumps(undated | {"warnings": []}))["dates_to_follow"] is None


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (mt564("DVCA"), "ordinary dividend .DVCA"),
        (seev("DVCA"), "ordinary dividend .DVCA"),
        (mt564("MEET"), "MEET"),
        (seev("INTR"), "INTR"),
        (mt564("SPLF").replace("I564", "I566"), "MT566"),
        (mt564("SPLF").partition(":16S:CAOPTN")[0], "not a whole"),
        (mt564("SPLF") * 2, "more than one"),
        (seev("SPLF")[:-20], "well-formed"),
        ("<html><body>Hello</body></html>", "not a notice"),
        ('<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><a>&c;</a>', "entities"),
        ("<a>" * 300_000, "too long"),
        (json.dumps(RIGHTS | {"terms": {"held": "0"}}), "held"),
        ("[" * 100_000, "not a notice"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_cause(message, cause):
    with pytest.raises(Refusal, match=cause):
        read(message)
