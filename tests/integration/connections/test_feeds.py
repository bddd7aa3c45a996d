import gzip
import io
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import IntegrityError
from django.test import Client

from corpactions.models import FeedToken, Mail, Upload, UploadPart
from corpactions.queries.feeds import last_deliveries
from corpactions.queries.roles import Role
from corpactions.services import feed_tokens, officers, pricing
from products.errors import Refusal
from products.files import limits
from products.models import AuditLink, Position, PositionLoad
from products.services.audit import operation
from tests.desk import ASH, HEADERS
from tests.feeds import Feed, work
from tests.members import token_of
from tests.staff import client_of, proof_of, user_in, with_password

CALL = "ASH,2026-12-18,C,40,0"
CLOSE = f"{HEADERS['closing_prices']}\n2026-03-17,{ASH},40.17,EUR\n"
TOKENS = "/admin/corpactions/feedtoken"


def positions(contracts, series=CALL):
    rows = f"2026-03-10,ALPHA,P1,{series},{contracts},0\n2026-03-10,BRAVO,P1,{series},0,{contracts}\n"
    return f"{HEADERS['positions']}\n{rows}".encode()


def held():
    return list(
        Position.objects.latest_known().open().filter(account__member__code="ALPHA").values_list("long")
    )


@pytest.fixture
def feed(desk):
    desk.supervisor.email = "desk@exchange.example"
    desk.supervisor.save()
    return Feed("clearing", "positions", "series", "closing_prices")


def test_a_file_is_queued_and_then_loaded_in_the_feeds_name(feed):
    response = feed.post("positions", positions(12), snapshot="true", name="night.csv")
    assert (response.status_code, feed.state_of(response)["state"]) == (202, "queued")
    work()
    delivery = feed.state_of(response)
    assert (delivery["state"], delivery["faults"], delivery["rows_read"]) == ("loaded", [], 2)
    assert held() == [(12,)]  # the snapshot has closed the future
    assert PositionLoad.objects.latest("id").loaded_by.username == "system:feed:clearing"
    assert not UploadPart.objects.exists()


@pytest.mark.parametrize("headers", [{"Content-Encoding": "gzip"}, {}])
def test_gzip_is_unpacked_with_or_without_its_header(feed, headers):
    assert feed.deliver("positions", gzip.compress(positions(12)), headers)["state"] == "loaded"
    assert (12,) in held()


def test_a_repeat_loads_nothing_and_does_not_undo_a_later_file(feed):
    first, while_queued = (feed.post("positions", positions(12)) for _ in range(2))
    feed.deliver("positions", positions(13))
    links = AuditLink.objects.count()
    late = feed.post("positions", gzip.compress(positions(12)), name="again.csv", complete="false")
    work()
    assert first["Location"] == while_queued["Location"] == late["Location"]
    assert ((13,) in held(), AuditLink.objects.count()) == (True, links)


def test_the_right_file_after_a_wrong_one_is_not_dropped_in_silence(feed):
    feed.deliver("positions", positions(12))
    assert (feed.deliver("positions", positions(12))["superseded"], Mail.objects.count()) == (False, 0)
    feed.deliver("positions", positions(120))
    assert feed.deliver("positions", positions(12))["superseded"] is True
    assert "Sent again, and not loaded" in Mail.objects.get().subject
    reloaded = feed.deliver("positions", positions(12), again="true")
    assert (reloaded["superseded"], (12,) in held()) == (False, True)
    assert feed.deliver("positions", positions(12)) == reloaded


def test_the_same_bytes_with_other_options_are_another_delivery(feed):
    assert feed.deliver("positions", positions(12), dry_run="true")["state"] == "checked"
    assert [last.upload for last in last_deliveries()] == [None] * 3
    feed.deliver("positions", positions(12))
    assert len(held()) == 2
    feed.deliver("positions", positions(12), snapshot="true")
    assert len(held()) == 1


