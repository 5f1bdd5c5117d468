"""Scores of stage probabilities."""

from __future__ import annotations

from pyspark import keyword_only
from pyspark.ml.evaluation import JavaEvaluator
from pyspark.ml.param import Param, TypeConverters
from pyspark.sql import DataFrame
from pyspark.sql.functions import array, inline, lit, struct

from prestoml._pandas import to_spark
from prestoml._question import answer
from prestoml._stage import Stage, declare


class FunnelEvaluator(Stage["FunnelEvaluator"], JavaEvaluator):
    """Exact, weighted metrics.

    ``logLoss`` and ``brier`` cover all stages; the others score the event "reached ``stage``".
    """

    __module__ = "prestoml"
    metricName: Param[str] = declare(
        "metricName",
        "logLoss, brier, stageLogLoss, relativeLogLoss, predictedOverObserved, areaUnderROC, "
        "areaUnderPR or binnedError",
        TypeConverters.toString,
    )
    stage: Param[int] = declare(
        "stage",
        "the stage whose reach is scored, from 1 to K-1; unset means the last",
        TypeConverters.toInt,
    )
    labelCol: Param[str] = declare("labelCol", "label column name", TypeConverters.toString)
    weightCol: Param[str] = declare(
        "weightCol",
        "weight column name; unset or empty means that every row has weight 1",
        TypeConverters.toString,
    )
    probabilityCol: Param[str] = declare(
        "probabilityCol",
        "column with the probability of stopping at each stage",
        TypeConverters.toString,
    )

    @keyword_only
    def __init__(
        self,
        *,
        metricName: str = "logLoss",
        stage: int | None = None,
        labelCol: str = "label",
        weightCol: str | None = None,
        probabilityCol: str = "probability",
    ) -> None:
        super().__init__()
        self._setDefault(
            metricName="logLoss",
            labelCol="label",
            probabilityCol="probability",
        )
        self._attach(self._input_kwargs)

    def _evaluate(self, dataset: DataFrame) -> float:
        return super()._evaluate(to_spark(dataset))

    def isLargerBetter(self) -> bool:
        # Answered here, because Spark Connect cannot put the question to the JVM.
        if self.getMetricName() == "predictedOverObserved":
            raise ValueError("predictedOverObserved is best at 1, so it cannot rank models.")
        return self.getMetricName().startswith("areaUnder")

    def calibration(self, dataset: DataFrame) -> DataFrame:
        """Ten bins of equal weight, with the columns ``bin``, ``predicted`` and ``observed``."""
        dataset = to_spark(dataset)
        bins = answer(self, "calibration", dataset)
        # Rows of literals need no Python on the executors.
        rows = [struct(*(lit(cell) for cell in row)) for row in bins]
        one = dataset.sparkSession.range(0, 1, 1, 1)
        return one.select(inline(array(*rows))).toDF("bin", "predicted", "observed")

    def getMetricName(self) -> str:
        return self.getOrDefault(self.metricName)

    def getStage(self) -> int:
        return self.getOrDefault(self.stage)

    def getLabelCol(self) -> str:
        return self.getOrDefault(self.labelCol)

    def getWeightCol(self) -> str:
        return self.getOrDefault(self.weightCol)

    def getProbabilityCol(self) -> str:
        return self.getOrDefault(self.probabilityCol)

    def setMetricName(self, value: str) -> FunnelEvaluator:
        return self._set(metricName=value)

    def setStage(self, value: int) -> FunnelEvaluator:
        return self._set(stage=value)

    def setLabelCol(self, value: str) -> FunnelEvaluator:
        return self._set(labelCol=value)

    def setWeightCol(self, value: str) -> FunnelEvaluator:
        return self._set(weightCol=value)

    def setProbabilityCol(self, value: str) -> FunnelEvaluator:
        return self._set(probabilityCol=value)
