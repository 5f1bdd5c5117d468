"""A model's numbers, fetched once from the JVM, and their Python forms."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from pyspark.ml import Transformer
from pyspark.ml.linalg import DenseMatrix, DenseVector, Matrix, Vector

from prestoml._extras import extra
from prestoml._requests import ask

if TYPE_CHECKING:
    import pandas as pd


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
