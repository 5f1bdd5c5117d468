"""The Params that the funnel classifier and its model share."""

from __future__ import annotations

from pyspark.ml.param import Param, TypeConverters

from prestoml._shared import OutcomeParams, OutputParams
from prestoml._stage import declare


class FunnelParams(OutcomeParams, OutputParams):
    featureCols: Param[list[str]] = declare(
        "featureCols",
        "the feature columns; unset or empty means all that have no other use",
        TypeConverters.toListString,
    )
    dropCols: Param[list[str]] = declare(
        "dropCols", "columns to leave out of the features", TypeConverters.toListString
    )
    categoricalCols: Param[list[str]] = declare(
        "categoricalCols",
        "columns to use as categories, whatever they hold",
        TypeConverters.toListString,
    )
    weightCol: Param[str] = declare(
        "weightCol",
        "weight column name; unset or empty means that every row has weight 1",
        TypeConverters.toString,
    )
    groupCol: Param[str] = declare(
        "groupCol",
        "column, such as a user id, whose equal values mark rows that are not independent",
        TypeConverters.toString,
    )

    def getFeatureCols(self) -> list[str]:
        return self.getOrDefault(self.featureCols)

    def getDropCols(self) -> list[str]:
        return self.getOrDefault(self.dropCols)

    def getCategoricalCols(self) -> list[str]:
        return self.getOrDefault(self.categoricalCols)

    def getWeightCol(self) -> str:
        return self.getOrDefault(self.weightCol)

    def getGroupCol(self) -> str:
        return self.getOrDefault(self.groupCol)
