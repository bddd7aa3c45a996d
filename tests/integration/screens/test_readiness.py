"""The checklist on the pages where people decide, and the evening's mail."""

import re

import pytest

from corpactions.models import MailDelivery
from corpactions.queries.tonight import actions_to_remind_of
from corpactions.services import drafting
from corpactions.services.reminding import remind
from corpactions.validation.readiness import checklist
from tests.desk import RIGHTS, fresh
from tests.staff import ACTIONS, client_of

CALL, FUTURE = "ASH,2026-12-18,C,40,0", "ASHF,2026-12-18,,,0"
STALE = (
    "ASH, ASHF: as of 2026-03-09, 8 days before the book day 2026-03-17. "
    "From the file positions.csv, loaded by supervisor at 2026-03-10 09:00."
)


def states(desk, action):
    return {check.name: check.state for check in checklist(fresh(action), desk.now).checks}


def link(page, label):
    return re.search(f'href="([^"]+)">{label}</a>', page.text)[1]


def test_the_checklist_follows_the_night(empty_desk):
    desk = empty_desk
    desk.list_share(priced=False)
    action = desk.announce()
    assert list(states(desk, action).items()) == [
        ("Signatures", "ready"),
        ("Products", "ready"),
        ("Positions", "warning"),
        ("Settlement prices", "not_due"),
        ("Closing price", "not_due"),
    ]
    assert list(states(desk.at("2026-03-17 18:00"), action).values())[3:] == ["missing", "missing"]

    desk.load("settlement_prices", f"2026-03-17,{CALL},3.20\n2026-03-17,{FUTURE},40.50")
    desk.load("positions", f"2026-03-17,ALPHA,P1,{CALL},1,0\n2026-03-17,BRAVO,P1,{CALL},0,1", snapshot=True)
    desk.confirm(action)

    assert set(states(desk, action).values()) == {"ready"}


def test_old_and_lopsided_positions_show_wherever_someone_decides_and_stay_with_the_result(desk):
    desk.load("positions", f"2026-03-09,ALPHA,P1,{FUTURE},1000,0\n2026-03-09,BRAVO,P1,{FUTURE},0,5")
    desk.load("positions", f"2026-03-09,ALPHA,P1,{FUTURE},1000,0\n2026-03-09,ALPHA,P2,{CALL},1,1")
    action, client = desk.approve(desk.draft(), signatures=0), client_of(desk.officers[0])
    desk.at("2026-03-17 18:00")
    pages = ["/admin/", f"/approvals/{action.proposal_id}/"]
    pages += [f"{ACTIONS}/{action.pk}/{page}/" for page in ("change", "enter/cum_price", "confirm/cum_price")]

    for page in pages:
        text = client.get(page).text
        assert (STALE in text, "1,000 long face 5 short" in text) == (True, True), page

    drafting.discard(**desk.by(), revision_id=action.proposal_id)
    action = desk.run(desk.announce())
    recorded = next(check for check in action.determination.inputs if check["name"] == "Positions")
    assert (action.status, recorded["sources"]["ASHF"]["date"]) == ("applied", "2026-03-09")
    assert STALE in client.get(f"{ACTIONS}/{action.pk}/change/").text


def test_a_hold_is_waived_on_the_screens(desk, announced):
    desk.load("settlement_prices", "2026-03-17,ASH,2026-12-18,P,36,0,110")
    desk.run(announced)
    supervisor, officer = client_of(desk.supervisor), client_of(desk.officers[0])
    page = f"{ACTIONS}/{announced.pk}/change/"

    supervisor.post(link(supervisor.get(page), "Waive"), {"reason": "Nobody holds <it>."})
    assert "Confirm the waiver" not in supervisor.get(page).text
    confirmation = link(officer.get("/approvals/"), "Review the waiver")
    assert "Nobody holds &lt;it&gt;." in officer.get(confirmation).text
    officer.post(confirmation, {"csrfmiddlewaretoken": ""})
    desk.sweep()

    assert fresh(announced).status == "applied"
    assert "Confirmed the waiver" in officer.get(page).text


@pytest.fixture
def evening(desk):
    """Runs the reminders at a moment, and returns the mails that they wrote."""
    for user in (desk.supervisor, *desk.officers):
        user.email = f"{user.username}@exchange.example"
        user.save()

    def evening(moment):
        before = list(MailDelivery.objects.values_list("pk", flat=True))
        for action in actions_to_remind_of(desk.at(moment).now):
            remind(action_id=action.pk, now=desk.now)
        new = MailDelivery.objects.exclude(pk__in=before)
        return {delivery.address.partition("@")[0]: delivery.mail.body for delivery in new}

    return evening


def test_supervision_is_told_once_what_is_missing_and_again_when_more_goes_wrong(desk, evening):
    action = desk.announce()
    assert evening("2026-03-16 20:00") == evening("2026-03-17 19:59") == {}

    (body,) = (mails := evening("2026-03-17 20:00")).values()
    assert list(mails) == ["supervisor"]
    assert ("The closing price of 2026-03-17 has not been entered." in body, STALE in body) == (True, True)
    assert evening("2026-03-17 21:00") == {}

    desk.confirm(action)
    desk.sweep()
    assert evening("2026-03-17 22:00") == {}
    desk.load("settlement_prices", f"2026-03-17,{CALL},3200")
    assert "from 3.20 to 3200.00" in evening("2026-03-17 23:50")["supervisor"]


def test_mondays_action_is_mailed_about_on_friday(desk, evening):
    desk.announce(last_cum_date="2026-03-20", ex_date="2026-03-23")

    assert list(evening("2026-03-20 20:00")) == ["supervisor"]


def test_officers_hear_of_an_unsubmitted_amendment_and_any_of_them_can_discard_it(desk, evening):
    action = desk.announce()
    drafting.revise(
        **desk.by(), action_id=action.pk, content=RIGHTS | {"high_priority": True}, reason="Urgent."
    )
    desk.at("2026-03-17 18:00").confirm(action)

    mails = evening("2026-03-17 20:00")
    assert "not yet submitted: submit or discard it" in mails["officer2"]
    officer = client_of(desk.officers[1])
    officer.post(link(officer.get("/approvals/"), "Discard"), {"csrfmiddlewaretoken": ""})
    desk.at("2026-03-18 00:00").sweep()

    assert (fresh(action).status, action.messages.filter(kind="suspended").count()) == ("applied", 0)
