"""What a replay's stand-ins do about the night's inputs, and the demo at any hour."""

import json

import pytest

from corpactions.models import CorporateAction
from corpactions.rehearsal.demo.clearing import QuietMarket
from corpactions.rehearsal.demo.present import Present
from corpactions.rehearsal.replay import Replay
from corpactions.rehearsal.script import Script
from corpactions.validation.doubts import open_holds
from products.calendars import previous_trading_day
from tests.desk import ASH, HEADERS, RIGHTS, frankfurt, sweep

CALL, IN_FRANCS = "ASH,2026-12-18,C,40,0", "ASHC,2026-12-18,C,32,0"


def holding(day, series):
    return f"{day},ALPHA,P1,{series},1,0\n{day},BRAVO,P1,{series},0,1"


@pytest.fixture
def replay(empty_desk, tmp_path):
    """Replays a rights issue of a share that is at home in New York."""

    def replay(*, snapshots=False, products=("ASH",), **changes):
        share = f"{ASH},Ash AG,XNYS"
        files = {
            "products": f"ASH,option,{share},EUR,100\nASHC,option,{share},CHF,100",
            "series": f"{CALL}\n{IN_FRANCS}",
            "positions": holding("2026-03-17", CALL),
            "settlement_prices": f"2026-03-17,{CALL},3.20\n2026-03-17,{IN_FRANCS},2",
            "closing_prices": f"2026-03-17,{ASH},40,EUR",
        }
        for kind, rows in (files | changes).items():
            (tmp_path / f"{kind}.csv").write_text(f"{HEADERS[kind]}\n{rows}\n")
        (tmp_path / "notices").mkdir()
        notice = RIGHTS | {"date": "2026-03-16", "products": products, "successors": []}
        (tmp_path / "notices/ash.json").write_text(json.dumps(notice))
        script, lines = Script.read(tmp_path), []
        run = Replay(empty_desk.cast, sweep, lines.append, snapshots=snapshots)
        run.open_book(script, min(script.days))
        run.walk(script, min(script.days), frankfurt("2026-03-18").date())
        assert run.refusals == []
        return CorporateAction.objects.get(), "\n".join(lines)

    return replay


def test_the_stand_ins_wait_for_the_home_market_and_waive_a_price_aloud(replay):
    action, printed = replay(settlement_prices=f"2026-03-17,{CALL},320")

    assert (action.status, action.determination.determined_at) == ("applied", frankfurt("2026-03-17 21:00"))
    assert "2026-03-17  001/26  hold waived          no market could give the settlement price" in printed


def test_they_never_waive_a_missing_snapshot(replay):
    action, _ = replay(snapshots=True, positions=holding("2026-03-16", CALL))

    assert "the snapshot of the positions of 2026-03-17 has not been loaded" in action.blocked_reason


def test_they_say_which_rate_they_assume(replay):
    action, printed = replay(products=["ASH", "ASHC"], positions=holding("2026-03-17", IN_FRANCS))

    # (32 + 2) / (40 + 3.20)
    assert (action.status, "in CHF per EUR is taken as 0.7870" in printed) == ("applied", True)


@pytest.mark.parametrize(
    "moment",
    [
        "2026-12-24 12:00",  # the exchange is closed for four days, and London on the 28th
        *("2026-12-21 00:10", "2026-12-22 17:45", "2026-12-30 19:00", "2027-01-04 09:00"),
    ],
)
@pytest.mark.slow
def test_the_demos_present_has_true_last_cum_days_and_one_hold(empty_desk, moment):
    replay = QuietMarket(empty_desk.cast, sweep, lambda line: None, snapshots=True)

    Present(replay, frankfurt(moment)).stage()

    assert replay.refusals == []
    for action in CorporateAction.objects.all():
        assert action.last_cum_date == previous_trading_day(action.ex_date, action.underlying.market)
    (held,) = CorporateAction.objects.filter(status="determined")
    assert [hold.request.is_granted for hold in open_holds(held)] == [False]
