"""Around holidays, the share's last cum day and the exchange's book day part."""

from decimal import Decimal

import pytest

from corpactions.models import CashFlow
from corpactions.services import drafting
from tests.desk import fresh, terms_of

ELM, FUTURE = "US0378331005", "ELMF,2026-12-18,,,0"


@pytest.fixture
def new_york(empty_desk):
    empty_desk.load("products", f"ELMF,future,{ELM},Elm Inc,XNYS,USD,100")
    empty_desk.load("series", FUTURE)
    return empty_desk


def settle(desk, day, price, held=None):
    desk.at(f"{day} 18:00").load("settlement_prices", f"{day},{FUTURE},{price}")
    if held:
        desk.load("positions", f"{day},ALPHA,P1,{FUTURE},{held},0\n{day},BRAVO,P1,{FUTURE},0,{held}")


def split(desk, last_cum_date, ex_date):
    terms = {"shares_before": "1", "shares_after": "2"}
    named = {"isin": ELM, "currency": "USD", "products": ["ELMF"], "successors": []}
    return desk.announce(kind="split", terms=terms, last_cum_date=last_cum_date, ex_date=ex_date, **named)


def margins():
    return list(CashFlow.objects.filter(account__member__code="ALPHA").values_list("net", "amount"))


def test_the_exchange_trades_on_while_the_home_market_is_closed(new_york):
    desk, action = new_york, split(new_york, "2026-05-22", "2026-05-26")
    settle(desk, "2026-05-22", 60, held=3)
    desk.at("2026-05-22 23:00").sweep()
    assert (fresh(action).status, fresh(action).blocked_reason) == ("announced", "")

    settle(desk, "2026-05-25", 64, held=7)
    desk.sweep()
    desk.at("2026-05-26 00:00").sweep()
    settle(desk, "2026-05-26", 33)

    assert margins() == [(7, (33 - 32) * 200 * 7)]
    assert str(fresh(action).determination.book_day) == "2026-05-25"


def test_the_home_market_trades_on_while_the_exchange_is_closed(new_york):
    desk, action = new_york, split(new_york, "2026-05-01", "2026-05-04")
    settle(desk, "2026-04-30", 60, held=3)
    desk.at("2026-05-01 21:59").sweep()
    assert fresh(action).status == "announced"

    desk.at("2026-05-01 22:00").sweep()
    assert fresh(action).status == "determined"
    desk.at("2026-05-04 00:00").sweep()
    settle(desk, "2026-05-04", 31)

    assert margins() == [(3, (31 - 30) * 200 * 3)]
    assert "30 April 2026. For positions" in str(action.circulars.get().documents["en"])


def test_a_reversal_takes_back_the_book_days_price(new_york):
    desk, action = new_york, split(new_york, "2026-05-01", "2026-05-04")
    settle(desk, "2026-04-30", 60, held=3)
    desk.at("2026-05-04 00:00").sweep()

    drafting.propose_reversal(
        **desk.by(), action_id=action.pk, reason="Cancelled.", effective_date=desk.now.date().replace(day=5)
    )
    desk.approve(action)
    desk.at("2026-05-05 00:00").sweep()

    assert terms_of("ELMF") == (None, 0, 100)
    assert action.adjustments.get(is_reversal=True).series.get().new_price == Decimal(60)


def test_a_market_without_a_calendar_is_warned_of(empty_desk):
    empty_desk.load("products", f"ELMF,future,{ELM},Elm Inc,ZZZZ,USD,100")

    action = split(empty_desk, "2026-03-17", "2026-03-18")

    assert action.revision.warnings == [
        "No calendar is known for the home market ZZZZ: check both dates for its holidays."
    ]
