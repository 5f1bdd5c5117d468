"""Times as people and programs write them, by the rules of Java's TimeText, in English only."""

from __future__ import annotations

import datetime as dt
import re

from prestoml._scoring.cells import SPACES
from prestoml._scoring.moments import UTC, Moment, zone_of

_LONGEST = 80
_ZONES = (
    "Z=0 UT=0 UTC=0 GMT=0 WET=0 WEST=1 BST=1 CET=1 CEST=2 MEZ=1 MESZ=2 EET=2 EEST=3 MSK=3 TRT=3 "
    "WAT=1 CAT=2 SAST=2 EAT=3 PKT=5 NPT=5.75 ICT=7 WIB=7 WITA=8 HKT=8 SGT=8 MYT=8 PHT=8 AWST=8 "
    "JST=9 KST=9 ACST=9.5 ACDT=10.5 AEST=10 AEDT=11 NZST=12 NZDT=13 BRT=-3 ART=-3 COT=-5 PET=-5 "
    "EST=-5 EDT=-4 CST=-6 CDT=-5 MST=-7 MDT=-6 PST=-8 PDT=-7 AKST=-9 AKDT=-8 HST=-10"
)
_OFFSETS = {
    name: dt.timezone(dt.timedelta(hours=float(hours)))
    for name, hours in (zone.split("=") for zone in _ZONES.split())
}
_CLOCK = re.compile(
    rf"(?:^|[T{SPACES},:_])(?P<hour>\d\d?):(?P<minute>\d\d)"
    rf"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{{1,9}}))?)?"
    rf"(?:[{SPACES}]?(?P<half>[aApP])\.?[{SPACES}]?[mM]\.?)?"
    rf"(?:[{SPACES}]?(?:(?:UTC|GMT)?(?P<offset>[-+]\d\d?(?::?\d\d)?)(?:[{SPACES}][A-Z]{{3,4}})?"
    rf"|(?P<zone>[A-Z]\w+(?:/[-+\w]+)+|[A-Z]{{1,4}})))?"
    rf"(?:\[.*]|[{SPACES}]\(.*\))?(?!\w)",
    re.ASCII,
)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d[T ](?!24)\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z?)", re.ASCII)
# ISO 8601 without its dashes and colons.
_BASIC = re.compile(r"^(\d{8}T\d\d)(\d\d)(\d\d)", re.ASCII)
_TOKEN = re.compile(rf"([0-9]+)|([^\W\d_]+)|[-/.,'{SPACES}]|(.)", re.DOTALL)
_MONTH_ALONE = re.compile(r"(19|20)\d\d[-/]\d\d|\d\d?[-/](19|20)\d\d")

WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
_MONTHS = "january february march april may june july august september october november december"
_FILLERS = "st nd rd th of at \u5e74 \u6708 \u65e5"
# A month's number, or 0 for a word that adds nothing.
_WORDS = {
    **{word: i + 1 for i, name in enumerate(_MONTHS.split()) for word in (name, name[:3])},
    **{word.lower(): 0 for name in WEEKDAYS for word in (name, name[:3])},
    **dict.fromkeys(_FILLERS.split(), 0),
    "sept": 9,
}


def parse(text: str, order: str) -> Moment | None:
    """None if trimmed text has no time, or its day and month could be each other."""
    try:
        if iso := _ISO.fullmatch(text):
            time = dt.datetime.fromisoformat(f"{iso[1]}.{_micros(iso[2]):06}")
            return Moment(time.date(), time.time(), UTC if iso[3] else None)
        return _any(_BASIC.sub(r"\1:\2:\3", text), order) if len(text) <= _LONGEST else None
    except ValueError:
        return None


def _micros(fraction: str | None) -> int:
    return int((fraction or "").ljust(6, "0")[:6])


def _any(text: str, order: str) -> Moment | None:
    clock = _CLOCK.search(text)
    if not clock:
        return _date(text, order)
    hour = int(clock["hour"])
    if clock["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if clock["half"] in "pP" else 0)
    micros = _micros(clock["fraction"])
    time = dt.time(hour, int(clock["minute"]), int(clock["second"] or 0), micros)
    rest = f"{text[: clock.start()]} {text[clock.end() :]}".strip()
    date = _date(rest, order) if rest else Moment()
    if date is None or (date.day is None and rest):
        return date
    name = clock["offset"] or clock["zone"]
    return Moment(date.day, time, _OFFSETS.get(name) or zone_of(name) if name else None)


def _date(text: str, order: str) -> Moment | None:
    tokens = _TOKEN.findall(text)
    numbers = [digits for digits, _, _ in tokens if digits]
    words = [_WORDS.get(word.lower(), -1) for _, word, _ in tokens if word]
    strays = any(stray for _, _, stray in tokens)
    if strays or -1 in words or not 1 <= len(numbers) <= 3 or max(map(len, numbers)) > 8:
        return None
    month = next((word for word in reversed(words) if word), 0)
    if not month:
        return _in_digits(numbers, text, order)
    if len(numbers) != 2:
        return Moment() if len(numbers) == 1 and _year(numbers[0]) else None
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return _day(_year(year), month, int(day))


def _in_digits(numbers: list[str], text: str, order: str) -> Moment | None:
    first, a = numbers[0], int(numbers[0])
    if len(numbers) == 1:
        return _day(a // 10_000, a // 100 % 100, a % 100) if len(first) == 8 else None
    b = int(numbers[1])
    if len(numbers) == 2:
        return Moment() if _MONTH_ALONE.fullmatch(text) and 1 <= min(a, b) <= 12 else None
    last = numbers[2]
    if len(first) == 4:
        return _day(a, b, int(last))
    dotted = f"{first}." in text
    if dotted and len(last) == 2 and len(first + numbers[1]) < 4:
        # As likely a version's number.
        return None
    if order == "YEAR_FIRST":
        return None if len(last) > 2 else _day(_year(first), b, int(last))
    if order == "UNKNOWN" and not (dotted or a == b or max(a, b) > 12):
        return None
    day_first = b <= 12 if order == "UNKNOWN" else order == "DAY_FIRST"
    return _day(_year(last), b, a) if day_first else _day(_year(last), a, b)


def _day(year: int, month: int, day: int) -> Moment | None:
    return Moment(dt.date(year, month, day)) if year >= 1000 else None


def _year(digits: str) -> int:
    """0 unless it has two digits or four. Two are from 1969 to 2068, as in POSIX."""
    year = int(digits)
    if len(digits) == 2:
        return year + (2000 if year < 69 else 1900)
    return year if len(digits) == 4 else 0
