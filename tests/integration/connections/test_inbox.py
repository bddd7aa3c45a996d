import json

import pytest

from corpactions.models import CorporateAction, InboxItem, Mail, Status
from corpactions.queries.signatures import why_not_sign
from corpactions.services import drafting
from tests.desk import OAK, RIGHTS, fresh
from tests.feeds import Feed
from tests.staff import client_of

INBOX = "/admin/corpactions/inboxitem"
NOTICE = RIGHTS | {"event_reference": "EVT1"}
CHEAPER = {"terms": RIGHTS["terms"] | {"subscription_price": "29"}}


@pytest.fixture
def deliver(desk):
    desk.supervisor.email = "desk@exchange.example"
    desk.supervisor.save()
    feed = Feed("custodian", "notices", holders=[desk.officers[1].username])
    return lambda **changes: feed.deliver("notices", json.dumps(NOTICE | changes))


def page_of(desk, step="change"):
    return client_of(desk.supervisor).get(f"{INBOX}/{InboxItem.objects.latest('id').pk}/{step}/")


def test_a_plain_notice_becomes_one_draft_and_no_more(desk, deliver):
    assert deliver()["state"] == deliver()["state"] == "loaded"
    action, item = CorporateAction.objects.get(), InboxItem.objects.get()
    assert (action.status, action.proposal.source, item.state) == (Status.DRAFT, item.source, "drafted")
    assert action.proposal.content["terms"] == RIGHTS["terms"]
    assert "Ash AG, rights issue" in Mail.objects.get().subject


def test_whoever_holds_the_token_cannot_sign_its_draft(desk, deliver):
    deliver()
    revision = CorporateAction.objects.get().proposal
    drafting.submit(**desk.by(), revision_id=revision.pk)
    revision.refresh_from_db()
    assert [bool(why_not_sign(revision, officer)) for officer in desk.officers] == [False, True]


@pytest.mark.parametrize(("function", "step"), [("replace", "edit"), ("cancel", "withdraw")])
def test_a_later_notice_is_matched_to_its_action_and_leaves_it_alone(desk, deliver, function, step):
    action = desk.announce(event_reference="EVT1")
    deliver(function=function, **CHEAPER)
    assert (fresh(action).proposal, fresh(action).revision) == (None, action.revision)
    assert page_of(desk).context["match"].action == action
    client, item = client_of(desk.supervisor), InboxItem.objects.waiting().get()
    assert f"{INBOX}/{item.pk}/change/" in client.get("/admin/").text
    assert client.post(f"{INBOX}/{item.pk}/use/").url.endswith(
        f"/{action.pk}/{step}/?source={item.source_id}"
    )


def test_a_cancellation_under_an_unknown_reference_points_to_the_likely_action(desk, deliver):
    action = desk.announce()
    deliver(function="cancel")
    page = page_of(desk)
    assert page.context["match"].action == action
    assert "looks like the same event" in page.text


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"event_reference": "OTHER"}, "captured already"),
        ({"isin": OAK}, "is not a share of the book"),
        ({"function": "replace", "event_reference": "OTHER"}, "matches no action"),
        ({"event_reference": "OTHER", "last_cum_date": "2026-03-11", "ex_date": "2026-03-12"}, "Ash AG"),
    ],
    ids=["a second sender", "another share", "an unknown reference", "ahead of a signed action"],
)
def test_what_is_not_plain_waits_for_a_person(desk, deliver, changes, told):
    desk.announce(event_reference="EVT1")
    assert deliver(**changes)["report"] == ["It waits in the inbox."]
    assert CorporateAction.objects.count() == 1
    assert told in page_of(desk).text


def test_an_incomplete_notice_waits_and_can_be_set_aside_with_a_reason(desk, deliver):
    deliver(terms={"held": "4"})
    client, item = client_of(desk.supervisor), InboxItem.objects.waiting().get()
    client.post(f"{INBOX}/{item.pk}/set-aside/", {"reason": "The full terms will follow."})
    assert not InboxItem.objects.waiting().exists()
    assert "The full terms will follow." in page_of(desk).text


def test_what_cannot_be_read_is_refused_and_kept_for_supervision(desk, deliver):
    delivery = deliver(isin="DE000ASH0002")
    assert (delivery["state"], delivery["faults"][0]["field"]) == ("refused", "isin")
    assert "Refused" in Mail.objects.get().subject
    kept = client_of(desk.supervisor).get(f"/admin/corpactions/upload/{delivery['id']}/file/")
    assert json.loads(kept.getvalue())["isin"] == "DE000ASH0002"
