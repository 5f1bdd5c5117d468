"""The rows of a pandas DataFrame, in which each distinct cell is read once."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from prestoml._scoring.cells import quote
from prestoml._scoring.rows import Record, Rows, split_name
from prestoml._scoring.sources import Floats, Source, TimeSource

_SECONDS = r"^([0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}):[0-5][0-9](?:\.[0-9]{1,9})?"


def require_columns(frame: pd.DataFrame, columns: Collection[str]) -> None:
    names = list(frame.columns)
    lacking = [own for own in columns if own not in names and not split_name(own, names)]
    if lacking:
        raise ValueError(f"The DataFrame has no column {', '.join(map(quote, lacking))}.")
    for name in frame.columns[frame.columns.duplicated()]:
        if any(own == name or split_name(own, [name]) for own in columns):
            raise ValueError(f"The DataFrame has two columns named {quote(name)}.")


def _is_text(column: pd.Series) -> bool:
    return pd.api.types.infer_dtype(column) == "string"


def cells_of(column: pd.Series | pd.Index) -> list[Any]:
    """``tolist`` would give a float32 more digits than it has."""
    own = column.dtype.categories.dtype if column.dtype == "category" else column.dtype
    if str(own).lower() in ("float32", "float[pyarrow]"):
        return list(column.to_numpy(np.float32, na_value=np.nan))
    return column.tolist()


def _factorize(column: pd.Series) -> tuple[list[Any], Any]:
    # Python takes True for 1, and cannot compare lists.
    if column.dtype != object or _is_text(column):
        try:
            positions, distinct = pd.factorize(column, use_na_sentinel=False)
        except (TypeError, NotImplementedError):
            pass
        else:
            return cells_of(distinct), positions
    return column.tolist(), np.arange(len(column))


def _to_minutes(column: pd.Series, source: TimeSource) -> pd.Series:
    """Without seconds, far fewer times are distinct."""
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        return column.dt.tz_convert("UTC").dt.floor("min")
    if pd.api.types.is_datetime64_dtype(column.dtype):
        return column.dt.floor("h")
    if _is_text(column):
        return column.str.replace(_SECONDS, r"\1:00", regex=True)
    if source.numbers == "EPOCH" and column.dtype in (np.int64, np.float64):
        for minute in (60, 60_000):
            if 1e7 * minute < column.min() and column.max() < 1e9 * minute:
                return column // minute * minute
    return column


class Frame(Rows):
    def __init__(self, frame: pd.DataFrame, keys: Collection[str]) -> None:
        self._frame = frame
        self._keys = keys
        self._values: dict[Source, tuple[list[Any], Any]] = {}
        self._records: dict[str, tuple[list[Record], Any]] = {}

    def _column(self, name: str) -> pd.Series:
        parts = None if name in self._frame.columns else split_name(name, self._frame.columns)
        if parts is None:
            return self._frame[name]
        outer = parts[0]
        if outer not in self._records:
            cells, positions = _factorize(self._frame[outer])
            self._records[outer] = [Record({outer: cell}, self._keys) for cell in cells], positions
        records, positions = self._records[outer]
        return pd.Series([record.cell(name) for record in records], dtype=object).take(positions)

    def distinct(self, source: Source) -> tuple[list[Any], Any]:
        if source not in self._values:
            column = self._column(source.column)
            if isinstance(source, TimeSource) and not source.exact:
                column = _to_minutes(column, source)
            cells, positions = _factorize(column)
            self._values[source] = [source.read(cell) for cell in cells], positions
        return self._values[source]

    def map(self, source: Source, function: Callable[[Any], Any]) -> Any:
        values, positions = self.distinct(source)
        return np.array([function(value) for value in values]).take(positions)

    def number(self, source: Source) -> Any:
        column = self._column(source.column)
        if column.dtype.kind in "iub" or str(column.dtype).lower() == "float64":
            numbers = column.to_numpy(float, na_value=np.nan)
            if not np.isinf(numbers).any():
                return numbers
        return self.map(source, float)

    def translate(self, key: Any, positions: Mapping[int, int], otherwise: int) -> Any:
        at, keys = pd.factorize(key)
        return np.array([positions.get(own, otherwise) for own in keys.tolist()]).take(at)

    def search(self, bounds: list[float], x: Any) -> Any:
        return np.searchsorted(bounds, x, side="right")

    def take(self, table: Floats, position: Any) -> Any:
        return table.take(position, axis=0)

    def factor(self, x: Any) -> Any:
        return np.where(np.isnan(x), 0, x)[:, None]
