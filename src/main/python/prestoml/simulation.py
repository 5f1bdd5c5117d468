"""Simulated funnels, made on the executors. The same seed gives the same rows on any cluster."""

from collections.abc import Sequence
from typing import Any

from pyspark.ml.wrapper import JavaWrapper
from pyspark.sql import DataFrame, SparkSession

from prestoml._jar import require_classic, require_jar

__all__ = ["click_log", "dense_differences", "event_log", "sparse_differences"]


def click_log(spark: SparkSession, rows: int, seed: int = 1) -> DataFrame:
    """An advertising log, one impression a row; ``stage`` is saw, clicked, carted or bought."""
    return DataFrame(_generators(spark).clickLog(spark._jsparkSession, rows, seed), spark)


def event_log(spark: SparkSession, journeys: int, seed: int = 1) -> DataFrame:
    """The same impressions as 21 days of events. A purchase takes up to 7 days."""
    return DataFrame(_generators(spark).eventLog(spark._jsparkSession, journeys, seed), spark)


def sparse_differences(
    spark: SparkSession,
    rows: int = 2500,
    density: float = 1 / 3,
    intercepts: Sequence[float] = (0, 3, 5),
    seed: int = 1,
) -> DataFrame:
    """The paper's sparse simulation, with ``features``, ``label`` and ``trueProbability``."""
    generate = _generators(spark).sparseDifferences
    return DataFrame(
        generate(spark._jsparkSession, rows, float(density), _doubles(spark, intercepts), seed),
        spark,
    )


def dense_differences(
    spark: SparkSession, rows: int = 2500, intercepts: Sequence[float] = (0, 3, 5), seed: int = 1
) -> DataFrame:
    """The paper's dense simulation, with the same columns."""
    generate = _generators(spark).denseDifferences
    return DataFrame(generate(spark._jsparkSession, rows, _doubles(spark, intercepts), seed), spark)


def _generators(spark: SparkSession) -> Any:
    require_classic(
        "the generators", "Write the rows with 'prestoml simulate', and read that file."
    )
    require_jar()
    jvm: Any = spark._jvm
    return jvm.prestoml.simulation.Simulations


def _doubles(spark: SparkSession, values: Sequence[float]) -> Any:
    jvm: Any = spark._jvm
    return JavaWrapper._new_java_array([float(value) for value in values], jvm.double)
