"""The estimator that takes a DataFrame as it is."""

from __future__ import annotations

from typing import Any

from pyspark import keyword_only
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from prestoml._funnel_model import FunnelModel
from prestoml._funnel_params import FunnelParams
from prestoml._jar import explaining_a_missing_jar
from prestoml._pandas import to_spark
from prestoml._requests import table_of
from prestoml._stage import Stage, declare


def _packed(model: FunnelModel | str) -> str:
    """Text is all that Spark Connect lets a Param carry."""
    if isinstance(model, FunnelModel):
        return str(table_of(model, "packed").collect()[0][0])
    return TypeConverters.toString(model)


class FunnelClassifier(Stage["FunnelClassifier"], JavaEstimator[FunnelModel], FunnelParams):
    """Fits a funnel with curves for amounts, an effect for each level, and nothing to tune.

    Set one of ``stageCol``, ``flagCols`` and ``countCols``. Every other column of text, numbers,
    flags or vectors is a feature unless ``featureCols`` or ``dropCols`` says otherwise. With
    ``initialModel``, it refreshes that model from new rows alone.
    """

    __module__ = "prestoml"
    initialModel: Param[str] = declare(
        "initialModel",
        "the model to refresh, packed as text by setInitialModel; unset or empty means none",
        _packed,
    )
    forgettingFactor: Param[float] = declare(
        "forgettingFactor",
        "in a refresh, the share of their weight that the earlier rows keep",
        TypeConverters.toFloat,
    )
    newlyClosed: Param[bool] = declare(
        "newlyClosed",
        "in a refresh, whether to learn only what the initial model has not seen",
        TypeConverters.toBoolean,
    )
    allowRepeats: Param[bool] = declare(
        "allowRepeats",
        "in a refresh, whether rows that the initial model has seen may count again",
        TypeConverters.toBoolean,
    )

    @keyword_only
    def __init__(
        self,
        *,
        stageCol: str | None = None,
        stageOrder: list[str] | None = None,
        flagCols: list[str] | None = None,
        countCols: list[str] | None = None,
        strict: bool = False,
        featureCols: list[str] | None = None,
        dropCols: list[str] | None = None,
        categoricalCols: list[str] | None = None,
        numericCols: list[str] | None = None,
        dateCols: list[str] | None = None,
        literalCols: list[str] | None = None,
        ignoreCaseCols: list[str] | None = None,
        tagCols: list[str] | None = None,
        textCols: list[str] | None = None,
        increasingCols: list[str] | None = None,
        decreasingCols: list[str] | None = None,
        dateOrder: str = "auto",
        totals: str = "auto",
        emptyOutcome: str = "auto",
        weightCol: str | None = None,
        offsetCol: str | None = None,
        groupCol: str | None = None,
        timeCol: str | None = None,
        probabilityCol: str = "probability",
        reachProbabilityCol: str = "reachProbability",
        rawPredictionCol: str = "rawPrediction",
        predictionCol: str = "prediction",
        intervalLevel: float | None = None,
        reachLowCol: str = "reachLow",
        reachHighCol: str = "reachHigh",
        currentStageCol: str | None = None,
        explanationCol: str | None = None,
        flatOutput: bool = False,
        initialModel: FunnelModel | None = None,
        forgettingFactor: float = 1.0,
        newlyClosed: bool = False,
        allowRepeats: bool = False,
    ) -> None:
        super().__init__()
        self._setDefault(forgettingFactor=1.0, newlyClosed=False, allowRepeats=False)
        self._attach(self._input_kwargs)

    def _create_model(self, java_model: Any) -> FunnelModel:
        return FunnelModel(java_model)

    def _fit(self, dataset: DataFrame) -> FunnelModel:
        with explaining_a_missing_jar():
            model = super()._fit(to_spark(dataset))
        if self.isSet(self.initialModel) and self.getOrDefault(self.initialModel):
            model._take_params()
        return model

    def setStageCol(self, value: str) -> FunnelClassifier:
        return self._set(stageCol=value)

    def setStageOrder(self, value: list[str]) -> FunnelClassifier:
        return self._set(stageOrder=value)

    def setFlagCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(flagCols=value)

    def setCountCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(countCols=value)

    def setStrict(self, value: bool) -> FunnelClassifier:
        return self._set(strict=value)

    def setFeatureCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(featureCols=value)

    def setDropCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(dropCols=value)

    def setCategoricalCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(categoricalCols=value)

    def setWeightCol(self, value: str) -> FunnelClassifier:
        return self._set(weightCol=value)

    def setGroupCol(self, value: str) -> FunnelClassifier:
        return self._set(groupCol=value)

    def setTimeCol(self, value: str) -> FunnelClassifier:
        return self._set(timeCol=value)

    def setNumericCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(numericCols=value)

    def setDateCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(dateCols=value)

    def setLiteralCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(literalCols=value)

    def setIgnoreCaseCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(ignoreCaseCols=value)

    def setTagCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(tagCols=value)

    def setTextCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(textCols=value)

    def setIncreasingCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(increasingCols=value)

    def setDecreasingCols(self, value: list[str]) -> FunnelClassifier:
        return self._set(decreasingCols=value)

    def setDateOrder(self, value: str) -> FunnelClassifier:
        return self._set(dateOrder=value)

    def setTotals(self, value: str) -> FunnelClassifier:
        return self._set(totals=value)

    def setEmptyOutcome(self, value: str) -> FunnelClassifier:
        return self._set(emptyOutcome=value)

    def setInitialModel(self, value: FunnelModel) -> FunnelClassifier:
        """Has ``fit`` refresh this model. Params that are not set here are taken from it."""
        return self._set(initialModel=value)

    def setForgettingFactor(self, value: float) -> FunnelClassifier:
        return self._set(forgettingFactor=value)

    def getForgettingFactor(self) -> float:
        return self.getOrDefault(self.forgettingFactor)

    def setNewlyClosed(self, value: bool) -> FunnelClassifier:
        return self._set(newlyClosed=value)

    def getNewlyClosed(self) -> bool:
        return self.getOrDefault(self.newlyClosed)

    def setAllowRepeats(self, value: bool) -> FunnelClassifier:
        return self._set(allowRepeats=value)

    def getAllowRepeats(self) -> bool:
        return self.getOrDefault(self.allowRepeats)

    def explainParam(self, param: str | Param[Any]) -> str:
        """Spark's own method would print the whole initial model."""
        own = self._resolveParam(param)
        if own == self.initialModel and self.isSet(own):
            return f"{own.name}: {own.doc} (set)"
        return super().explainParam(own)
