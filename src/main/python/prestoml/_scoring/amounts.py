"""Variables that give numbers, which are NaN where they are missing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from prestoml._scoring.moments import Moment, epoch_day
from prestoml._scoring.rows import Rows, Variable
from prestoml._scoring.sources import Floats, NumberSource, TimeSource, VectorSource


@dataclass(eq=False)
class Number:
    source: NumberSource

    def of(self, rows: Rows) -> Any:
        return rows.number(self.source)


@dataclass(frozen=True)
class Vector:
    """Equal ones are one variable, so that all of a column's entries read it once."""

    source: VectorSource

    def of(self, rows: Rows) -> Any:
        values, positions = rows.distinct(self.source)
        return np.array(values)[positions]


@dataclass(eq=False)
class Entry:
    vector: Vector
    index: int

    def of(self, rows: Rows) -> Any:
        return rows[self.vector].T[self.index]


@dataclass(eq=False)
class Days:
    """Since 1970; whole ones, unless the source is exact."""

    source: TimeSource

    def _days(self, time: Moment) -> float:
        day = time.real_day()
        if day is None:
            return math.nan
        return time.micros(self.source.zone) / 86_400e6 if self.source.exact else epoch_day(day)

    def of(self, rows: Rows) -> Any:
        return rows.map(self.source, self._days)


@dataclass(eq=False)
class Elapsed:
    """The days from one time to another, to the second."""

    start: Days
    end: Days

    def of(self, rows: Rows) -> Any:
        return np.rint(86_400.0 * (rows[self.end] - rows[self.start])) / 86_400


class Piece:
    """Which straight piece a number lies on, and how far past that piece's start.

    The first piece lies before all bends. The last is for a missing number.
    """

    def __init__(self, number: Variable, bends: Floats) -> None:
        self.number = number
        self.bounds: list[float] = [*bends.tolist(), math.inf]
        self.starts = np.concatenate([[0], bends, [0]])

    def of(self, rows: Rows) -> Any:
        x = rows[self.number]
        piece = rows.search(self.bounds, x)
        return piece, rows.factor(x - rows.take(self.starts, piece))
