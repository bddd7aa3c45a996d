"""Dates, however they are written, become marks such as @20080515."""

import datetime as dt
import re

from corpactions.calc.fields import day
from corpactions.notices.prose.traced import Traced
from products.errors import Refusal

MONTHS = (
    "jan(?:uary?)?|jänner",
    "feb(?:ruary?)?",
    "mar(?:ch)?|m(?:ä|ae)rz?|mrz",
    "apr(?:il)?",
    "ma[yi]",
    "jun[ei]?",
    "jul[yi]?",
    "aug(?:ust)?",
    "sep(?:t|tember)?",
    "o[ck]t(?:ober)?",
    "nov(?:ember)?",
    "de[cz](?:ember)?",
)
MONTH = rf"(?P<month>{'|'.join(MONTHS)})\b\.?"
DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
YEAR = r"(?P<year>(?:19|20)[0-9]{2})"
SPELLINGS = (
    rf"{YEAR}(?P<mark>[-/])(?P<month>[0-9]{{2}})(?P=mark)(?P<day>[0-9]{{2}})",
    rf"{DAY}\.?[- ]?(?:of )?{MONTH},?[- ]?{YEAR}",
    rf"{MONTH} {DAY}(?: ?, ?| ){YEAR}",
    rf"{DAY}\. ?(?P<month>[0-9]{{1,2}})\. ?{YEAR}",
)
EITHER_ORDER = rf"\b([0-9]{{1,2}})[-/]([0-9]{{1,2}})[-/]{YEAR}\b"
WEEKDAY = (
    r"\b(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day|(?:mon|diens|donners|frei)tag"
    r"|mittwoch),? (?=@|de[mn] @)"
)

WRITTEN_DATE = re.sub(r"\(\?P<\w+>", "(?:", f"(?i:{'|'.join(SPELLINGS)})").replace("(?P=mark)", "[-/]")
DATE = r"@(?:[0-9]{8}|[0-9]+/[0-9]+/[0-9]+)"


def with_dates_marked(text: Traced) -> Traced:
    for spelling in SPELLINGS:
        text = text.sub(rf"(?i)(?<![\w@]){spelling}\b", _mark)
    return text.sub(EITHER_ORDER, _mark_if_plain).sub(f"(?i){WEEKDAY}", "")


def date_of(mark: str) -> dt.date:
    if "/" in mark:
        raise Refusal(f"{mark[1:]} could have the day or the month first")
    return day(f"{mark[1:5]}-{mark[5:7]}-{mark[7:]}")


def _mark(date: re.Match[str]) -> str:
    named = (number for number, name in enumerate(MONTHS, 1) if re.fullmatch(name, date["month"], re.I))
    return f"@{date['year']}{next(named, None) or int(date['month']):02}{int(date['day']):02}"


def _mark_if_plain(date: re.Match[str]) -> str:
    month, day_ = sorted(map(int, date.groups()[:2]))
    if month != day_ <= 12:
        return f"@{date[1]}/{date[2]}/{date['year']}"
    return f"@{date['year']}{month:02}{day_:02}"
