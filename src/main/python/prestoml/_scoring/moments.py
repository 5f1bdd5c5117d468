"""A time as a cell states it, and the zones in which it may lie."""

from __future__ import annotations

import datetime as dt
import re
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

UTC = dt.timezone.utc
EPOCH = dt.datetime(1970, 1, 1, tzinfo=UTC)
MICROSECOND = dt.timedelta(microseconds=1)

# Databases write days outside these for never, and the start of 1970 too.
FIRST_DAY = dt.date(1901, 1, 1)
LAST_DAY = dt.date(2998, 12, 31)

_OFFSET = re.compile(r"(?:UTC?|GMT)?([-+])(\d\d?)(?::?(\d\d))?(?::?(\d\d))?", re.ASCII)
# Those of Java's short names for a session's zone that the tz database lacks.
_SHORT_NAMES = (
    "ACT=Australia/Darwin AET=Australia/Sydney AGT=America/Argentina/Buenos_Aires "
    "ART=Africa/Cairo AST=America/Anchorage BET=America/Sao_Paulo BST=Asia/Dhaka "
    "CAT=Africa/Harare CNT=America/St_Johns CST=America/Chicago CTT=Asia/Shanghai "
    "EAT=Africa/Addis_Ababa ECT=Europe/Paris IET=America/Indiana/Indianapolis IST=Asia/Kolkata "
    "JST=Asia/Tokyo MIT=Pacific/Apia NET=Asia/Yerevan NST=Pacific/Auckland PLT=Asia/Karachi "
    "PNT=America/Phoenix PRT=America/Puerto_Rico PST=America/Los_Angeles "
    "SST=Pacific/Guadalcanal VST=Asia/Ho_Chi_Minh"
)
_REGIONS = dict(pair.split("=") for pair in _SHORT_NAMES.split())


def zone_of(name: str) -> dt.tzinfo:
    """From an offset or a region's name."""
    if name in ("Z", "UT", "UTC", "GMT", "Etc/UTC", "Etc/GMT"):
        return UTC
    if parts := _OFFSET.fullmatch(name):
        seconds = 3600 * int(parts[2]) + 60 * int(parts[3] or 0) + int(parts[4] or 0)
        return dt.timezone(dt.timedelta(seconds=-seconds if parts[1] == "-" else seconds))
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, OSError):
        raise ValueError(f"the time zone {name!r} is unknown here; install tzdata") from None


def session_zone(name: str) -> dt.tzinfo:
    return zone_of(_REGIONS.get(name, name))


def epoch_day(day: dt.date) -> int:
    return (day - EPOCH.date()).days


class Moment(NamedTuple):
    """Each part is None if the cell does not name it."""

    day: dt.date | None = None
    clock: dt.time | None = None
    zone: dt.tzinfo | None = None

    @staticmethod
    def of(time: dt.datetime) -> Moment:
        offset = time.utcoffset()
        return Moment(time.date(), time.time(), None if offset is None else dt.timezone(offset))

    def real_day(self) -> dt.date | None:
        """None for a placeholder too."""
        real = self.day and FIRST_DAY <= self.day <= LAST_DAY and epoch_day(self.day) not in (0, -1)
        return self.day if real else None

    def within(self, local: dt.tzinfo) -> Moment:
        """What calendars and clocks in a zone showed then."""
        if self.zone is None or self.day is None or self.clock is None:
            return self
        try:
            return Moment.of(dt.datetime.combine(self.day, self.clock, self.zone).astimezone(local))
        except OverflowError:
            # A placeholder at either end of Python's calendar.
            return self

    def micros(self, local: dt.tzinfo) -> int:
        """Since 1970, in ``local`` unless it has its own zone. There must be a day."""
        assert self.day is not None
        time = dt.datetime.combine(self.day, self.clock or dt.time(), self.zone or local)
        return (time - EPOCH) // MICROSECOND
