"""How a column's cell becomes a value, as Java's kinds of CellSource have it."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prestoml._scoring import cells, time_numbers, time_text, tokens
from prestoml._scoring.cells import MISSING, quote
from prestoml._scoring.moments import Moment

Floats = NDArray[np.float64]

_MOST_TOKENS = 256
_LONGEST_TOKEN = 100


@dataclass(frozen=True)
class NumberSource:
    """NaN if it is missing."""

    column: str
    decimal_comma: bool = False

    def read(self, cell: Any) -> float:
        if type(cell) in (float, int) and -1e308 < cell < 1e308:
            return float(cell)
        own = cells.plain(cell, self.column)
        return cells.number_or_missing(own, self.decimal_comma, self.column)


@dataclass(frozen=True)
class LevelSource:
    """If it is ``literal``, only an empty cell is missing, so that NA is a level."""

    column: str
    literal: bool = False
    ignore_case: bool = False

    def read(self, cell: Any) -> str:
        own = cells.plain(cell, self.column)
        if isinstance(own, dt.datetime):
            raise ValueError(
                f"Column {quote(self.column)} holds a timestamp, but the model reads it as a "
                "category. Give it as text, written as the model's levels are."
            )
        level = cells.level(own)
        if self.literal and level == MISSING:
            level = cells.text(own) or MISSING
        return level.upper().lower() if self.ignore_case else level


@dataclass(frozen=True)
class TimeSource:
    """A moment in the model's zone. Unless it is ``exact``, its seconds do not matter."""

    column: str
    order: str
    numbers: str
    zone: dt.tzinfo
    exact: bool = False

    def read(self, cell: Any) -> Moment:
        own = cells.plain(cell, self.column)
        if isinstance(own, dt.datetime):
            return Moment.of(own).within(self.zone)
        if cells.is_missing_number(own):
            return Moment()
        number = time_numbers.number_in(own)
        if math.isnan(number):
            time = time_text.parse(cells.text(own), self.order)
        else:
            time = time_numbers.moment(number, self.numbers)
        if time is None:
            raise ValueError(
                f"Column {quote(self.column)} holds {quote(cell)}, which is not a time, or whose "
                "day and month are in doubt. Write it as 2025-01-31 14:30:00."
            )
        return time.within(self.zone)


@dataclass(frozen=True)
class TokenSource:
    """A cell's distinct TAGS or WORDS, or its whole text as one token, in lower case."""

    column: str
    unit: str
    separator: str

    def read(self, cell: Any) -> list[str]:
        found = dict.fromkeys(token[:_LONGEST_TOKEN] for token in self._tokens(cell))
        return list(found)[:_MOST_TOKENS] or [MISSING]

    def _tokens(self, cell: Any) -> list[str]:
        items = tokens.items(cell) if self.unit == "TAGS" else [cell]
        if items is None:
            own = cells.plain(cell, self.column)
            items = [own] if cells.is_number(own) else tokens.split(cells.text(own), self.separator)
        levels = [cells.level(cells.plain(item, self.column)) for item in items]
        present = [level for level in levels if level != MISSING]
        if self.unit == "WORDS":
            return [word for text in present for word in tokens.words(text)]
        return [level.lower() for level in present]


@dataclass(frozen=True)
class VectorSource:
    """Unless it must be ``whole``, a vector or its entries may be missing, and are then NaN."""

    column: str
    size: int
    whole: bool

    def read(self, cell: Any) -> Floats:
        given = cell.toArray() if hasattr(cell, "toArray") else cell
        try:
            vector = np.full(self.size, np.nan) if cells.is_null(cell) else np.array(given, float)
        except (TypeError, ValueError):
            vector = np.empty(0)
        readable = np.isfinite(vector) if self.whole else ~np.isinf(vector)
        if vector.shape != (self.size,) or not readable.all():
            raise ValueError(
                f"Column {quote(self.column)} holds {quote(cell)}, but the model takes vectors of "
                f"{self.size} finite numbers there."
            )
        return vector


Source = NumberSource | LevelSource | TimeSource | TokenSource | VectorSource
