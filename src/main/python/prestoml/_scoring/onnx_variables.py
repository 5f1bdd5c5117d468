"""Each variable in ONNX, from typed inputs."""

from __future__ import annotations

import datetime as dt
import math
import unicodedata
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np
from onnx import TensorProto

from prestoml._scoring.amounts import Days, Elapsed, Entry, Number, Piece, Vector
from prestoml._scoring.cells import NOTHING, PADDING, quote
from prestoml._scoring.levels import EXPONENT, Bucket, Category, Cross, Day
from prestoml._scoring.moments import EPOCH, FIRST_DAY, LAST_DAY, Moment, epoch_day
from prestoml._scoring.onnx_graph import Graph
from prestoml._scoring.rows import Variable
from prestoml._scoring.sources import LevelSource, TimeSource

_DAY = 86_400
# A zone's changes are written out up to this day.
_HORIZON = dt.date(2100, 1, 1)
# Where training had such numbers, one in their range is hardly seconds since 1970.
_OTHER_NUMBERS = {
    "DIGITS": [(1e5, 4e5), (1e7, 4e7), (2e9, 2.04e9), (1.9e11, 2.1e11)],
    "SERIAL": [(1.0, 1e6)],
}
_PADDED = "[{}]".format("".join(f"\\x{{{ord(character):x}}}" for character in PADDING))


def _changes(zone: dt.tzinfo) -> list[tuple[int, float]]:
    """The second from which each of a zone's offsets holds, and that offset."""

    def offset(second: int) -> float:
        start = EPOCH + dt.timedelta(seconds=second)
        return (start.astimezone(zone).utcoffset() or dt.timedelta()).total_seconds()

    days = range((epoch_day(FIRST_DAY) - 2) * _DAY, epoch_day(_HORIZON) * _DAY, _DAY)
    changes = [(days[0], offset(days[0]))]
    for before, after in pairwise(days):
        if offset(after) != changes[-1][1]:
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (
                    (middle, after) if offset(middle) == changes[-1][1] else (before, middle)
                )
            changes.append((after, offset(after)))
    return changes


def _spellings(category: Category) -> Iterator[str]:
    """The texts that the graph knows: each level, and those that commonly stand for one."""
    for word in [*sorted(NOTHING), "true", "false"]:
        yield from map("".join, product(*zip(word, word.upper(), strict=True)))
    for level in category.positions:
        yield level
        yield unicodedata.normalize("NFD", level)
        if level.removeprefix("-").isdigit():
            for cut in range(len(level) - len(level.lstrip("0") or "0") + 1):
                yield from (level[cut:], f"{level[cut:]}.0")


