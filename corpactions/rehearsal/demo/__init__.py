"""The demo: the five events of 2008, then made-up work that is dated from today."""

import secrets
from collections.abc import Callable
from datetime import date
from pathlib import Path

from django.contrib.auth.models import User
from django.utils import timezone

from corpactions.queries.roles import Role
from corpactions.rehearsal.cast import Cast
from corpactions.rehearsal.demo.clearing import QuietMarket
from corpactions.rehearsal.demo.present import Present
from corpactions.rehearsal.demo.takeover import stage_takeover
from corpactions.rehearsal.replay import mark_rehearsal
from corpactions.rehearsal.script import Script
from corpactions.services.officers import grant
from products.errors import Refusal
from products.models import Rehearsal
from products.progress import Watcher, unwatched

BOOK = Path(__file__).parent / "book"
BOOK_ENDS = date(2008, 12, 31)


def stage_demo(sweep: Callable[[], None], watch: Watcher = unwatched) -> dict[str, str]:
    """Fills an empty database, hands it to the real clock, and returns each user's new password."""
    watch("Replaying the events of 2008", None)
    script = Script.read(BOOK)
    first_day = min(script.days)
    cast = Cast.assemble(mark_rehearsal(first_day, is_demo=True))
    replay = QuietMarket(cast, sweep, report=lambda line: None, snapshots=True)
    replay.open_book(script, first_day)
    replay.walk(script, first_day, BOOK_ENDS)
    watch("Setting up today's desk", None)
    present = Present(replay, timezone.now())
    present.stage()
    stage_takeover(cast, present.now, present.day)
    if replay.refusals:
        raise Refusal(*replay.refusals)
    Rehearsal.objects.update(clock_at=None)
    users = [cast.supervisor, cast.first_officer, cast.second_officer]
    for role in (Role.AUDITOR, Role.ADMINISTRATOR):
        users.append(User.objects.create_user(role.lower(), first_name=role))
        grant(users[-1], role)
    return {user.username: _new_password(user) for user in users}


def _new_password(user: User) -> str:
    password = secrets.token_hex(8)
    user.set_password(password)
    user.email = f"{user.username}@exchange.example"
    user.save()
    return password
