"""The times that numbers stand for, by the rules of Java's TimeFormat."""

from __future__ import annotations

import datetime as dt
import math

from prestoml._scoring import cells
from prestoml._scoring.moments import EPOCH, MICROSECOND, Moment

_SERIAL_ZERO = dt.datetime(1899, 12, 30)


def number_in(cell: cells.Cell) -> float:
    """The number in a cell that may hold a time, or NaN."""
    if cells.is_number(cell):
        return cells.number(cell, False)
    text = cells.text(cell)
    if ":" in text or "/" in text or "-" in text[1:]:
        return math.nan
    return cells.number(text, text.count(",") == 1)


def moment(number: float, kind: str) -> Moment | None:
    """As the column's kind of numbers, or else in whichever way gives a likely time."""
    time = KINDS[kind](number)
    return _likeliest(number) if time is None and number != 0 else time


def _micros(number: float) -> int:
    size = abs(number)
    if size >= 1e17:
        return math.floor(number / 1e3 + 0.5)
    return math.floor(number * (1e6 if size < 1e11 else 1e3 if size < 1e14 else 1) + 0.5)


def _since_1970(number: float) -> Moment | None:
    try:
        return Moment.of(EPOCH + _micros(number) * MICROSECOND) if abs(number) < 9e18 else None
    except OverflowError:
        return None


def _serial(days: float) -> Moment | None:
    if not 1 <= days < 1e6:
        return None
    time = _SERIAL_ZERO + dt.timedelta(seconds=math.floor(days * 86_400 + 0.5))
    return Moment(time.date(), None if days.is_integer() else time.time())


def _in_digits(number: float) -> Moment | None:
    if not 1e16 <= number < 1e17:
        return _whole(int(number)) if number.is_integer() and 0 < number < 1e14 else None
    # A double keeps seventeen digits only to 2 ms, so 59.999 may have become 60.000.
    seconds, millis = divmod(int(number) - (int(number) % 100_000 == 60_000), 1000)
    time = _whole(seconds)
    if time is None or time.clock is None:
        return None
    return Moment(time.day, time.clock.replace(microsecond=1000 * millis))


def _whole(digits: int) -> Moment | None:
    if 100_000 <= digits < 400_000:
        month_or_week = 190_000 <= digits < 210_000 and 1 <= digits % 100 <= 53
        return Moment() if month_or_week else _whole(20_000_000 + digits)
    text = str(digits)
    # Eight digits that begin with no likely century are a short year and an hour.
    if len(text) == 8 and text[:2] not in ("19", "20"):
        text = "20" + text
    if len(text) < 8 or len(text) % 2 or text[:2] not in ("19", "20"):
        return None
    try:
        parts = [int(text[i : i + 2]) for i in range(4, len(text), 2)]
        day = dt.date(int(text[:4]), parts[0], parts[1])
        hour, minute, second = [*parts[2:], 0, 0, 0][:3]
        return Moment(day, dt.time(hour, minute, second) if parts[2:] else None)
    except ValueError:
        return None


def _likeliest(number: float) -> Moment | None:
    digits = None if 1e9 < number < 2e9 else _in_digits(number)
    if digits is not None:
        return digits
    if 30_000 <= number <= 60_000:
        return _serial(number)
    likely = number <= 0 or (number >= 1e8 and _micros(number) < 4e15)
    return _since_1970(number) if likely else None


KINDS = {"EPOCH": _since_1970, "DIGITS": _in_digits, "SERIAL": _serial, "ANY": _likeliest}