def test_a_refusal_gives_every_fault_tells_supervision_once_and_can_be_mended(feed):
    unlisted = "ASH,2026-12-18,C,44,0"
    for _ in range(2):
        delivery = feed.deliver("positions", positions(1, unlisted))
    assert (delivery["state"], [fault["line"] for fault in delivery["faults"]]) == ("refused", [2, 3])
    assert delivery["faults"][0]["cause"] in Mail.objects.get(subject__contains="Refused").body
    feed.deliver("series", f"{HEADERS['series']}\n{unlisted}\n")
    assert feed.deliver("positions", positions(1, unlisted))["state"] == "loaded"
    assert [(last.kind, last.upload and last.upload.state) for last in last_deliveries()] == [
        ("closing_prices", None),
        ("positions", "loaded"),
        ("series", "loaded"),
    ]


def test_a_refused_closing_price_is_not_shown_to_those_who_must_type_it_unseen(desk, feed):
    delivery = feed.deliver("closing_prices", CLOSE.replace("40.17", "40.17x"))
    assert "40.17" in delivery["faults"][0]["cause"]
    page = client_of(desk.supervisor).get(f"/admin/corpactions/upload/{delivery['id']}/change/").text
    for told in (page, Mail.objects.get(subject__contains="Refused").body):
        assert "line 2, price" in told
        assert "40.17" not in told


@pytest.mark.parametrize(
    ("body", "headers", "status", "told"),
    [
        (b"", {}, 400, "is empty"),
        (gzip.compress(positions(1))[:-6], {}, 400, "not a whole gzip"),
        (positions(1), {"Content-Encoding": "gzip"}, 400, "not a whole gzip"),
        (b"a" * 2001, {}, 413, "larger than 2,000 bytes"),
        (gzip.compress(b"a" * 2001), {}, 413, "larger than 2,000 bytes"),
    ],
    ids=["empty", "cut gzip", "no gzip", "large", "large unpacked"],
)
def test_a_body_that_is_no_whole_file(feed, monkeypatch, body, headers, status, told):
    monkeypatch.setattr(limits, "MAX_BYTES", 2000)
    response = feed.post("positions", body, headers)
    assert (response.status_code, told in response.json()["detail"]) == (status, True)
    assert told in Mail.objects.get(subject__contains="Refused").body
    assert (Upload.objects.get().state, UploadPart.objects.count()) == ("refused", 0)


def test_a_gzip_bomb_is_not_unpacked(feed):
    assert "zip bomb" in feed.post("positions", gzip.compress(bytes(20 * 2**20), 1)).json()["detail"]


def test_a_body_that_breaks_off_at_the_end_of_a_line_is_not_loaded(feed):
    whole = positions(12)
    cut = {"wsgi.input": io.BytesIO(whole[: whole.index(b"2026-03-10,BRAVO")])}
    response = feed.client.post("/api/v1/feeds/positions/", whole, "text/csv", **cut)
    assert (response.status_code, "broke off" in response.json()["detail"]) == (400, True)


@pytest.mark.parametrize(
    "query", [{"snapshop": "true"}, {"snapshot": "maybe"}, {"decimal_mark": "dot"}, {"user": "supervisor"}]
)
def test_a_bad_option_is_refused_by_name(feed, query):
    assert feed.post("positions", positions(1), **query).json()["invalid_params"][0]["name"] in query
    assert not Upload.objects.exists()


def test_a_form_or_another_packing_is_refused(feed):
    assert feed.client.post("/api/v1/feeds/positions/", {"file": io.BytesIO(b"a")}).status_code == 415
    assert feed.post("positions", b"a", {"Content-Encoding": "br"}).status_code == 415


def test_a_token_opens_its_own_kinds_and_deliveries_and_nothing_else(feed):
    location = feed.post("positions", positions(1))["Location"]
    assert [feed.post(kind, b"a").status_code for kind in ("orders", "notices", "cash")] == [403, 403, 404]
    assert {feed.client.get(f"/api/v1/{r}/").status_code for r in ("positions", "events", "cash-flows")} == {
        401
    }
    assert feed.client.get("/approvals/").status_code == 302
    assert Feed("custodian", "positions").client.get(location).status_code == 404
    member = Client(headers={"Authorization": f"Bearer {token_of('ALPHA')}"})
    assert member.post("/api/v1/feeds/positions/", b"a", "text/csv").status_code == 401
    assert feed.token[10:] not in repr([*FeedToken.objects.values(), *FeedToken.history.values()])


