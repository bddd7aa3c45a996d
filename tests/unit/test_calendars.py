from datetime import date

import pytest

from products import calendars
from tests.desk import frankfurt


@pytest.mark.parametrize("market", ["MTAA", "XMCE", "BMEX", "XMSM", "WBAH", "XETA", "XVTX"])
def test_a_segment_keeps_easter_as_its_operating_market_does(market):
    assert calendars.previous_trading_day(date(2026, 4, 7), market) == date(2026, 4, 2)


@pytest.mark.parametrize("market", ["XNGS", "XNMS"])
def test_a_nasdaq_segment_trades_on_easter_monday_and_not_on_memorial_day(market):
    assert calendars.previous_trading_day(date(2026, 4, 7), market) == date(2026, 4, 6)
    assert calendars.previous_trading_day(date(2026, 5, 26), market) == date(2026, 5, 22)


def test_a_market_without_a_calendar_trades_on_weekdays_and_has_no_closing_time():
    assert not calendars.has_calendar("ZZZZ", 2026)
    assert calendars.previous_trading_day(date(2026, 4, 7), "ZZZZ") == date(2026, 4, 6)
    assert calendars.closing_time(date(2026, 4, 7), "ZZZZ") is None


@pytest.mark.parametrize(
    ("market", "close"),
    [
        ("XETR", "2026-03-17 17:30"),
        ("XNYS", "2026-03-17 21:00"),  # America is on summer time already
        ("XNYS", "2026-04-14 22:00"),
        ("XNYS", "2026-11-27 19:00"),  # a half day
        ("XNYS", "2026-05-25 22:00"),  # a holiday
    ],
)
def test_closing_times(market, close):
    assert calendars.closing_time(frankfurt(close).date(), market) == frankfurt(close)


def test_the_book_day_is_the_exchanges_and_not_the_home_markets():
    assert calendars.book_day(date(2026, 5, 4)) == date(2026, 4, 30)
    assert calendars.book_day(date(2026, 5, 26)) == date(2026, 5, 25)
