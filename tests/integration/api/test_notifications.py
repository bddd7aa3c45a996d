from datetime import date

import pytest

from corpactions.calc.corrections import CorrectionKind
from corpactions.notices import read_notice
from corpactions.services import drafting
from tests.corrections import carry_out, decide, propose_redo
from tests.desk import RIGHTS
from tests.members import BackOffice

ROUTES = ("seev031", "mt564")


def readings(office, action, **query):
    responses = [office.get(f"corporate-actions/{action.pk}/{route}/", **query) for route in ROUTES]
    both = [read_notice(response.content).to_json() for response in responses]
    return {(r["function"], r["event_reference"], r["terms"]["subscription_price"]) for r in both}


def test_new_replaced_and_cancelled_under_one_reference(desk):
    alpha, action = BackOffice("ALPHA"), desk.announce()
    content = RIGHTS | {"terms": RIGHTS["terms"] | {"subscription_price": "29"}, "event_reference": "THEIRS"}
    drafting.revise(**desk.by(), action_id=action.pk, content=content, reason="Typo.")
    assert readings(alpha, action) == {("new", "CA001-26", "30")}
    desk.approve(action)
    assert readings(alpha, action) == {("replace", "CA001-26", "29")}
    desk.approve(drafting.propose_withdrawal(**desk.by(), action_id=action.pk, reason="Called off."))
    assert readings(alpha, action) == {("cancel", "CA001-26", "29")}
    assert readings(alpha, action, circular="1/26") == {("new", "CA001-26", "30")}
    assert b":20C::PREV//002-26\r\n" in alpha.get(f"corporate-actions/{action.pk}/mt564/").content


def test_a_reversal_cancels_and_says_from_when(desk):
    alpha, action = BackOffice("ALPHA"), desk.run(desk.announce())
    assert readings(alpha, action) == {("new", "CA001-26", "30")}
    reversal = {"action_id": action.pk, "reason": "Called off.", "effective_date": date(2026, 3, 23)}
    desk.approve(drafting.propose_reversal(**desk.by(), **reversal))
    assert readings(alpha, action) == {("cancel", "CA001-26", "30")}
    assert b"reversed from: 2026-03-23" in alpha.get(f"corporate-actions/{action.pk}/seev031/").content


def test_a_redo_takes_a_cancellation_back_unless_it_is_called_off(desk):
    alpha, action = BackOffice("ALPHA"), desk.run(desk.announce())
    reversal = {"action_id": action.pk, "reason": "Called off.", "effective_date": date(2026, 3, 19)}
    desk.approve(drafting.propose_reversal(**desk.by(), **reversal))
    desk.at("2026-03-19 00:00").sweep()
    desk.at("2026-03-19 10:00").approve(propose_redo(desk, action))
    assert readings(alpha, action) == {("replace", "CA001-26", "30")}
    carry_out(desk, decide(desk, action, CorrectionKind.NO_CHANGE))
    assert readings(alpha, action) == {("cancel", "CA001-26", "30")}
    assert carry_out(desk, propose_redo(desk, action)).status == "applied"
    assert readings(alpha, action) == {("replace", "CA001-26", "30")}


@pytest.mark.parametrize(("price", "function"), [("20", "replace"), ("30", "new")])
def test_a_correction_is_a_replacement_only_if_it_changes_the_terms(desk, applied, price, function):
    changes = {"terms": RIGHTS["terms"] | {"subscription_price": price}}
    carry_out(desk, propose_redo(desk, applied, close="41", **changes))
    assert readings(BackOffice("ALPHA"), applied) == {(function, "CA001-26", price)}


@pytest.mark.parametrize("route", ROUTES)
def test_only_a_member_gets_it_and_only_once_it_is_signed(desk, client, route):
    alpha, path = (
        BackOffice("ALPHA"),
        f"corporate-actions/{desk.approve(desk.draft(), signatures=1).pk}/{route}/",
    )
    assert client.get(f"/api/v1/{path}").status_code == 401
    assert alpha.get(path, {"Accept": "application/json"}).json()["status"] == 404
    assert alpha.get(path, circular="x").json()["invalid_params"][0]["name"] == "circular"
