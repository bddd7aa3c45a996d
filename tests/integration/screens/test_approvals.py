import pytest
from django.contrib.auth.models import User

from corpactions.models import Circular, Officer, Signature, Status
from corpactions.notices import read_notice
from corpactions.queries.roles import Role
from corpactions.services import drafting, officers
from tests.desk import RIGHTS, fresh, shared_fixture
from tests.staff import ACTIONS, PASSWORD, client_of, proof_of, user_in, with_password


@shared_fixture
def action(desk):
    for officer in desk.officers:
        with_password(officer)
    return desk.approve(desk.draft(company='Łódź <script>"&" #x *y*'), signatures=0)


def sign(officer, revision, **typed):
    form = {"digest": revision.digest, **(typed or proof_of(officer))}
    return client_of(officer).post(f"/approvals/{revision.pk}/sign/", form, follow=True)


def test_two_signatures_publish_the_name_as_typed(desk, action, client):
    assert client.get("/circulars/001-26/").status_code == 404
    for officer in desk.officers:
        sign(officer, action.proposal)
    for language in ("en", "de"):
        page = client.get("/circulars/001-26/", {"lang": language}).text
        assert "Łódź &lt;script&gt;&quot;&amp;&quot; #x *y*" in page
        read = read_notice(client.get("/circulars/001-26.pdf", {"lang": language}).content).to_json()
        assert (read["company"], read["language"]) == ('Łódź <script>"&" #x *y*', language)


@pytest.mark.parametrize(
    ("wrong", "told"),
    [
        ({"password": "guess"}, "not your password"),
        ({"code": "000000"}, "That code is wrong"),
        ({"code": ""}, "required"),
    ],
)
def test_signing_needs_password_and_code(desk, action, wrong, told):
    officer = desk.officers[0]
    assert told in sign(officer, action.proposal, **proof_of(officer) | wrong).text
    assert not Signature.objects.exists()


def test_an_officer_who_has_not_enrolled_cannot_sign(desk, action):
    response = sign(desk.officers[0], action.proposal, password=PASSWORD, code="123456")
    assert "Set up your authenticator first" in response.text
    assert not Signature.objects.exists()


def test_a_code_works_once(desk, action):
    officer, other = (
        desk.officers[0],
        desk.approve(desk.draft(ex_date="2026-06-18", successors=[]), signatures=0),
    )
    proof = proof_of(officer)
    sign(officer, action.proposal, **proof)
    assert "used before" in sign(officer, other.proposal, **proof).text
    assert Signature.objects.count() == 1


def test_a_stale_page_cannot_sign_and_the_new_one_shows_what_changed(desk, action):
    content = RIGHTS | {"terms": RIGHTS["terms"] | {"subscription_price": "29"}}
    edited = desk.approve(drafting.revise(**desk.by(), action_id=action.pk, content=content), signatures=0)
    assert "Nothing was signed" in sign(desk.officers[0], action.proposal).text
    assert not Signature.objects.exists()
    page = client_of(desk.officers[0]).get(f"/approvals/{edited.proposal_id}/").text
    assert "<td>EUR 30</td><td><strong>EUR 29</strong>" in page


def test_a_rejection_needs_a_reason_and_reaches_supervision(desk, action):
    client, url = client_of(desk.officers[0]), f"/approvals/{action.proposal_id}/reject/"
    assert "Nothing was rejected" in client.post(url, {"reason": " "}).text
    client.post(url, {"reason": "The ratio is <upside down>."})
    assert "The ratio is &lt;upside down&gt;." in client_of(desk.supervisor).get("/admin/").text
    assert fresh(action).status == Status.DRAFT


def test_the_inbox_is_in_order_of_urgency(desk, action):
    split = {"kind": "split", "terms": {"shares_before": "1", "shares_after": "2"}, "successors": []}
    desk.approve(desk.draft(**split, last_cum_date="2026-03-11", ex_date="2026-03-12"), signatures=1)
    page = client_of(desk.officers[0]).get("/approvals/").text
    assert page.index("Share split") < page.index("1 of 2: you") < page.index("Rights issue")


def test_a_withdrawal_and_a_reversal_go_through_the_screens(desk, action, client):
    supervisor = client_of(desk.supervisor)

    def propose_and_sign(action, step, **form):
        assert (
            supervisor.post(f"{ACTIONS}/{action.pk}/{step}/", {"reason": "Called off.", **form}).status_code
            == 302
        )
        proposal = fresh(action).proposal
        assert (
            "Called off." in supervisor.post(f"{ACTIONS}/revisions/{proposal.pk}/submit/", follow=True).text
        )
        assert "Called off." in client_of(desk.officers[0]).get(f"/approvals/{proposal.pk}/").text
        for officer in desk.officers:
            sign(officer, proposal)

    for officer in desk.officers:
        sign(officer, action.proposal)
    propose_and_sign(action, "withdraw")
    assert "A later circular concerns this measure" in client.get("/circulars/001-26/").text
    second = desk.run(desk.announce())
    propose_and_sign(second, "reverse", effective_date="19.03.2026")
    desk.at("2026-03-19 00:00").sweep()
    assert (fresh(action).status, fresh(second).status, Circular.objects.count()) == (
        "withdrawn",
        "reversed",
        4,
    )


def test_a_login_locks_after_five_failures(desk, client):
    right = {"username": with_password(desk.supervisor).username, "password": PASSWORD}
    for _ in range(5):
        client.post("/admin/login/", right | {"password": "guess"})
    assert client.post("/admin/login/", right, REMOTE_ADDR="127.0.0.2").status_code == 429
    assert (
        client.post("/admin/login/", right | {"username": user_in(Role.AUDITOR).username}).status_code == 302
    )


def test_an_administrator_makes_an_officer_only_with_an_officers_consent(desk, action):
    administrator = client_of(user_in(Role.ADMINISTRATOR))
    new = {"username": "officer3", "is_active": "on"}
    assert "valid choice" in administrator.post("/admin/auth/user/add/", new | {"roles": "Officer"}).text
    administrator.post("/admin/auth/user/add/", new | {"is_superuser": "on"})
    user = User.objects.get(username="officer3", is_superuser=False)
    administrator.post("/admin/corpactions/officer/add/", {"user": user.pk})
    nomination = Officer.objects.nominated().get()
    client_of(desk.officers[0]).post(f"/approvals/nominations/{nomination.pk}/", proof_of(desk.officers[0]))
    assert Officer.objects.serving().get(user=user).consented_by == desk.officers[0]
    assert "created" in user.changes.get().description


def test_an_administrator_cannot_take_over_an_officer_or_widen_their_own_roles(desk, action):
    own, officer = user_in(Role.ADMINISTRATOR), desk.officers[0]
    client, same = client_of(own), {"first_name": officer.first_name, "is_active": "on"}
    takeover = same | {"first_name": "Somebody else"}
    assert "end the appointment first" in client.post(f"/admin/auth/user/{officer.pk}/edit/", takeover).text
    wider = {"is_active": "on", "roles": [Role.ADMINISTRATOR, Role.SUPERVISION]}
    assert "Another administrator must" in client.post(f"/admin/auth/user/{own.pk}/edit/", wider).text
    proof_of(officer)
    officers.revoke(**desk.by(own), officer_id=officer.appointments.get().pk)
    assert client.post(f"/admin/auth/user/{officer.pk}/edit/", takeover).status_code == 302
    assert not officer.totpdevice_set.exists()
