"""A login that an administrator could hold is no second pair of eyes, whichever way they came by it."""

from decimal import Decimal

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import IntegrityError

from corpactions.models import CLOSE, Officer, PriceConfirmation, Signature, Vouch, VouchRequest
from corpactions.queries.roles import Role, require_second_person, roles_of
from corpactions.queries.verification import audit_faults
from corpactions.services import drafting, officers, pricing, signing, users
from corpactions.services.vouching import request_vouch
from products.errors import Refusal
from products.services.audit import COMMAND_LINE, operation, service_account
from tests.desk import RIGHTS
from tests.logins import edit, invite, link_in, made_by, reset, taken_over, use_link, vouch
from tests.staff import ACTIONS, client_of, proof_of, user_in, with_password

UNVOUCHED = "only once an officer has vouched"
IN_YOUR_HANDS = "ou set up or reset the login"
EXCLUDED = "both an administrator and an officer"


def price(step, user, action):
    return client_of(user).post(f"{ACTIONS}/{action.pk}/{step}/{CLOSE}/", {"value": "40"}, follow=True).text


def nominate(administrator, user):
    return client_of(administrator).post("/admin/corpactions/officer/add/", {"user": user.pk}, follow=True)


def consent(officer, user, **typed):
    url = f"/approvals/nominations/{user.appointments.get().pk}/"
    return client_of(officer).post(url, proof_of(officer) | typed, follow=True).text


@pytest.fixture
def in_both_roles(desk, administrator):
    """As the last release allowed."""
    officers.grant(desk.officers[0], Role.ADMINISTRATOR)
    return desk.officers[0]


def test_an_officer_who_is_an_administrator_cannot_make_a_second_officer(desk, in_both_roles):
    nominator = made_by(in_both_roles, "nominator", Role.ADMINISTRATOR)
    nominee = made_by(in_both_roles, "nominee", Role.SUPERVISION)
    nominate(nominator, nominee)

    assert "another officer must do this" in consent(in_both_roles, nominee)
    assert "another officer must do this" in vouch(in_both_roles, nominee).text
    assert roles_of(nominee) == {Role.SUPERVISION}
    assert not Vouch.objects.exists()


def test_nor_vouch_for_the_creation_of_their_creation(desk, in_both_roles):
    go_between = made_by(in_both_roles, "go-between", Role.ADMINISTRATOR)
    last = made_by(go_between, "last", Role.SUPERVISION)
    assert "You have vouched" in vouch(desk.officers[1], go_between).text

    assert "another officer must do this" in vouch(in_both_roles, last).text


def test_nor_consent_to_what_they_nominated_through_another_login(desk, in_both_roles, administrator):
    nominate(taken_over(in_both_roles, administrator), desk.supervisor)

    assert IN_YOUR_HANDS in consent(in_both_roles, desk.supervisor)


def test_nor_sign_what_their_creation_wrote(desk, in_both_roles):
    author = made_by(in_both_roles, "author", Role.SUPERVISION)
    revision = desk.approve(drafting.capture(**desk.by(author), content=RIGHTS), signatures=0).proposal

    with pytest.raises(Refusal, match=IN_YOUR_HANDS):
        signing.sign(**desk.by(in_both_roles), revision_id=revision.pk, digest=revision.digest)


def test_the_roles_of_administrator_and_officer_exclude_each_other(desk, administrator):
    root = User.objects.create_superuser("root")
    for user in (administrator, root):
        assert EXCLUDED in nominate(administrator, user).text
    nominate(administrator, desk.supervisor)
    for user in (desk.officers[0], desk.supervisor):
        assert EXCLUDED in edit(administrator, user, roles=[Role.ADMINISTRATOR]).text
    officers.grant(desk.supervisor, Role.ADMINISTRATOR)
    assert EXCLUDED in consent(desk.officers[0], desk.supervisor)
    officers.revoke(**desk.by(administrator), officer_id=desk.officers[1].appointments.get().pk)
    with pytest.raises(Refusal, match=EXCLUDED):
        call_command("appoint_officer", "root")

    assert [officer.user for officer in Officer.objects.serving()] == [desk.officers[0]]


