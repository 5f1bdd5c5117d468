"""Labels from a funnel as it is logged."""

from __future__ import annotations

from pyspark import keyword_only
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame

from prestoml._pandas import is_pandas, with_outputs
from prestoml._question import answer
from prestoml._shared import OutcomeParams
from prestoml._stage import Stage, declare


class FunnelLabeler(Stage["FunnelLabeler"], JavaTransformer, OutcomeParams):
    """Makes the label and weight columns from stage names, flags or counts.

    Set one of ``stageCol``, ``flagCols`` and ``countCols``. A table without the outcome columns
    passes through unchanged, so a saved pipeline can score new rows.
    """

    __module__ = "prestoml"
    inputWeightCol: Param[str] = declare(
        "inputWeightCol", "input column that multiplies each row's weight", TypeConverters.toString
    )
    stageZeroFraction: Param[float] = declare(
        "stageZeroFraction",
        "share of the stage-0 rows to keep, in (0, 1]; their weights make up for the rest",
        TypeConverters.toFloat,
    )
    seed: Param[int] = declare("seed", "random seed for sampling stage 0", TypeConverters.toInt)
    labelCol: Param[str] = declare(
        "labelCol", "output column with the stage, from 0 to K-1", TypeConverters.toString
    )
    weightCol: Param[str] = declare(
        "weightCol", "output column with the row's weight", TypeConverters.toString
    )

    @keyword_only
    def __init__(
        self,
        *,
        stageCol: str | None = None,
        stageOrder: list[str] | None = None,
        flagCols: list[str] | None = None,
        countCols: list[str] | None = None,
        inputWeightCol: str | None = None,
        strict: bool = False,
        emptyOutcome: str = "auto",
        stageZeroFraction: float = 1.0,
        seed: int = 2023,
        labelCol: str = "label",
        weightCol: str = "weight",
    ) -> None:
        super().__init__()
        self._setDefault(
            stageZeroFraction=1.0,
            seed=2023,
            labelCol="label",
            weightCol="weight",
        )
        self._attach(self._input_kwargs)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        transform = super()._transform
        return with_outputs(dataset, transform) if is_pandas(dataset) else transform(dataset)

    def countUnnestedRows(self, dataset: DataFrame) -> int:
        """Counts the rows that reach a stage without the ones before it."""
        return int(answer(self, "countUnnestedRows", dataset)[0][0])

    def getInputWeightCol(self) -> str:
        return self.getOrDefault(self.inputWeightCol)

    def getStageZeroFraction(self) -> float:
        return self.getOrDefault(self.stageZeroFraction)

    def getSeed(self) -> int:
        return self.getOrDefault(self.seed)

    def getLabelCol(self) -> str:
        return self.getOrDefault(self.labelCol)

    def getWeightCol(self) -> str:
        return self.getOrDefault(self.weightCol)

    def setStageCol(self, value: str) -> FunnelLabeler:
        return self._set(stageCol=value)

    def setStageOrder(self, value: list[str]) -> FunnelLabeler:
        return self._set(stageOrder=value)

    def setFlagCols(self, value: list[str]) -> FunnelLabeler:
        return self._set(flagCols=value)

    def setCountCols(self, value: list[str]) -> FunnelLabeler:
        return self._set(countCols=value)

    def setInputWeightCol(self, value: str) -> FunnelLabeler:
        return self._set(inputWeightCol=value)

    def setStrict(self, value: bool) -> FunnelLabeler:
        return self._set(strict=value)

    def setStageZeroFraction(self, value: float) -> FunnelLabeler:
        return self._set(stageZeroFraction=value)

    def setSeed(self, value: int) -> FunnelLabeler:
        return self._set(seed=value)

    def setLabelCol(self, value: str) -> FunnelLabeler:
        return self._set(labelCol=value)

    def setWeightCol(self, value: str) -> FunnelLabeler:
        return self._set(weightCol=value)

    def setEmptyOutcome(self, value: str) -> FunnelLabeler:
        return self._set(emptyOutcome=value)
