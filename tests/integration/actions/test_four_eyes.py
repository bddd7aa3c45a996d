"""Each way round four eyes, tried on the services and then on the database beneath them."""

import pytest
from django.contrib.auth.models import User
from django.db import IntegrityError

from corpactions.models import Circular, Officer, Signature, Status
from corpactions.queries.roles import Role
from corpactions.services import drafting, officers, signing
from corpactions.services.publishing import publish_circular
from products.errors import Refusal
from products.models import Series
from products.services.audit import operation
from tests.desk import OAK, RIGHTS, fresh, shared_fixture

EDITED = RIGHTS | {"terms": {"held": "4", "offered": "1", "subscription_price": "31"}}


def sign(desk, user, revision, digest=None):
    return signing.sign(**desk.by(user), revision_id=revision.pk, digest=digest or revision.digest)


@shared_fixture
def revision(desk):
    return desk.approve(desk.draft(), signatures=0).proposal


def test_the_second_signature_publishes_the_circular(desk, revision):
    assert sign(desk, desk.officers[0], revision) is None
    assert fresh(revision.action).status == Status.SUBMITTED

    circular = sign(desk, desk.officers[1], revision)

    action = fresh(revision.action)
    assert (action.status, action.revision, action.proposal, action.circular) == (
        "announced",
        revision,
        None,
        "001/26",
    )
    assert "First Officer" in str(circular.documents["de"]["signatures"])
    assert bytes(circular.pdf_en).startswith(b"%PDF")


def test_circulars_are_numbered_without_gaps_around_one_that_was_read_in(desk):
    desk.list_share("OAK", OAK, "Oak AG")
    oak = {"isin": OAK, "products": ["OAK"], "successors": []}
    read_in = desk.draft(circular="2/26", date="2026-03-02")
    first = desk.announce(**oak)
    second = desk.announce(**oak, last_cum_date="2026-06-16", ex_date="2026-06-17")

    assert [first.circular, desk.approve(read_in).circular, second.circular] == ["001/26", "002/26", "003/26"]
    assert str(Circular.objects.get(number="002/26").date) == "2026-03-02"


def test_one_officer_cannot_sign_twice(desk, revision):
    sign(desk, desk.officers[0], revision)

    with pytest.raises(Refusal, match="already signed"):
        sign(desk, desk.officers[0], revision)


@pytest.mark.parametrize("part", ["wrote", "edited earlier", "submitted"])
def test_an_officer_who_had_a_hand_in_the_terms_cannot_sign(desk, part):
    officer = desk.officers[0]
    officers.grant(officer, Role.SUPERVISION)

    def by(their_part):
        return desk.by(officer if part == their_part else None)

    action = drafting.capture(**by("edited earlier"), content=RIGHTS)
    revision = drafting.revise(**by("wrote"), action_id=action.pk, content=EDITED).proposal
    drafting.submit(**by("submitted"), revision_id=revision.pk)

    with pytest.raises(Refusal, match="two other officers must sign"):
        sign(desk, officer, revision)
    with pytest.raises(IntegrityError, match="cannot sign"), operation(**desk.by(), reason="forged"):
        Signature.objects.create(
            revision=revision, officer=officer, digest=revision.digest, signed_at=desk.now
        )


def test_a_superuser_is_no_officer(desk, revision):
    root = User.objects.create_superuser("root")

    with pytest.raises(Refusal, match="lacks the role"):
        sign(desk, root, revision)
    with pytest.raises(IntegrityError, match="only an officer"), operation(**desk.by(), reason="forged"):
        Signature.objects.create(revision=revision, officer=root, digest=revision.digest, signed_at=desk.now)


def test_an_edit_after_a_signature_starts_again_with_none(desk, revision):
    sign(desk, desk.officers[0], revision)

    action = drafting.revise(**desk.by(), action_id=revision.action_id, content=EDITED)

    assert (action.status, action.proposal.signatures.count()) == (Status.DRAFT, 0)
    with pytest.raises(Refusal, match="has changed since"):
        sign(desk, desk.officers[1], revision)
    with pytest.raises(Refusal, match="not waiting for signatures"):
        sign(desk, desk.officers[1], action.proposal)
    drafting.submit(**desk.by(), revision_id=action.proposal_id)
    with pytest.raises(Refusal, match="has changed since"):
        sign(desk, desk.officers[1], action.proposal, digest=revision.digest)