def test_two_new_logins_confirm_a_price_only_once_an_officer_has_vouched(desk, administrator, action):
    one, other = (made_by(administrator, name, Role.SUPERVISION) for name in ("one", "other"))
    assert "Entered" in price("enter", one, action)

    assert UNVOUCHED in price("confirm", other, action)
    assert not PriceConfirmation.objects.exists()

    assert f'/approvals/logins/{other.pk}/"' in client_of(desk.officers[0]).get("/approvals/").text
    vouch(desk.officers[0], other)
    price("confirm", other, action)
    assert PriceConfirmation.objects.get().confirmed_by == other
    assert audit_faults() == []


def _reactivate(desk, administrator, user):
    edit(administrator, user, is_active=False)
    edit(administrator, user, is_active=True)


def _redirect_the_link(desk, administrator, user):
    edit(administrator, user, email="administrator@exchange.example")
    reset(administrator, user)
    edit(administrator, user, email="")
    taken_over(administrator, user)


WAYS_IN = {
    "a reset": lambda desk, administrator, user: taken_over(administrator, user),
    "a changed address": _redirect_the_link,
    "reactivation": _reactivate,
    "a new role": lambda desk, admin, user: edit(admin, user, roles=[Role.SUPERVISION, Role.AUDITOR]),
    "a superuser": lambda desk, _, user: taken_over(User.objects.create_superuser("root"), user),
    "a password set by a program in their name": lambda desk, administrator, user: users.save_user(
        **desk.by(administrator), user=user, roles=[Role.SUPERVISION], password="known to both of them"
    ),
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_an_existing_login_stops_counting(desk, administrator, action, way):
    price("enter", desk.officers[0], action)

    WAYS_IN[way](desk, administrator, desk.supervisor)

    assert UNVOUCHED in price("confirm", desk.supervisor, action)
    entry = pricing.needed_price(action, CLOSE).pending
    with pytest.raises(IntegrityError, match="must first vouch"), operation(**desk.by(), reason="forged"):
        PriceConfirmation.objects.create(
            entry=entry, value=Decimal(40), confirmed_by=desk.supervisor, confirmed_at=desk.now
        )


def test_what_gives_an_administrator_no_way_in_needs_no_officer(desk, administrator):
    colleague = user_in(Role.SUPERVISION, Role.AUDITOR)

    edit(
        administrator, colleague, last_name="Renamed", email="new@exchange.example", roles=[Role.SUPERVISION]
    )

    assert (colleague.last_name, roles_of(colleague)) == ("Renamed", {Role.SUPERVISION})
    assert not VouchRequest.objects.exists()


def test_a_later_vouch_does_not_make_an_earlier_entry_someone_elses(desk, administrator, action):
    root = User.objects.create_superuser("root")
    price("enter", taken_over(root, desk.supervisor), action)
    assert IN_YOUR_HANDS in price("confirm", root, action)

    vouch(desk.at("2026-03-17 18:10").officers[0], taken_over(root, desk.supervisor))
    assert IN_YOUR_HANDS in price("confirm", root, action)

    price("enter", desk.at("2026-03-17 18:20").supervisor, action)
    assert "Confirmed" in price("confirm", root, action)


def test_whoever_has_seen_the_secret_of_a_service_account_is_never_its_second_person(desk, administrator):
    root = User.objects.create_superuser("root")
    issuer, feed = made_by(root, "issuer", Role.ADMINISTRATOR), service_account("system:feed:prices")
    with operation(**desk.by(issuer), reason="token issued") as op:
        request_vouch(op, feed, "issued its token")

    with pytest.raises(Refusal, match=IN_YOUR_HANDS):
        require_second_person(root, feed, desk.now)
    assert vouch_status(desk.officers[0], feed) == 404
    require_second_person(desk.supervisor, feed, desk.now)


def vouch_status(officer, user):
    return client_of(officer).post(f"/approvals/logins/{user.pk}/", proof_of(officer)).status_code


def test_the_command_line_can_be_a_first_pair_of_eyes_and_never_a_second(desk):
    require_second_person(desk.supervisor, service_account(COMMAND_LINE))
    with pytest.raises(Refusal, match="not a person"):
        require_second_person(service_account(COMMAND_LINE), desk.supervisor)


def test_an_officer_who_was_reset_can_neither_sign_nor_vouch_nor_consent(desk, administrator):
    revision = desk.approve(desk.draft(), signatures=0).proposal
    officer = taken_over(administrator, desk.officers[0])
    newcomer = made_by(administrator, "newcomer", Role.SUPERVISION)
    nominate(administrator, newcomer)

    signed = client_of(officer).post(
        f"/approvals/{revision.pk}/sign/", {"digest": revision.digest, **proof_of(officer)}
    )
    assert UNVOUCHED in signed.text
    assert UNVOUCHED in vouch(officer, newcomer).text
    assert UNVOUCHED in consent(officer, newcomer)
    assert "your own login" in vouch(officer, officer).text
    assert "the only officer who can vouch" in reset(administrator, desk.officers[1]).text
    assert (Signature.objects.count(), Vouch.objects.count(), Officer.objects.serving().count()) == (0, 0, 2)


@pytest.mark.parametrize(
    ("voucher", "message"),
    [("supervisor", "only an officer"), ("officer1", "their own work"), ("officer2", "must first vouch")],
)
def test_the_database_refuses_a_false_vouch(desk, in_both_roles, voucher, message):
    taken_over(in_both_roles, desk.officers[1])
    request = made_by(in_both_roles, "newcomer").vouch_requests.get()

    with pytest.raises(IntegrityError, match=message), operation(**desk.by(), reason="forged"):
        Vouch.objects.create(request=request, officer=User.objects.get(username=voucher), vouched_at=desk.now)


def test_nobody_vouches_while_a_link_is_open_for_an_unseen_change_or_without_a_code(desk, administrator):
    link = link_in(invite(administrator, "newcomer", Role.SUPERVISION).text)
    officer, newcomer = desk.officers[0], User.objects.get(username="newcomer")
    assert "has not set a password yet" in vouch(officer, newcomer).text
    use_link(link)
    seen = newcomer.changes.latest("id").pk
    taken_over(administrator, newcomer)
    nominate(administrator, newcomer)

    assert "has changed since you opened" in vouch(officer, newcomer, seen=seen).text
    assert "has changed since you opened" in consent(officer, newcomer, seen=seen)
    assert "That code is wrong" in vouch(officer, newcomer, code="000000").text
    assert not Vouch.objects.exists()


def test_a_consent_vouches_only_for_a_login_that_is_set_up(desk, administrator):
    ready = made_by(administrator, "ready")
    invite(administrator, "invited")
    invited = User.objects.get(username="invited")
    for nominee in (ready, invited):
        nominate(administrator, nominee)
        assert "is now an officer" in consent(desk.officers[0], nominee)

    assert [request.user for request in VouchRequest.objects.open()] == [invited]


def test_the_first_day_of_an_empty_book(db, capsys):
    call_command("createsuperuser", "--noinput", username="root", email="root@exchange.example")
    root = with_password(User.objects.get(username="root"))
    first = made_by(root, "first")
    seen_by_root = link_in(invite(root, "second").text)
    one, other = (made_by(root, name, Role.SUPERVISION) for name in ("one", "other"))

    for name in ("first", "second"):
        call_command("appoint_officer", name)
    assert "This link has been used" in use_link(seen_by_root).text
    assert "is set" in use_link(link_in(capsys.readouterr().out)).text
    second = User.objects.get(username="second")
    vouch(first, one)
    vouch(second, other)

    for actor, earlier in ((first, second), (second, first), (one, other), (other, one)):
        require_second_person(actor, earlier)
    assert not VouchRequest.objects.open().exists()
    assert audit_faults() == []
