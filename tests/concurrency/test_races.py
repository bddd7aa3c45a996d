"""Each race runs twice: with the share's lock, and as a control without it, which must go wrong."""

import pytest
from django.db.models import QuerySet

from corpactions.models import Adjustment, Circular, Determination, PositionAdjustment, Status
from corpactions.services import drafting, publishing, signing
from corpactions.services.advancing import advance_share
from products.errors import Refusal
from products.models import Position, Underlying
from tests.concurrency.races import race
from tests.desk import ASH, OAK, RIGHTS, fresh
from tests.members import BackOffice


@pytest.fixture(params=[True, False], ids=["locked", "control"])
def locked(request, monkeypatch):
    if not request.param:
        monkeypatch.setattr(QuerySet, "select_for_update", lambda self, **options: self)
    return request.param


def signature(desk, officer, action):
    revision = action.proposal
    return lambda: signing.sign(**desk.by(officer), revision_id=revision.pk, digest=revision.digest)


def late_positions(desk):
    return lambda: desk.load("positions", "2026-03-17,DELTA,P1,ASHF,2026-12-18,,,0,9,9")


def ledger_has_every_position():
    return PositionAdjustment.objects.count() == Position.objects.count()


def test_two_signatures(desk, locked):
    action = desk.approve(desk.draft(), signatures=0)

    assert race(*(signature(desk, officer, action) for officer in desk.officers)) == (None, None)

    # Without the lock, each officer takes their signature for the first.
    assert Circular.objects.count() == (1 if locked else 0)


def test_the_second_signature_and_an_edit(desk, locked):
    action = desk.approve(desk.draft(), signatures=1)
    edited = RIGHTS | {"terms": RIGHTS["terms"] | {"held": "5"}}

    _, refusal = race(
        signature(desk, desk.officers[1], action),
        lambda: drafting.revise(**desk.by(), action_id=action.pk, content=edited),
    )

    # Without the lock, the edit turns an action that members know of back into a draft.
    assert Circular.objects.count() == 1
    assert fresh(action).status == (Status.ANNOUNCED if locked else Status.DRAFT)
    assert isinstance(refusal, Refusal) == locked


def test_the_same_event_captured_by_two_people(desk, locked):
    _, refusal = race(desk.draft, desk.draft)

    assert ("captured twice" in str(refusal)) == locked


def test_a_load_and_then_an_apply(desk, due, locked):
    assert race(late_positions(desk), desk.sweep) == (None, None)
    desk.sweep()

    assert Adjustment.objects.count() == 1
    assert ledger_has_every_position() == locked


def test_an_apply_and_then_a_load(desk, due, locked):
    _, refusal = race(desk.sweep, late_positions(desk))

    assert isinstance(refusal, Refusal) == locked
    assert ledger_has_every_position() == locked


def test_a_determination_delivered_twice_at_once(desk, announced, locked):
    desk.at("2026-03-17 18:00").confirm(announced)

    assert race(desk.sweep, desk.sweep) == (None, None)

    assert Determination.objects.count() == (1 if locked else 2)


def test_an_apply_delivered_twice_at_once_is_stopped_by_the_database_even_without_the_lock(desk, due, locked):
    assert race(desk.sweep, desk.sweep) == (None, None)

    assert Adjustment.objects.count() == 1
    assert ("adjusted_once" in fresh(due).blocked_reason) != locked


def test_circulars_on_two_shares_get_numbers_in_a_row(desk):
    desk.list_share("OAK", OAK, "Oak AG")
    drafts = [desk.draft(), desk.draft(isin=OAK, products=["OAK"], successors=[])]
    signatures = [signature(desk, desk.officers[1], desk.approve(draft, signatures=1)) for draft in drafts]

    assert race(*signatures) == (None, None)

    assert [fresh(draft).circular for draft in drafts] == ["001/26", "002/26"]


@pytest.mark.parametrize("chain_is_held", [True, False])
def test_a_poll_misses_no_event_of_a_transaction_that_commits_late(desk, monkeypatch, chain_is_held):
    desk.list_share("OAK", OAK, "Oak AG")
    desk.confirm(desk.at("2026-03-17 18:00").announce())
    oak = desk.announce(company="Oak AG", isin=OAK, products=["OAKF"], successors=[])
    desk.confirm(oak)
    if not chain_is_held:
        monkeypatch.setattr(publishing, "hold_chain", lambda: None)
    alpha, seen = BackOffice("ALPHA"), [0]

    def poll():
        seen.extend(alpha.column("id", "events/", cursor=seen[-1]))

    def determine(isin):
        advance_share(share_id=Underlying.objects.get(isin=isin).pk, now=desk.now)

    race(lambda: determine(ASH), lambda: (determine(OAK), poll()))
    poll()
    assert (seen[1:] == alpha.column("id", "events/")) == chain_is_held
