"""Variables that give a position in a table. The last position is for all other levels."""

from __future__ import annotations

import bisect
import datetime as dt
import re
import warnings
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from prestoml._scoring import cells
from prestoml._scoring.cells import MISSING
from prestoml._scoring.moments import Moment
from prestoml._scoring.rows import Rows
from prestoml._scoring.sources import LevelSource, TimeSource
from prestoml._scoring.time_text import WEEKDAYS

# As Java prints a double.
EXPONENT = re.compile(r"-?[1-9]\.[0-9]{1,16}E[0-9]{1,2}")
_JOINT = " x "


def _is_digits(level: str) -> bool:
    return level.isascii() and level.isdigit()


def numbered(levels: Sequence[Any]) -> dict[Any, int]:
    return {level: position for position, level in enumerate(levels)}


class LevelIndex:
    """Spells a level as the known ones are written, after it has been through a number."""

    def __init__(self, levels: Sequence[str]) -> None:
        self._known = frozenset(levels)
        present = self._known - {MISSING}
        # As Java's LevelIndex.width has it.
        self.width = -1
        if all(map(_is_digits, present)):
            widths = set(map(len, present))
            padded = any(len(level) > 1 and level[0] == "0" for level in present)
            self.width = 0 if not padded else widths.pop() if len(widths) == 1 else -1

    def spelling(self, level: str) -> str:
        if level in self._known:
            return level
        if level.lower() in ("true", "false"):
            cases = (level.lower(), level.upper(), level.capitalize())
            return next((own for own in cases if own in self._known), level)
        if "E" in level and EXPONENT.fullmatch(level):
            level = cells.level(Decimal(level))
        if self.width >= 0 and _is_digits(level):
            return level.zfill(self.width) if self.width else level.lstrip("0") or "0"
        return level


class Category:
    """With a ``part``, the source gives times, and the level is their WEEKDAY or HOUR."""

    def __init__(
        self,
        source: LevelSource | TimeSource,
        part: str | None,
        index: LevelIndex,
        levels: Sequence[str],
    ) -> None:
        self.source = source
        self.part = part
        self.index = index
        self.positions = numbered(levels)
        self.other = len(levels)

    def position(self, value: Any) -> int:
        if self.part == "WEEKDAY":
            value = WEEKDAYS[value.day.weekday()] if value.day else MISSING
        elif self.part == "HOUR":
            value = f"{value.clock.hour:02}" if value.clock else MISSING
        found = self.positions.get(value)
        if found is None:
            return self.positions.get(self.index.spelling(value), self.other)
        return found

    def of(self, rows: Rows) -> Any:
        if self.part:
            return rows.map(self.source, self.position)
        return rows.position(self.source, self.positions, self.position)


class Cross:
    """A pair of two categories' levels, which need not be levels of their own terms."""

    def __init__(self, first: Category, second: Category, levels: Sequence[str]) -> None:
        halves = [level.split(_JOINT, 1) for level in levels]
        pairs = [(re.sub(r"\\(.)", r"\1", left), right) for left, right in halves]
        self.first, self.second = (
            Category(own.source, own.part, own.index, sorted({pair[side] for pair in pairs}))
            for side, own in enumerate((first, second))
        )
        self.stride = self.second.other + 1
        self.positions = numbered(
            [self.first.positions[a] * self.stride + self.second.positions[b] for a, b in pairs]
        )
        self.other = len(levels)

    def of(self, rows: Rows) -> Any:
        key = rows[self.first] * self.stride + rows[self.second]
        return rows.translate(key, self.positions, self.other)


class Day:
    """The last of the days at or before a date, or the first; after them all, a missing date."""

    def __init__(self, source: TimeSource, days: Sequence[dt.date], observed: int) -> None:
        self.source = source
        self.days = days
        self._last = days[observed - 1]
        # As Java's TimeTerm.firstOld has it.
        fresh = dt.timedelta(max(7, min(90, (self._last - days[0]).days)))
        self._old = days[min(len(days) - 1, bisect.bisect_right(days, self._last + fresh))]

    def _position(self, time: Moment) -> int:
        day = time.real_day()
        if day is None:
            return len(self.days)
        if day >= self._old:
            warnings.warn(
                f"The model is old: its training rows end on {self._last}, and column "
                f"{cells.quote(self.source.column)} has rows of {self._old} or later. The rate may "
                "have moved since. Refresh the model, or train anew.",
                stacklevel=1,
            )
        return max(0, bisect.bisect_right(self.days, day) - 1)

    def of(self, rows: Rows) -> Any:
        return rows.map(self.source, self._position)


class Bucket:
    """Where Spark's FeatureHasher puts a level."""

    def __init__(self, source: LevelSource, prefix: str, count: int) -> None:
        self.source = source
        self._prefix = prefix
        self._count = count

    def of(self, rows: Rows) -> Any:
        return rows.map(self.source, self._position)

    def _position(self, level: str) -> int:
        return _murmur3((self._prefix + level).encode(errors="replace")) % self._count


def _murmur3(data: bytes) -> int:
    """MurmurHash3 (x86, 32 bits) with seed 42, as a signed number."""
    mask = 0xFFFFFFFF

    def rotated(x: int, bits: int) -> int:
        return (x << bits | x >> (32 - bits)) & mask

    state = 42
    for start in range(0, len(data), 4):
        word = int.from_bytes(data[start : start + 4], "little")
        state ^= rotated(word * 0xCC9E2D51 & mask, 15) * 0x1B873593 & mask
        if start + 4 <= len(data):
            state = (rotated(state, 13) * 5 + 0xE6546B64) & mask
    state ^= len(data)
    state = (state ^ state >> 16) * 0x85EBCA6B & mask
    state = (state ^ state >> 13) * 0xC2B2AE35 & mask
    state ^= state >> 16
    return state - (state >> 31 << 32)
