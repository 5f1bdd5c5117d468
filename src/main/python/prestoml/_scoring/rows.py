"""The rows to score. A value is a scalar for one record, and an array for many."""

from __future__ import annotations

import bisect
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Container, Mapping
from typing import Any, Protocol

from prestoml._scoring import cells, properties
from prestoml._scoring.sources import Floats, Source


class Variable(Protocol):
    """A function of the rows' cells, which any number of nodes may read."""

    def of(self, rows: Rows) -> Any: ...


class Rows(ABC, dict[Variable, Any]):
    """Gives each variable's value, which it computes once."""

    def __missing__(self, variable: Variable) -> Any:
        value = self[variable] = variable.of(self)
        return value

    @abstractmethod
    def distinct(self, source: Source) -> tuple[list[Any], Any]:
        """The source's values, and each row's position among them."""

    @abstractmethod
    def map(self, source: Source, function: Callable[[Any], Any]) -> Any:
        """A function of the source's value."""

    def position(self, source: Source, known: Mapping[str, int], find: Callable[[Any], int]) -> Any:
        """The same for a function that agrees with ``known`` on the cells that are its keys."""
        return self.map(source, find)

    @abstractmethod
    def number(self, source: Source) -> Any:
        """The value of a source of numbers."""

    @abstractmethod
    def translate(self, key: Any, positions: Mapping[int, int], otherwise: int) -> Any: ...

    @abstractmethod
    def search(self, bounds: list[float], x: Any) -> Any:
        """How many of the rising bounds lie at or below x; all of them if it is NaN."""

    @abstractmethod
    def take(self, table: Floats, position: Any) -> Any: ...

    @abstractmethod
    def factor(self, x: Any) -> Any:
        """A number in the shape that multiplies a node's value, with 0 for NaN."""


def split_name(column: str, fields: Container[Any]) -> tuple[str, str] | None:
    """The longest field that a dotted name starts with, and the rest."""
    for dot in range(len(column) - 1, 0, -1):
        if column[dot] == "." and column[:dot] in fields:
            rest = column[dot + 1 :]
            return column[:dot], rest[1:-1] if rest[:1] + rest[-1:] == "``" else rest
    return None


class Record(Rows):
    """One row, where a column may be a field or a key within another.

    ``keys`` are the columns that a row's properties may lack.
    """

    def __init__(self, fields: Mapping[str, Any], keys: Collection[str]) -> None:
        self._fields = fields
        self._keys = keys
        self._opened: dict[str, dict[str, str]] = {}

    def cell(self, column: str) -> Any:
        if column in self._fields:
            return self._fields[column]
        fields, name = self._fields, column
        while name not in fields:
            parts = split_name(name, fields)
            if parts is None:
                raise ValueError(
                    f"The record has no entry for column {cells.quote(column)}. "
                    "Give None for a missing value."
                )
            outer, name = parts
            inner = properties.fields(fields[outer])
            if inner is None or column in self._keys:
                return self._properties(fields[outer], outer).get(name.lower())
            fields = inner
        return fields[name]

    def _properties(self, cell: Any, column: str) -> dict[str, str]:
        if self._fields.get(column) is not cell:
            return properties.values(cell, column)
        if column not in self._opened:
            self._opened[column] = properties.values(cell, column)
        return self._opened[column]

    def distinct(self, source: Source) -> tuple[list[Any], int]:
        return [source.read(self.cell(source.column))], 0

    def map(self, source: Source, function: Callable[[Any], Any]) -> Any:
        return function(source.read(self.cell(source.column)))

    def position(self, source: Source, known: Mapping[str, int], find: Callable[[Any], int]) -> int:
        cell = self.cell(source.column)
        found = known.get(cell) if type(cell) is str else None
        return find(source.read(cell)) if found is None else found

    def number(self, source: Source) -> Any:
        return source.read(self.cell(source.column))

    def translate(self, key: int, positions: Mapping[int, int], otherwise: int) -> int:
        return positions.get(key, otherwise)

    # As they are built in, these cost no call.
    search = staticmethod(bisect.bisect_right)  # type: ignore[assignment]
    take = staticmethod(operator.getitem)  # type: ignore[assignment]

    def factor(self, x: float) -> float:
        return x if x == x else 0.0
