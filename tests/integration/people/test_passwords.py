"""Invitations, resets and authenticators."""

import re
from datetime import datetime, timedelta

import pytest
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.test import Client

from corpactions.models import Mail, Signature
from corpactions.queries.roles import Role
from corpactions.queries.verification import audit_faults
from corpactions.services import officers, signing, users
from products.errors import Refusal
from tests.logins import LINK, USERS, code_of, edit, enrol, invite, link_in, reset, use_link, vouch
from tests.staff import PASSWORD, client_of, proof_of, user_in

DEAD = "This link has been used"


def log_in(name, password=PASSWORD, **more):
    client = Client()
    client.answer = client.post("/admin/login/", {"username": name, "password": password, **more})
    return client


def is_in(client):
    return client.get("/admin/").status_code == 200


def test_an_invitation_goes_to_its_owner_alone_and_works_once(administrator, mailoutbox):
    typed = {"email": "newcomer@exchange.example", "password": "chosen by the administrator"}
    page = invite(administrator, "newcomer", Role.SUPERVISION, **typed).text

    (mail,) = mailoutbox
    assert mail.to == ["newcomer@exchange.example"]
    assert not LINK.search(page)
    assert not Mail.objects.filter(body__contains="set-password").exists()
    assert not is_in(log_in("newcomer", typed["password"]))
    assert "too short" in use_link(link_in(mail.body), "short").text
    use_link(link_in(mail.body))
    assert DEAD in use_link(link_in(mail.body), "another long phrase").text
    assert is_in(log_in("newcomer"))


def test_a_mail_server_that_is_down_is_reported_and_shows_no_link(administrator, monkeypatch):
    def refuse(*args):
        raise ConnectionRefusedError("Connection refused")

    monkeypatch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)

    page = invite(administrator, "newcomer", email="newcomer@exchange.example").text

    assert "could not be sent" in page
    offer = client_of(administrator).get(re.search(r'href="([^"]+)">Send a new link<', page)[1]).text
    assert ("Send a new link to newcomer" in offer, "Reset the password" in offer) == (True, False)
    assert not LINK.search(page)


@pytest.mark.parametrize("event", ["a newer link", "a new address", "deactivation", "three days"])
def test_what_kills_a_link(desk, administrator, monkeypatch, event):
    link = link_in(reset(administrator, desk.supervisor).text)
    later = datetime.now() + timedelta(days=3, minutes=1)  # noqa: DTZ005 (Django's tokens are naive)

    {
        "a newer link": lambda: reset(administrator, desk.supervisor),
        "a new address": lambda: edit(administrator, desk.supervisor, email="other@exchange.example"),
        "deactivation": lambda: edit(administrator, desk.supervisor, is_active=False),
        "three days": lambda: monkeypatch.setattr(default_token_generator, "_now", lambda: later),
    }[event]()

    assert DEAD in use_link(link).text
    assert not User.objects.get(username="supervisor").has_usable_password()


def test_a_reset_ends_the_password_its_sessions_and_a_change_that_was_under_way(desk, administrator):
    session = log_in("supervisor")
    assert is_in(session)

    reset(administrator, desk.supervisor)

    assert not is_in(session)
    assert not is_in(log_in("supervisor"))
    with pytest.raises(Refusal, match="in the meantime"):
        users.change_own_password(**desk.by(), password="slipped in afterwards")


def test_people_change_their_own_password_and_stay_logged_in(desk, administrator):
    session, new = (
        log_in("supervisor"),
        dict.fromkeys(("new_password1", "new_password2"), "a longer phrase now"),
    )
    assert "not your password" in session.post("/admin/password_change/", {"old_password": "x", **new}).text

    session.post("/admin/password_change/", {"old_password": PASSWORD, **new})

    assert is_in(session)
    assert is_in(log_in("supervisor", "a longer phrase now"))
    assert desk.supervisor.changes.latest("id").changed_by == desk.supervisor
    assert audit_faults() == []


def test_the_service_that_screens_sign_through_checks_the_code(desk, administrator):
    revision, officer = desk.approve(desk.draft(), signatures=0).proposal, desk.officers[0]
    terms = {"revision_id": revision.pk, "digest": revision.digest, **desk.by(officer)}
    with pytest.raises(Refusal, match="set up your authenticator"):
        signing.sign_with_code(**terms, code="123456")
    proof_of(officer)
    with pytest.raises(Refusal, match="is wrong"):
        signing.sign_with_code(**terms, code="")
    assert not Signature.objects.exists()

    signing.sign_with_code(**terms, code=proof_of(officer)["code"])

    assert Signature.objects.get().officer == officer


def test_a_lost_authenticator_takes_an_administrator_and_another_officer(desk, administrator):
    revision, (officer, other) = desk.approve(desk.draft(), signatures=0).proposal, desk.officers
    session = client_of(officer)
    enrol(session)
    assert session.get("/approvals/authenticator/").status_code == 302

    client_of(administrator).post(f"{USERS}/{officer.pk}/reset-authenticator/")
    assert "has not set up a new authenticator" in vouch(other, officer).text
    key = enrol(session)

    def sign(steps_ahead):
        form = {"digest": revision.digest, "password": PASSWORD, "code": code_of(key, steps_ahead)}
        return session.post(f"/approvals/{revision.pk}/sign/", form, follow=True).text

    assert "only once an officer has vouched" in sign(0)
    vouch(other, officer)
    assert "Signed." in sign(1)
    assert audit_faults() == []


def test_a_reset_drops_a_key_that_was_shown_but_never_confirmed(desk, administrator):
    client_of(desk.officers[0]).get("/approvals/authenticator/")
    assert desk.officers[0].totpdevice_set.exists()

    reset(administrator, desk.officers[0])

    assert not desk.officers[0].totpdevice_set.exists()


def test_an_administrator_cannot_strip_supervisions_authenticator_unseen(desk, administrator):
    both = user_in(Role.ADMINISTRATOR, Role.SUPERVISION)
    enrol(client_of(both))
    enrol(client_of(desk.supervisor))

    own = client_of(both).post(f"{USERS}/{both.pk}/reset-authenticator/")
    nomination = officers.nominate(**desk.by(both), user=desk.supervisor)
    officers.revoke(**desk.by(both), officer_id=nomination.pk)

    assert "Another administrator must" in own.text
    assert desk.supervisor.totpdevice_set.exists()


def test_a_supervisor_with_an_authenticator_logs_in_with_its_code(desk, administrator):
    key = enrol(log_in("supervisor"))

    assert "also needs the code" in log_in("supervisor").answer.text
    assert is_in(log_in("supervisor", code=(code := code_of(key))))
    assert "used before" in log_in("supervisor", code=code).answer.text


def test_a_setting_requires_an_authenticator_of_whoever_handles_prices(desk, administrator, settings):
    settings.REQUIRE_AUTHENTICATOR = True
    session, eavesdropper, officer = log_in("supervisor"), log_in("supervisor"), log_in("officer1")
    for client in (session, officer):
        assert client.post("/admin/corpactions/corporateaction/add/").url == "/approvals/authenticator/"

    enrol(session)

    assert is_in(session)
    assert eavesdropper.get("/admin/").url.startswith("/admin/login/")
    assert log_in("administrator").get(f"{USERS}/").status_code == 200
