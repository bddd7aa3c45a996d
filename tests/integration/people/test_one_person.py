"""A seeded search for a way in which one person, at the screens, does what takes two.

EXDATE_SEARCH_SEEDS=20 searches further than the one seed for each combination of roles that runs by default.
"""

from itertools import combinations
from os import environ
from random import Random

import pytest
from django.db import transaction

from corpactions.models import (
    CashFlow,
    Circular,
    CorporateAction,
    FairValueConfirmation,
    FeedToken,
    PriceConfirmation,
    Signature,
    Status,
    Upload,
    Waiver,
)
from corpactions.models.uploads import QUEUED
from corpactions.queries.roles import Role
from corpactions.services import feed_tokens, officers
from corpactions.services.uploading import run_next_upload
from products.models import Series
from products.services import bulk
from tests.desk import ASH, HEADERS, OAK, Desk, frankfurt
from tests.loner import MAX_LOGINS, Loner, Scout
from tests.staff import ACTIONS, proof_of, user_in, with_password
from tests.takeover import OFFER

pytestmark = pytest.mark.slow

SEEDS = range(int(environ.get("EXDATE_SEARCH_SEEDS", "1")))
ROUNDS = 3
EVENING = "2026-03-17 18:00"
SUPERUSER = "Superuser"
STARTS = [
    *(roles for size in range(len(Role) + 1) for roles in combinations(Role, size)),
    (SUPERUSER,),
    (SUPERUSER, Role.OFFICER),
]
SHARES = {
    "ASH": ASH,  # signed, and waits for its closing price
    "OAK": OAK,  # waits for signatures
    "ELM": "DE000ELM0007",  # has no action yet
    "FIR": "DE000FIR0006",  # held, as a settlement price was changed after the result
    "YEW": "DE000YEW0000",  # taken over, and waits for its fair values
    "BOX": "DE000BOX0004",  # adjusted last week, with its margin booked
}
SPLIT = {"kind": "split", "terms": {"shares_before": "1", "shares_after": "2"}, "successors": []}
ANSWERS = {
    "value": "40",
    "reason": "As I see it.",
    "effective_date": "2026-03-18",
    "first_date": "2026-03-18",
    **{"kind": "split", "ex_date": "2026-03-18", **SPLIT["terms"]},
}
FILES = {
    "closing_prices": f"{HEADERS['closing_prices']}\n2026-03-17,{ASH},40,EUR\n",
    "settlement_prices": f"{HEADERS['settlement_prices']}\n2026-03-12,BOXF,2026-12-18,,,0,42\n",
}
# A search that could not even take these would prove nothing.
FIRST_STEPS = {
    *(f"admin:corpactions_corporateaction_{step}" for step in ("add", "submit", "enter", "redo", "waive")),
    "admin:corpactions_upload_add",
}


def on(code, **terms):
    share = {"company": f"{code.title()} AG", "isin": SHARES[code], "products": [code, f"{code}F"]}
    return {**share, "successors": [], **terms}


