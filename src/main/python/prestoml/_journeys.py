"""One row for each journey, from a log of events."""

from __future__ import annotations

from pyspark import keyword_only
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame

from prestoml._pandas import is_pandas, to_pandas, to_spark
from prestoml._question import answer
from prestoml._stage import Stage, declare


class JourneyAssembler(Stage["JourneyAssembler"], JavaTransformer):
    """Gives each journey the columns of its first event, and the stage that it reached.

    Set ``eventCol``, ``stageOrder`` and ``idCols``; or ``stageTimeCols`` and ``timeCol``. With
    ``windows``, a recent journey gets a stage such as ``cart (open from order)``, which
    FunnelClassifier counts at the closed stages alone.
    """

    __module__ = "prestoml"
    eventCol: Param[str] = declare(
        "eventCol", "input column that names the kind of each event", TypeConverters.toString
    )
    timeCol: Param[str] = declare(
        "timeCol",
        "input column with each event's time, or with stageTimeCols each row's start",
        TypeConverters.toString,
    )
    logEnd: Param[str] = declare(
        "logEnd",
        "the time up to which the log is complete; unset means its latest time",
        TypeConverters.toString,
    )
    outputCol: Param[str] = declare(
        "outputCol", "output column with each journey's stage", TypeConverters.toString
    )
    stageOrder: Param[list[str]] = declare(
        "stageOrder",
        "the values of eventCol, from the first stage to the last",
        TypeConverters.toListString,
    )
    idCols: Param[list[str]] = declare(
        "idCols",
        "input columns whose values together tell journeys apart",
        TypeConverters.toListString,
    )
    stageTimeCols: Param[list[str]] = declare(
        "stageTimeCols",
        "in place of eventCol, input columns with the time of each stage after the first",
        TypeConverters.toListString,
    )
    windows: Param[list[str]] = declare(
        "windows",
        "how long after a journey's start each stage counts, as in cart=1h; "
        "a bare length is for all",
        TypeConverters.toListString,
    )
    dateOrder: Param[str] = declare(
        "dateOrder",
        "what comes first in a date such as 01/02/2025: auto, dmy, mdy or ymd",
        TypeConverters.toString,
    )

    @keyword_only
    def __init__(
        self,
        *,
        eventCol: str | None = None,
        stageOrder: list[str] | None = None,
        idCols: list[str] | None = None,
        stageTimeCols: list[str] | None = None,
        timeCol: str | None = None,
        windows: list[str] | None = None,
        logEnd: str | None = None,
        dateOrder: str = "auto",
        outputCol: str = "stage",
    ) -> None:
        super().__init__()
        self._setDefault(dateOrder="auto", outputCol="stage")
        self._attach(self._input_kwargs)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        rows = super()._transform(to_spark(dataset))
        return to_pandas(rows) if is_pandas(dataset) else rows

    def describe(self, dataset: DataFrame) -> str:
        """Says how many events and journeys a log has, and how many are left out and why."""
        return str(answer(self, "describe", dataset)[0][0])

    def getEventCol(self) -> str:
        return self.getOrDefault(self.eventCol)

    def getTimeCol(self) -> str:
        return self.getOrDefault(self.timeCol)

    def getLogEnd(self) -> str:
        return self.getOrDefault(self.logEnd)

    def getOutputCol(self) -> str:
        return self.getOrDefault(self.outputCol)

    def getDateOrder(self) -> str:
        return self.getOrDefault(self.dateOrder)

    def getStageOrder(self) -> list[str]:
        return self.getOrDefault(self.stageOrder)

    def getIdCols(self) -> list[str]:
        return self.getOrDefault(self.idCols)

    def getStageTimeCols(self) -> list[str]:
        return self.getOrDefault(self.stageTimeCols)

    def getWindows(self) -> list[str]:
        return self.getOrDefault(self.windows)

    def setEventCol(self, value: str) -> JourneyAssembler:
        return self._set(eventCol=value)

    def setTimeCol(self, value: str) -> JourneyAssembler:
        return self._set(timeCol=value)

    def setLogEnd(self, value: str) -> JourneyAssembler:
        return self._set(logEnd=value)

    def setOutputCol(self, value: str) -> JourneyAssembler:
        return self._set(outputCol=value)

    def setDateOrder(self, value: str) -> JourneyAssembler:
        return self._set(dateOrder=value)

    def setStageOrder(self, value: list[str]) -> JourneyAssembler:
        return self._set(stageOrder=value)

    def setIdCols(self, value: list[str]) -> JourneyAssembler:
        return self._set(idCols=value)

    def setStageTimeCols(self, value: list[str]) -> JourneyAssembler:
        return self._set(stageTimeCols=value)

    def setWindows(self, value: list[str]) -> JourneyAssembler:
        return self._set(windows=value)
