"""Dates in the usual English and German spellings."""

import re
from contextlib import suppress
from datetime import date

DMY, MDY, YMD = DATE_ORDERS = ("dmy", "mdy", "ymd")
YEARS = range(1970, 2200)
LONGEST = 60

_MONTH_NAMES = (
    "jan january januar jän jänner",
    "feb february februar",
    "mar march mär märz mrz maerz",
    "apr april",
    "may mai",
    "jun june juni",
    "jul july juli",
    "aug august",
    "sep sept september",
    "oct october okt oktober",
    "nov november",
    "dec december dez dezember",
)
_MONTHS = {name: str(number) for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_WEEKDAY = re.compile(
    r"^(?:[a-z]+(?:day|tag)|mittwoch|mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)\.?,? "
)
# Any other time of day may be a date that a time zone has shifted.
_MIDNIGHT = re.compile(r"[ t](?:0?0:00(?::00(?:[.,]0+)?)?(?: ?(?:z|utc|[+-]\d\d:?\d\d))?|12:00(?::00)? ?am)$")
_DAY, _YEAR = r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<y>\d{4}|\d\d)"
_NAME, _GAP = r"(?P<m>[a-zä]{3,9})", r"[-/., ]{0,2}"
_PLAIN_SPELLINGS = [
    re.compile(spelling, re.ASCII)
    for spelling in (
        r"(?P<y>\d{4})([-/.])(?P<m>\d\d?)\2(?P<d>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        rf"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?{_YEAR}",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/., ]{{1,2}}{_YEAR}",
        rf"(?P<y>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
    )
]
_IN_ANY_ORDER = re.compile(r"(\d\d?)([-/])(\d\d?)\2(\d{4}|\d\d)", re.ASCII)


def date_readings(text: str) -> dict[str, date]:
    """What the text means under each order of day, month and year in which it is a date."""
    if len(text) > LONGEST:
        return {}
    text = _MIDNIGHT.sub("", _WEEKDAY.sub("", " ".join(text.lower().split())))
    parts = {}
    if found := _IN_ANY_ORDER.fullmatch(text):
        first, mark, second, last = found.groups()
        parts = {DMY: (last, second, first), MDY: (last, first, second)}
        if mark == "-" and len(first) == len(last) == 2:
            parts[YMD] = (first, second, last)
    elif found := next(filter(None, (spelling.fullmatch(text) for spelling in _PLAIN_SPELLINGS)), None):
        parts = dict.fromkeys(DATE_ORDERS, (found["y"], _MONTHS.get(found["m"], found["m"]), found["d"]))
    return {order: day for order, (y, m, d) in parts.items() if (day := _date(y, m, d))}


def _date(year: str, month: str, day: str) -> date | None:
    full_year = int(year) if len(year) == 4 else YEARS.start + (int(year) - YEARS.start) % 100
    with suppress(ValueError):
        return date(full_year, int(month), int(day)) if full_year in YEARS else None
    return None


def not_a_date(text: str) -> str:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return f"{text[:LONGEST]!r} looks like a spreadsheet's day count: format the column as dates"
    if re.search(r"\d:\d\d", text):
        return f"{text[:LONGEST]!r} has a time of day: give the date alone"
    return f"{text[:LONGEST]!r} is not a date such as 2026-12-18 or 18.12.2026"