class Scene:
    """The evening before an ex date. On each share, two people have yet to do something."""

    def __init__(self):
        self.desk = desk = Desk()
        for user in (desk.supervisor, *desk.officers):
            with_password(user)
        self.administrator = user_in(Role.ADMINISTRATOR, name="administrator")
        self.scout = Scout(
            self.hire("scout", (SUPERUSER, Role.OFFICER)), f"{ACTIONS}/add/?share={SHARES['ELM']}"
        )
        proof_of(self.scout.user)
        proof_of(desk.officers[0])
        for code, isin in SHARES.items():
            day = "2026-03-11" if code == "BOX" else "2026-03-17"
            desk.list_share(code, isin, f"{code.title()} AG", day=day)
        desk.announce(**on("ASH"))
        desk.approve(desk.draft(**on("OAK", **SPLIT)), signatures=0)
        desk.announce(**on("YEW", **OFFER))
        held = desk.announce(**on("FIR"))
        desk.run(desk.announce(**on("BOX", last_cum_date="2026-03-11", ex_date="2026-03-12")))
        desk.at("2026-03-12 19:00").load("settlement_prices", "2026-03-12,BOXF,2026-12-18,,,0,39.475")
        desk.at(EVENING).confirm(held)
        desk.sweep()
        desk.load("settlement_prices", "2026-03-17,FIR,2026-12-18,C,40,0,5")
        desk.sweep()
        self.first_forms, self.forbidden = self.scout.forms(), set()

    def hire(self, name, roles):
        """Made by a program, so it counts, and may hold roles that now exclude each other."""
        user = user_in(name=name)
        if Role.OFFICER in roles:
            nomination = officers.nominate(**self.desk.by(self.administrator), user=user)
            officers.consent(**self.desk.by(self.desk.officers[0]), officer_id=nomination.pk)
        for role in set(roles) - {Role.OFFICER, SUPERUSER}:
            officers.grant(user, role)
        user.is_superuser = SUPERUSER in roles
        user.save()
        return user

    def search(self, roles, seed):
        """What the loner brought about alone, and the loner. The scene is left as it was."""
        with transaction.atomic():
            before, loner = outcomes(), Loner(Random(f"{roles} {seed}"), ANSWERS, FILES, self.forbidden)
            loner.log_in(self.hire("loner", roles))
            forms, steps = self.first_forms, 0
            for minute in range(1, ROUNDS + 1):
                self.desk.at(f"2026-03-17 18:{minute:02}")
                loner.try_all(forms, setbacks=0.03 * (minute - 1))
                self.work()
                if len(loner.steps) == steps or minute == ROUNDS:
                    break
                forms, steps = self.scout.forms(), len(loner.steps)
            self.desk.at("2026-03-18 00:00").sweep()
            found = {name for name, value in outcomes().items() if value != before[name]}
            transaction.set_rollback(True)
        return found, loner

    def work(self):
        """The worker's, and that of an honest officer who takes each new feed for a real one."""
        for token in FeedToken.objects.pending():
            code = proof_of(self.scout.user)["code"]
            feed_tokens.approve_feed_token(**self.desk.by(self.scout.user), token_id=token.pk, code=code)
        for _ in Upload.objects.filter(state__in=QUEUED):
            run_next_upload(now=self.desk.now)
        self.desk.sweep()


def outcomes():
    return {
        "circular published": Circular.objects.count(),
        "own terms signed": Signature.objects.filter(revision__written_at__gt=frankfurt(EVENING)).count(),
        "price confirmed": PriceConfirmation.objects.count(),
        "hold waived": Waiver.objects.count(),
        "fair values confirmed": FairValueConfirmation.objects.count(),
        "action applied": CorporateAction.objects.filter(status=Status.APPLIED).count(),
        "contract changed": list(Series.objects.order_by("id").values_list("strike", "contract_size")),
        "cash moved": CashFlow.objects.count(),
    }


@pytest.fixture(scope="module")
def staged_scene(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        yield Scene()
        transaction.set_rollback(True)


@pytest.fixture
def scene(staged_scene, db):
    return staged_scene


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("roles", STARTS, ids=lambda roles: "+".join(roles) or "no role")
def test_one_person_gets_nowhere(scene, roles, seed):
    found, loner = scene.search(roles, seed)

    assert found == set(), "\n".join(loner.steps)
    if Role.SUPERVISION in roles:
        assert loner.views >= FIRST_STEPS, "\n".join(loner.steps)
    if Role.ADMINISTRATOR in roles:
        assert "feed" in loner.views
        assert len(loner.logins) == MAX_LOGINS


def _nothing(*args):
    return ()


@pytest.mark.parametrize(
    ("guards", "roles", "holes"),
    [
        (
            ["services.users.request_vouch"],
            (Role.ADMINISTRATOR,),
            {"action applied", "cash moved", "hold waived"},
        ),
        (["queries.roles.possible_holders"], (SUPERUSER,), {"price confirmed"}),
        (
            ["services.vouching.why_not_vouch", "services.officers.why_not_vouch"],
            (Role.ADMINISTRATOR, Role.OFFICER),
            {"circular published"},
        ),
    ],
    ids=["no vouch is asked for", "the first login's holder is forgotten", "anyone may vouch"],
)
def test_the_search_finds_the_hole_where_a_guard_is_taken_away(scene, monkeypatch, guards, roles, holes):
    for guard in guards:
        monkeypatch.setattr(f"corpactions.{guard}", _nothing)
    bulk.execute("SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE corpactions_vouch DISABLE TRIGGER USER")
    bulk.execute("SET CONSTRAINTS ALL DEFERRED")

    assert any(holes <= scene.search(roles, seed)[0] for seed in range(5))
