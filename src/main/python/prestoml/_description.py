"""A model's numbers, fetched once from the JVM, and their Python forms."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from pyspark.ml import Transformer
from pyspark.ml.linalg import DenseMatrix, DenseVector, Matrix, Vector
from pyspark.sql import DataFrame
from pyspark.sql.functions import array, lit

from prestoml._extras import extra
from prestoml._jar import active_session

if TYPE_CHECKING:
    import pandas as pd

# Spark Connect lets a client call no getter of ours, but it may transform. The Java model answers a
# DataFrame with this one column by describing itself.
_REQUEST = "__prestoml_description__"
_CALL = "__prestoml_call__"


class Boundaries(TypedDict):
    """Coefficients for each boundary, of the listed features only."""

    numFeatures: int
    intercepts: list[float]
    features: list[int]
    coefficients: list[list[float]]


@dataclass(frozen=True)
class Description:
    stages: list[str]
    featureNames: list[str]
    coefficients: Boundaries
    differences: Boundaries
    training: dict[str, Any]

    @staticmethod
    def of(model: Transformer) -> Description:
        return Description(**json.loads(ask(model)))


def ask(model: Transformer, *cell: str | None) -> str:
    """The Java model's answer to a request with no row, or with one that holds ``cell``."""
    request = active_session().range(0, len(cell), 1, 1)
    value = lit(cell[0] if cell else None).cast("string").alias(_REQUEST)
    return str(model.transform(request.select(value)).collect()[0][0])


def table_of(model: Transformer, name: str) -> DataFrame:
    """One of a funnel model's tables, which are asked for in the same way."""
    return model.transform(active_session().range(0, 0, 1, 1).toDF(f"__prestoml_{name}__"))


def sql_of(model: Transformer, dialect: str, table: str) -> str:
    words = array(lit(dialect), lit(table)).alias("__prestoml_sql__")
    return str(model.transform(active_session().range(0, 1, 1, 1).select(words)).collect()[0][0])


def call(model: Transformer, method: str, rows: DataFrame, **arguments: Any) -> DataFrame:
    """A Java method's result for these rows. A further column names it, with its arguments."""
    request = {_CALL: json.dumps({"method": method, **arguments})}
    return model.transform(rows.select("*", lit(0).alias(_CALL, metadata=request)))


def matrix(boundaries: Boundaries) -> Matrix:
    values = np.zeros((len(boundaries["intercepts"]), boundaries["numFeatures"]))
    values[:, boundaries["features"]] = boundaries["coefficients"]
    return DenseMatrix(values.shape[0], values.shape[1], values.ravel(order="F"))


def learned_scales(training: dict[str, Any]) -> Matrix:
    empty: list[list[float]] = [[] for _ in training["stageWeights"][1:]]
    values = np.array(training.get("learned", {}).get("scales", empty))
    return DenseMatrix(values.shape[0], values.shape[1], values.ravel(order="F"))


def intercepts(boundaries: Boundaries) -> Vector:
    return DenseVector(boundaries["intercepts"])


def table(boundaries: Boundaries, names: Description) -> pd.DataFrame:
    pandas = extra("pandas", "pandas")
    return pandas.DataFrame(
        dict(zip(names.stages[1:], boundaries["coefficients"], strict=True)),
        index=pandas.Index([names.featureNames[j] for j in boundaries["features"]], name="feature"),
    )
