"""Trading days and closing times. Calendars propose and warn; the signed dates rule."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import cache

EXCHANGE = "XEUR"


@cache
def _calendar_name(market: str) -> str | None:
    """The market's own calendar, else its operating market's, else that of a fellow segment."""
    import exchange_calendars  # takes seconds, so not at start-up

    known = exchange_calendars.get_calendar_names()
    if market in known:
        return market
    from iso10383 import MIC

    operators = {mic.value.mic: (mic.value.operating_mic or mic.value).mic for mic in MIC}
    if not (operator := operators.get(market)):
        return None
    return operator if operator in known else next((n for n in known if operators.get(n) == operator), None)


@cache
def _closes(market: str, year: int) -> Mapping[date, datetime] | None:
    """When each of the year's sessions ends, in the market's own time zone."""
    import exchange_calendars

    if not (name := _calendar_name(market)):
        return None
    try:
        calendar = exchange_calendars.get_calendar(name, start=f"{year}-01-01", end=f"{year}-12-31")
    except (exchange_calendars.errors.CalendarError, ValueError):
        return None
    return {day.date(): end.to_pydatetime().astimezone(calendar.tz) for day, end in calendar.closes.items()}


def has_calendar(market: str, year: int) -> bool:
    return _closes(market, year) is not None


def is_trading_day(day: date, market: str = EXCHANGE) -> bool:
    """A market or year with no known calendar trades on weekdays."""
    closes = _closes(market, day.year)
    return day.weekday() < 5 if closes is None else day in closes


def closing_time(day: date, market: str) -> datetime | None:
    """When the market closes that day, or None where it has no calendar.

    A signed last cum day may be one that the calendar takes for a holiday. It ends at the usual hour.
    """
    if not (closes := _closes(market, day.year)):
        return None
    if day in closes:
        return closes[day]
    usual = max(closes.values(), key=datetime.time)
    return datetime.combine(day, usual.timetz())


def book_day(ex_date: date) -> date:
    """The exchange's last trading day before the ex date: its positions and prices are adjusted."""
    return previous_trading_day(ex_date)


def _step(day: date, days: int, market: str) -> date:
    day += timedelta(days)
    while not is_trading_day(day, market):
        day += timedelta(days)
    return day


def previous_trading_day(day: date, market: str = EXCHANGE) -> date:
    return _step(day, -1, market)


def next_trading_day(day: date, market: str = EXCHANGE) -> date:
    return _step(day, 1, market)
