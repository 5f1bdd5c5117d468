"""Params that several stages have."""

from __future__ import annotations

from typing import TypeVar

from pyspark.ml.param import Param, Params, TypeConverters

from prestoml._stage import declare

Own = TypeVar("Own", bound=Params)


class OutputParams(Params):
    probabilityCol: Param[str] = declare(
        "probabilityCol",
        "output column with the probability of stopping at each stage; empty leaves it out",
        TypeConverters.toString,
    )
    reachProbabilityCol: Param[str] = declare(
        "reachProbabilityCol",
        "output column with the probability of reaching each stage after the first; empty "
        "leaves it out",
        TypeConverters.toString,
    )
    rawPredictionCol: Param[str] = declare(
        "rawPredictionCol",
        "output column with the log-odds of each stage against the rest; empty leaves it out",
        TypeConverters.toString,
    )
    predictionCol: Param[str] = declare(
        "predictionCol",
        "output column with the likeliest stage; empty leaves it out",
        TypeConverters.toString,
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(
            probabilityCol="probability",
            reachProbabilityCol="reachProbability",
            rawPredictionCol="rawPrediction",
            predictionCol="prediction",
        )

    def getProbabilityCol(self) -> str:
        return self.getOrDefault(self.probabilityCol)

    def getReachProbabilityCol(self) -> str:
        return self.getOrDefault(self.reachProbabilityCol)

    def getRawPredictionCol(self) -> str:
        return self.getOrDefault(self.rawPredictionCol)

    def getPredictionCol(self) -> str:
        return self.getOrDefault(self.predictionCol)

    def setProbabilityCol(self: Own, value: str) -> Own:
        return self._set(probabilityCol=value)

    def setReachProbabilityCol(self: Own, value: str) -> Own:
        return self._set(reachProbabilityCol=value)

    def setRawPredictionCol(self: Own, value: str) -> Own:
        return self._set(rawPredictionCol=value)

    def setPredictionCol(self: Own, value: str) -> Own:
        return self._set(predictionCol=value)


class OffsetParams(Params):
    offsetCol: Param[str] = declare(
        "offsetCol",
        "column that is added to every boundary's linear predictor, in fitting and in scoring; "
        "unset or empty means none",
        TypeConverters.toString,
    )

    def getOffsetCol(self) -> str:
        return self.getOrDefault(self.offsetCol)

    def setOffsetCol(self: Own, value: str) -> Own:
        return self._set(offsetCol=value)


class OutcomeParams(Params):
    stageCol: Param[str] = declare(
        "stageCol", "input column that names each row's stage", TypeConverters.toString
    )
    stageOrder: Param[list[str]] = declare(
        "stageOrder",
        "the values of stageCol, from the first stage to the last",
        TypeConverters.toListString,
    )
    flagCols: Param[list[str]] = declare(
        "flagCols",
        "input columns with a flag for each stage after the first",
        TypeConverters.toListString,
    )
    countCols: Param[list[str]] = declare(
        "countCols",
        "input columns with how many events reached each stage",
        TypeConverters.toListString,
    )
    strict: Param[bool] = declare(
        "strict",
        "whether to refuse a row that reaches a stage without the ones before it",
        TypeConverters.toBoolean,
    )
    emptyOutcome: Param[str] = declare(
        "emptyOutcome",
        "what an empty flag or count is: auto, zero or error",
        TypeConverters.toString,
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(strict=False, emptyOutcome="auto")

    def getStageCol(self) -> str:
        return self.getOrDefault(self.stageCol)

    def getStageOrder(self) -> list[str]:
        return self.getOrDefault(self.stageOrder)

    def getFlagCols(self) -> list[str]:
        return self.getOrDefault(self.flagCols)

    def getCountCols(self) -> list[str]:
        return self.getOrDefault(self.countCols)

    def getStrict(self) -> bool:
        return self.getOrDefault(self.strict)

    def getEmptyOutcome(self) -> str:
        return self.getOrDefault(self.emptyOutcome)