def test_revoking_a_token_also_stops_what_it_has_queued(desk, feed):
    feed.post("positions", positions(12))
    successor = Feed("clearing", "positions")
    feed_tokens.revoke_feed_token(**desk.by(desk.officers[0]), token_id=FeedToken.objects.earliest("id").pk)
    work()
    assert (Upload.objects.get().state, feed.post("positions", b"a").status_code) == ("refused", 401)
    assert successor.deliver("positions", positions(12))["state"] == "loaded"


def issue_on_screen(administrator, **more):
    page = client_of(administrator).post(
        f"{TOKENS}/add/", {"name": "Prices", "kinds": "closing_prices"} | more
    )
    return Feed(token=page.context["secret"]), FeedToken.objects.latest("id")


def approve(officer, token, **proof):
    proof = proof_of(with_password(officer)) | proof
    return client_of(officer).post(f"/approvals/feeds/{token.pk}/", proof)


def test_a_token_from_the_admin_waits_for_another_person_who_is_an_officer(desk):
    issuer, other = desk.officers
    officers.grant(issuer, Role.ADMINISTRATOR)
    feed, token = issue_on_screen(issuer)
    assert "prices" in client_of(other).get("/approvals/").text
    assert "someone else must" in approve(issuer, token).text
    assert "wrong or was used" in approve(other, token, code="000000").text
    with (
        pytest.raises(IntegrityError, match="only an officer"),
        operation(**desk.by(), reason="by hand") as op,
    ):
        op.save(token, approved_by=desk.supervisor, approved_at=desk.now)
    assert feed.post("closing_prices", CLOSE).status_code == 401
    approve(other, token)
    assert feed.post("closing_prices", CLOSE).status_code == 202


@pytest.mark.parametrize("on_screen", [True, False])
def test_whoever_has_seen_the_token_cannot_confirm_its_price(desk, on_screen):
    holder, issuer = user_in(Role.SUPERVISION), user_in(Role.SUPERVISION, Role.ADMINISTRATOR, name="issuer")
    if on_screen:
        feed, token = issue_on_screen(issuer, holders=holder.pk)
        approve(desk.officers[0], token)
    else:
        feed = Feed("prices", "closing_prices", holders=[holder.username])
    price = {"action_id": desk.announce().pk, "value": Decimal("40.17")}
    desk.at("2026-03-17 18:00")
    assert feed.deliver("closing_prices", CLOSE)["state"] == "loaded"
    for user in (holder, issuer)[: 1 + on_screen]:
        with pytest.raises(Refusal, match="someone else must"):
            pricing.confirm_price(**desk.by(user), **price)
    with pytest.raises(Refusal, match="lacks the role"):
        pricing.confirm_price(**desk.by(FeedToken.objects.get().account), **price)
    assert pricing.confirm_price(**desk.by(), **price).confirmed_by == desk.supervisor


def test_the_command_refuses_a_name_or_holder_that_it_cannot_record(desk):
    with pytest.raises(Refusal, match="name: must be"):
        call_command("issue_feed_token", "a:b", "--kind", "orders")
    with pytest.raises(Refusal, match="no user 'nobody'"):
        call_command("issue_feed_token", "clearing", "--kind", "orders", "--holder", "nobody")


def test_the_checklist_shows_each_feeds_last_delivery(desk, feed):
    action = desk.announce()
    feed.deliver("positions", positions(12))
    desk.at("2026-03-11 19:30")
    feed.deliver("positions", b"no table")
    page = client_of(desk.supervisor).get(f"/admin/corpactions/corporateaction/{action.pk}/change/").text
    assert "clearing, positions: refused at 2026-03-11 19:30." in page
    assert "clearing, closing prices: nothing yet." in page


def test_a_file_that_comes_too_late_is_kept_for_a_correction(desk, feed):
    desk.run(desk.announce())
    assert feed.deliver("positions", positions(12))["state"] == "refused"
    assert (Upload.objects.get().is_late, UploadPart.objects.count()) == (True, 1)
