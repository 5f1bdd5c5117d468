"""pandas DataFrames, into Spark and back."""

from __future__ import annotations

import datetime as dt
import json
import re
import sys
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from pyspark.ml.linalg import DenseVector, Vector, VectorUDT
from pyspark.sql import DataFrame
from pyspark.sql.types import (
    ArrayType,
    BooleanType,
    DataType,
    DayTimeIntervalType,
    DoubleType,
    LongType,
    StringType,
    StructType,
)

from prestoml._jar import active_session
from prestoml._scoring import cells, properties, tokens

if TYPE_CHECKING:
    import pandas as pd

_POSITION = "prestoml_position"


def is_pandas(dataset: object) -> bool:
    """Refuses what is commonly given in place of either kind of DataFrame."""
    if isinstance(dataset, Mapping | list | str | np.ndarray):
        raise TypeError(f"Give a DataFrame of Spark or pandas, not a {type(dataset).__name__}.")
    return "pandas" in sys.modules and isinstance(dataset, sys.modules["pandas"].DataFrame)


def _json(cell: Any) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.number | np.bool_):
            return value.tolist()
        return (
            None
            if cells.is_null(value)
            else properties.fields(value) or tokens.items(value) or str(value)
        )

    return cell if isinstance(cell, str) else json.dumps(cell, default=plain)


def _type_of(values: list[Any]) -> tuple[DataType, Callable[[Any], Any]]:
    """One type that holds all these cells as the Scorer reads them, and how each gets there."""
    kinds = set(map(type, values))

    def all_are(*wanted: type) -> bool:
        return bool(kinds) and all(issubclass(kind, wanted) for kind in kinds)

    if all_are(bool, np.bool_):
        return BooleanType(), bool
    if all_are(int, float, np.integer, np.floating) and not kinds & {bool, np.timedelta64}:
        if not all_are(int, np.integer):
            return DoubleType(), lambda cell: float(str(cell) if type(cell) is np.float32 else cell)
        if min(values) >= -(2**63) and max(values) < 2**63:
            return LongType(), int
    if all_are(Vector):
        return VectorUDT(), lambda cell: cell
    if (
        all_are(np.ndarray)
        and all(cell.dtype.kind == "f" and cell.ndim == 1 for cell in values)
        and len(set(map(len, values))) == 1
    ):
        return VectorUDT(), DenseVector
    if all_are(dt.timedelta):
        return DayTimeIntervalType(), lambda cell: cell
    if any(issubclass(kind, Mapping) for kind in kinds):
        return StringType(), _json
    if all_are(list, tuple, set, np.ndarray):
        items = [item for cell in values for item in cell if not cells.is_null(item)]
        if any(isinstance(item, Mapping | list | tuple) for item in items):
            return StringType(), _json
        kind, convert = _type_of(items)
        return ArrayType(kind), lambda cell: [
            None if cells.is_null(own) else convert(own) for own in cell
        ]
    # As text, a time keeps its zone or its lack of one, whatever this machine's is.
    return StringType(), _text


def _text(cell: Any) -> str:
    if tokens.items(cell) is not None:
        return _json(cell)
    return cells.level(cell) if type(cell) is float else str(cell)


def to_spark(dataset: Any) -> Any:
    """A pandas DataFrame on the active session, without its index. Anything else stays."""
    if not is_pandas(dataset):
        return dataset
    from prestoml._scoring.frames import cells_of

    schema, columns = StructType(), []
    for name, column in dataset.items():
        values = [None if cells.is_null(cell) else cell for cell in cells_of(column)]
        kind, convert = _type_of([cell for cell in values if cell is not None])
        schema.add(str(name), kind)
        columns.append([None if cell is None else convert(cell) for cell in values])
    rows = list(zip(*columns, strict=True))
    return active_session().createDataFrame(rows, schema, verifySchema=False)


def to_pandas(dataset: DataFrame) -> pd.DataFrame:
    """With an array for each vector. ``toPandas`` would round whole numbers that have gaps."""
    import pandas as pd

    try:
        rows = dataset.collect()
    except Exception as error:
        # Spark wraps a bad cell's message in pages of its own.
        cause = re.search(
            r"prestoml\.util\.BadInputException: (.*?)(\. SQLSTATE.*)?$", str(error), re.M
        )
        if cause is None:
            raise
        raise ValueError(cause[1]) from None
    columns = {}
    for i, field in enumerate(dataset.schema):
        values = [row[i].toArray() if isinstance(row[i], Vector) else row[i] for row in rows]
        gapped = field.dataType == LongType() and None in values
        columns[field.name] = pd.Series(values, dtype="Int64" if gapped else None)
    return pd.DataFrame(columns)


def with_outputs(frame: pd.DataFrame, transform: Callable[[DataFrame], DataFrame]) -> pd.DataFrame:
    """The frame's rows as they are, as often as a stage gives them, with its new columns."""
    rows = to_spark(frame.assign(**{_POSITION: np.arange(len(frame))}))
    scored = transform(rows)
    added = to_pandas(scored.drop(*rows.columns[:-1])).sort_values(_POSITION, kind="stable")
    kept = frame.iloc[added.pop(_POSITION).to_numpy(int)].copy()
    for name, column in added.items():
        kept[name] = column.to_numpy()
    return kept
