"""Trading days. Calendars propose and warn; the signed dates rule."""

from datetime import date, timedelta
from functools import cache

EXCHANGE = "XEUR"


@cache
def _sessions(market: str, year: int) -> frozenset[date] | None:
    import exchange_calendars  # takes seconds, so not at start-up

    try:
        calendar = exchange_calendars.get_calendar(market, start=f"{year}-01-01", end=f"{year}-12-31")
    except (exchange_calendars.errors.CalendarError, ValueError):
        return None
    return frozenset(session.date() for session in calendar.sessions)


def is_trading_day(day: date, market: str = EXCHANGE) -> bool:
    """A market or year with no known calendar trades on weekdays."""
    sessions = _sessions(market, day.year)
    return day.weekday() < 5 if sessions is None else day in sessions


def _step(day: date, days: int, market: str) -> date:
    day += timedelta(days)
    while not is_trading_day(day, market):
        day += timedelta(days)
    return day


def previous_trading_day(day: date, market: str = EXCHANGE) -> date:
    return _step(day, -1, market)


def next_trading_day(day: date, market: str = EXCHANGE) -> date:
    return _step(day, 1, market)
