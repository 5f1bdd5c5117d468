"""The Params that the funnel classifier and its model share."""

from __future__ import annotations

from typing import TypeVar

from pyspark.ml.param import Param, TypeConverters

from prestoml._shared import OffsetParams, OutcomeParams, OutputParams
from prestoml._stage import declare

P = TypeVar("P", bound="FunnelParams")


class FunnelParams(OutcomeParams, OffsetParams, OutputParams):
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
    timeCol: Param[str] = declare(
        "timeCol",
        "column with each row's time; unset means that it is found, and empty that there is none",
        TypeConverters.toString,
    )
    numericCols: Param[list[str]] = declare(
        "numericCols",
        "columns to use as amounts, though they look like dates or codes",
        TypeConverters.toListString,
    )
    dateCols: Param[list[str]] = declare(
        "dateCols",
        "columns of times, whose weekday and hour are used, whatever they look like",
        TypeConverters.toListString,
    )
    literalCols: Param[list[str]] = declare(
        "literalCols",
        "categories in which only an empty cell is missing, so that NA is a level",
        TypeConverters.toListString,
    )
    ignoreCaseCols: Param[list[str]] = declare(
        "ignoreCaseCols",
        "categories whose levels are the same in any case",
        TypeConverters.toListString,
    )
    tagCols: Param[list[str]] = declare(
        "tagCols",
        "columns to use as lists of tags, whatever they look like",
        TypeConverters.toListString,
    )
    textCols: Param[list[str]] = declare(
        "textCols",
        "columns to use as free text, whatever they look like",
        TypeConverters.toListString,
    )
    increasingCols: Param[list[str]] = declare(
        "increasingCols",
        "amounts whose rise never lowers any reach probability",
        TypeConverters.toListString,
    )
    decreasingCols: Param[list[str]] = declare(
        "decreasingCols",
        "amounts whose rise never raises any reach probability",
        TypeConverters.toListString,
    )
    dateOrder: Param[str] = declare(
        "dateOrder",
        "what comes first in a date such as 01/02/2025: auto, dmy, mdy or ymd",
        TypeConverters.toString,
    )
    totals: Param[str] = declare(
        "totals",
        "rows that look like totals: auto leaves out the sure ones, skip "
        "the doubtful too, keep none",
        TypeConverters.toString,
    )
    intervalLevel: Param[float] = declare(
        "intervalLevel",
        "the share of rows whose true chances the intervals should hold; unset means no intervals",
        TypeConverters.toFloat,
    )
    reachLowCol: Param[str] = declare(
        "reachLowCol",
        "with intervalLevel, output column with each reach probability's lower end",
        TypeConverters.toString,
    )
    reachHighCol: Param[str] = declare(
        "reachHighCol",
        "with intervalLevel, output column with each reach probability's upper end",
        TypeConverters.toString,
    )
    currentStageCol: Param[str] = declare(
        "currentStageCol",
        "column with the stage that each row has reached so far, from which its chances then start",
        TypeConverters.toString,
    )
    explanationCol: Param[str] = declare(
        "explanationCol",
        "output column that splits each row's log-odds among the columns; unset leaves it out",
        TypeConverters.toString,
    )
    flatOutput: Param[bool] = declare(
        "flatOutput",
        "whether to add the plain columns p_<stage> and reach_<stage> too",
        TypeConverters.toBoolean,
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(
            dateOrder="auto",
            totals="auto",
            reachLowCol="reachLow",
            reachHighCol="reachHigh",
            flatOutput=False,
        )

    def getFeatureCols(self) -> list[str]:
        return self.getOrDefault(self.featureCols)

    def getDropCols(self) -> list[str]:
        return self.getOrDefault(self.dropCols)

    def getCategoricalCols(self) -> list[str]:
        return self.getOrDefault(self.categoricalCols)

    def getWeightCol(self) -> str:
        return self.getOrDefault(self.weightCol)

    def getTimeCol(self) -> str:
        return self.getOrDefault(self.timeCol)

    def getGroupCol(self) -> str:
        return self.getOrDefault(self.groupCol)

    def getNumericCols(self) -> list[str]:
        return self.getOrDefault(self.numericCols)

    def getDateCols(self) -> list[str]:
        return self.getOrDefault(self.dateCols)

    def getLiteralCols(self) -> list[str]:
        return self.getOrDefault(self.literalCols)

    def getIgnoreCaseCols(self) -> list[str]:
        return self.getOrDefault(self.ignoreCaseCols)

    def getTagCols(self) -> list[str]:
        return self.getOrDefault(self.tagCols)

    def getTextCols(self) -> list[str]:
        return self.getOrDefault(self.textCols)

    def getIncreasingCols(self) -> list[str]:
        return self.getOrDefault(self.increasingCols)

    def getDecreasingCols(self) -> list[str]:
        return self.getOrDefault(self.decreasingCols)

    def getDateOrder(self) -> str:
        return self.getOrDefault(self.dateOrder)

    def getTotals(self) -> str:
        return self.getOrDefault(self.totals)

    def getIntervalLevel(self) -> float:
        return self.getOrDefault(self.intervalLevel)

    def setIntervalLevel(self: P, value: float) -> P:
        return self._set(intervalLevel=value)

    def getReachLowCol(self) -> str:
        return self.getOrDefault(self.reachLowCol)

    def setReachLowCol(self: P, value: str) -> P:
        return self._set(reachLowCol=value)

    def getReachHighCol(self) -> str:
        return self.getOrDefault(self.reachHighCol)

    def setReachHighCol(self: P, value: str) -> P:
        return self._set(reachHighCol=value)

    def getCurrentStageCol(self) -> str:
        return self.getOrDefault(self.currentStageCol)

    def setCurrentStageCol(self: P, value: str) -> P:
        return self._set(currentStageCol=value)

    def getFlatOutput(self) -> bool:
        return self.getOrDefault(self.flatOutput)

    def setFlatOutput(self: P, value: bool) -> P:
        return self._set(flatOutput=value)

    def getExplanationCol(self) -> str:
        return self.getOrDefault(self.explanationCol)

    def setExplanationCol(self: P, value: str) -> P:
        return self._set(explanationCol=value)