class Variables(dict[Variable, Any]):
    """Gives each variable's value in the graph. ONNX has no errors, so it notes the rows that are
    ``unreadable``, as masks."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._op = graph.op
        self._clocks: dict[tuple[str, dt.tzinfo], tuple[str, str]] = {}
        self.unreadable: list[str] = []

    def __missing__(self, variable: Variable) -> Any:
        value = self[variable] = self._of(variable)
        return value

    def _of(self, variable: Variable) -> Any:
        graph, op = self._graph, self._op
        match variable:
            case Number(source):
                return self._finite(
                    graph.input(source.column, TensorProto.DOUBLE, "NaN is missing")
                )
            case Vector(source):
                return graph.input(source.column, TensorProto.DOUBLE, "A vector", source.size)
            case Entry(vector, index):
                return self._finite(op("Gather", self[vector], index, axis=1))
            case Days(source):
                return self._days(source)
            case Elapsed(start, end):
                seconds = op("Mul", op("Sub", self[end], self[start]), float(_DAY))
                return op("Div", op("Round", seconds), float(_DAY))
            case Piece():
                x = self[variable.number]
                piece = self._search(variable.bounds[:-1], x)
                return piece, graph.column(
                    self._filled(op("Sub", x, op("Gather", variable.starts, piece)))
                )
            case Day():
                return self._search(
                    [epoch_day(day) for day in variable.days[1:]], self._days(variable.source)
                )
            case Category(source=TimeSource() as source):
                return self._part(variable, source)
            case Category(source=LevelSource() as source):
                return self._level(variable, source)
            case Cross():
                key = op(
                    "Add", op("Mul", self[variable.first], variable.stride), self[variable.second]
                )
                return graph.translate(key, variable.positions or {-1: 0}, variable.other)
        assert isinstance(variable, Bucket)
        raise ValueError(
            f"ONNX cannot hash the levels of column {quote(variable.source.column)}. "
            "Use a model from 'prestoml train', which hashes nothing."
        )

    def _finite(self, x: str) -> str:
        infinite = self._op("IsInf", x)
        self.unreadable.append(infinite)
        return self._op("Where", infinite, math.nan, x)

    def _filled(self, x: str) -> str:
        return self._op("Where", self._op("IsNaN", x), 0.0, x)

    def _search(self, bounds: list[Any], x: str) -> str:
        """NaN comes after all others."""
        found = self._graph.search(bounds, self._filled(x))
        return self._op("Where", self._op("IsNaN", x), len(bounds) + 1, found)

    def _level(self, category: Category, source: LevelSource) -> str:
        if source.ignore_case:
            raise ValueError(
                f"ONNX cannot ignore the case of column {quote(source.column)} as the model does. "
                "Lower its case yourself, and train again."
            )
        text = self._graph.input(source.column, TensorProto.STRING, "The empty text is missing")
        known = {own: category.position(source.read(own)) for own in _spellings(category)}
        position = self._graph.translate(text, known, -1)
        new = self._op("Less", position, 0)
        # These might be a known level in a spelling that the graph lacks.
        odd = [f"{_PADDED}.*", f".*{_PADDED}", r"-?[0-9]+\.00+", EXPONENT.pattern]
        if category.index.width == 0:
            odd.append(r"0[0-9]+(\.0)?")
        in_doubt = self._op("RegexFullMatch", text, pattern=f"(?s){'|'.join(odd)}")
        self.unreadable.append(self._op("And", new, in_doubt))
        return self._op("Where", new, category.other, position)

    def _clock(self, source: TimeSource) -> tuple[str, str]:
        """Microseconds since 1970, and the seconds since then that the model's clocks showed."""
        if (source.column, source.zone) not in self._clocks:
            graph, op = self._graph, self._op
            meaning = f"Seconds since 1970; NaN is missing. The model's zone is {source.zone}"
            seconds = graph.input(source.column, TensorProto.DOUBLE, meaning)
            # Milliseconds would pass for a placeholder.
            unreadable = op("Greater", op("Abs", seconds), 3e11)
            for low, high in _OTHER_NUMBERS.get(source.numbers, []):
                within = op("And", op("GreaterOrEqual", seconds, low), op("Less", seconds, high))
                unreadable = op("Or", unreadable, within)
            micros = op(
                "Floor", op("Add", op("Mul", op("Where", unreadable, math.nan, seconds), 1e6), 0.5)
            )
            seconds = op("Floor", op("Div", micros, 1e6))
            starts, offsets = zip(*_changes(source.zone), strict=True)
            if starts[-1] > (epoch_day(_HORIZON) - 366) * _DAY:
                unreadable = op(
                    "Or",
                    unreadable,
                    self._between(op("Div", seconds, float(_DAY)), _HORIZON, LAST_DAY),
                )
            self.unreadable.append(unreadable)
            offset = op("Gather", offsets, graph.search(starts[1:], self._filled(seconds)))
            self._clocks[source.column, source.zone] = micros, op("Add", seconds, offset)
        return self._clocks[source.column, source.zone]

    def _between(self, days: str, first: dt.date, last: dt.date) -> str:
        op = self._op
        late_enough = op("GreaterOrEqual", days, float(epoch_day(first)))
        return op("And", late_enough, op("LessOrEqual", days, float(epoch_day(last))))

    def _days(self, source: TimeSource) -> str:
        op = self._op
        micros, wall = self._clock(source)
        day = op("Floor", op("Div", wall, float(_DAY)))
        not_1970 = op("Greater", op("Abs", op("Add", day, 0.5)), 1.0)
        real = op("And", self._between(day, FIRST_DAY, LAST_DAY), not_1970)
        return op("Where", real, op("Div", micros, 86_400e6) if source.exact else day, math.nan)

    def _part(self, category: Category, source: TimeSource) -> str:
        """From a table of the hours of the first week of 1970."""
        op = self._op
        week = [dt.datetime(1970, 1, 1) + dt.timedelta(hours=hour) for hour in range(7 * 24)]
        table = np.array([category.position(Moment.of(time)) for time in week])
        wall = self._clock(source)[1]
        hours = self._graph.whole(op("Floor", op("Div", self._filled(wall), 3600.0)))
        position = op("Gather", table, op("Mod", hours, len(week)))
        return op("Where", op("IsNaN", wall), category.position(Moment()), position)