def test_an_edit_from_a_stale_page_is_refused(desk):
    action = desk.draft()
    drafting.revise(**desk.by(), action_id=action.pk, content=EDITED, after=1)

    with pytest.raises(Refusal, match="has changed since"):
        drafting.revise(**desk.by(), action_id=action.pk, content=RIGHTS, after=1)


def test_a_rejection_needs_a_reason_and_ends_the_revision(
    desk, revision, mailoutbox, django_capture_on_commit_callbacks
):
    User.objects.update(email="desk@exchange.example")
    with pytest.raises(Refusal, match="reason: is missing"):
        signing.reject(**desk.by(desk.officers[0]), revision_id=revision.pk, reason=" ")

    with django_capture_on_commit_callbacks(execute=True):
        signing.reject(**desk.by(desk.officers[0]), revision_id=revision.pk, reason="The price is 31.")

    assert fresh(revision.action).status == Status.DRAFT
    assert ["The price is 31." in mail.body for mail in mailoutbox] == [True]
    with pytest.raises(Refusal, match="not waiting"):
        sign(desk, desk.officers[1], revision)
    with pytest.raises(Refusal, match="was rejected"):
        drafting.submit(**desk.by(), revision_id=revision.pk)


def test_a_revoked_officers_signature_does_not_count(desk, revision):
    first, second = desk.officers
    sign(desk, first, revision)
    officers.revoke(**desk.by(second), officer_id=Officer.objects.get(user=first).pk)

    assert sign(desk, second, revision) is None
    with pytest.raises(IntegrityError, match="two officers"), operation(**desk.by(), reason="forged") as op:
        publish_circular(op, revision)


@pytest.mark.parametrize(
    ("forge", "message"),
    [
        (lambda op, a: op.save(a, status="announced"), "announced_with_signed_terms"),
        (lambda op, a: op.save(a, status="announced", revision=a.proposal), "only by circular"),
        (lambda op, a: a.revisions.update(content={}), "append-only"),
        (lambda op, a: op.save(Series.objects.first(), contract_size=1), "only by circular"),
    ],
)
def test_the_database_lets_nothing_unsigned_take_effect(desk, revision, forge, message):
    with pytest.raises(IntegrityError, match=message), operation(**desk.by(), reason="forged") as op:
        forge(op, fresh(revision.action))


@pytest.mark.parametrize(
    "change", [{"ex_date": "2026-03-19"}, {"status": "withdrawn"}, {"reversal_date": "2026-04-01"}]
)
def test_the_database_keeps_an_announced_action_to_its_circular(desk, announced, change):
    with (
        pytest.raises(IntegrityError, match="only by circular"),
        operation(**desk.by(), reason="forged") as op,
    ):
        op.save(announced, **change)


def test_a_third_officer_needs_an_officers_consent(desk):
    administrator, nominee = (User.objects.create_user(name) for name in ("administrator", "nominee"))
    officers.grant(administrator, Role.ADMINISTRATOR)
    with pytest.raises(Refusal, match="two officers already serve"):
        officers.appoint_first(now=desk.now, user=nominee)

    nomination = officers.nominate(**desk.by(administrator), user=nominee)

    assert Officer.objects.serving().count() == 2
    for someone in (administrator, nominee):
        with pytest.raises(Refusal, match="lacks the role"):
            officers.consent(**desk.by(someone), officer_id=nomination.pk)
    with (
        pytest.raises(IntegrityError, match="consent of another"),
        operation(**desk.by(), reason="forged") as op,
    ):
        op.save(nomination, appointed_at=desk.now)
    officers.consent(**desk.by(desk.officers[0]), officer_id=nomination.pk)
    assert Officer.objects.serving().count() == 3


def test_an_officer_cannot_consent_to_their_own_nomination_of_someone(desk):
    officer = desk.officers[0]
    officers.grant(officer, Role.ADMINISTRATOR)
    nomination = officers.nominate(**desk.by(officer), user=User.objects.create_user("nominee"))

    with pytest.raises(Refusal, match="another officer must consent"):
        officers.consent(**desk.by(officer), officer_id=nomination.pk)
