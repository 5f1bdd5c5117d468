"""The estimator."""

from __future__ import annotations

from typing import Any

from pyspark import keyword_only
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from prestoml._jar import explaining_a_missing_jar
from prestoml._model import PrestoModel
from prestoml._pandas import to_spark
from prestoml._params import PrestoParams
from prestoml._stage import Stage


class PrestoClassifier(Stage["PrestoClassifier"], JavaEstimator[PrestoModel], PrestoParams):
    """Ordinal logistic regression with a penalty on the differences between boundaries.

    The label is the stage at which a row stopped, from 0 to K-1. With ``regParam`` unset,
    ``fit`` chooses it by cross-validation. ``explainParams()`` describes every Param.
    """

    __module__ = "prestoml"

    @keyword_only
    def __init__(
        self,
        *,
        featuresCol: str = "features",
        labelCol: str = "label",
        weightCol: str | None = None,
        offsetCol: str | None = None,
        link: str = "logit",
        loss: str = "auto",
        regParam: float | None = None,
        elasticNetParam: float = 1.0,
        penaltyShape: str = "adjacent",
        featureSigns: list[int] | None = None,
        standardization: bool = True,
        anchorBoundary: int = 1,
        balancedAnchor: bool = False,
        tieFrom: int | None = None,
        coefficientPenalty: float = 0.0,
        penaltyFactors: list[float] | None = None,
        proportionalFeatures: list[int] | None = None,
        standardErrors: bool = False,
        curvature: str = "auto",
        maxIter: int = 200,
        tol: float = 1e-4,
        aggregationDepth: int = 2,
        maxBlockSizeInMB: float = 0.0,
        numFolds: int = 5,
        foldCol: str | None = None,
        groupCol: str | None = None,
        seed: int = 2023,
        numRegParams: int = 20,
        regParamMinRatio: float | None = None,
        tuningMetric: str = "logLoss",
        tuning: str = "single",
        featureGroups: list[int] | None = None,
        probabilityCol: str = "probability",
        reachProbabilityCol: str = "reachProbability",
        rawPredictionCol: str = "rawPrediction",
        predictionCol: str = "prediction",
    ) -> None:
        super().__init__()
        self._attach(self._input_kwargs)

    def _create_model(self, java_model: Any) -> PrestoModel:
        return PrestoModel(java_model)

    def _fit(self, dataset: DataFrame) -> PrestoModel:
        with explaining_a_missing_jar():
            return super()._fit(to_spark(dataset))

    def setFeaturesCol(self, value: str) -> PrestoClassifier:
        return self._set(featuresCol=value)

    def setLabelCol(self, value: str) -> PrestoClassifier:
        return self._set(labelCol=value)

    def setWeightCol(self, value: str) -> PrestoClassifier:
        return self._set(weightCol=value)

    def setLink(self, value: str) -> PrestoClassifier:
        return self._set(link=value)

    def setLoss(self, value: str) -> PrestoClassifier:
        return self._set(loss=value)

    def setRegParam(self, value: float) -> PrestoClassifier:
        return self._set(regParam=value)

    def setElasticNetParam(self, value: float) -> PrestoClassifier:
        return self._set(elasticNetParam=value)

    def setPenaltyShape(self, value: str) -> PrestoClassifier:
        return self._set(penaltyShape=value)

    def setFeatureSigns(self, value: list[int]) -> PrestoClassifier:
        return self._set(featureSigns=value)

    def setStandardization(self, value: bool) -> PrestoClassifier:
        return self._set(standardization=value)

    def setAnchorBoundary(self, value: int) -> PrestoClassifier:
        return self._set(anchorBoundary=value)

    def setBalancedAnchor(self, value: bool) -> PrestoClassifier:
        return self._set(balancedAnchor=value)

    def setTieFrom(self, value: int) -> PrestoClassifier:
        return self._set(tieFrom=value)

    def setCoefficientPenalty(self, value: float) -> PrestoClassifier:
        return self._set(coefficientPenalty=value)

    def setPenaltyFactors(self, value: list[float]) -> PrestoClassifier:
        return self._set(penaltyFactors=value)

    def setProportionalFeatures(self, value: list[int]) -> PrestoClassifier:
        return self._set(proportionalFeatures=value)

    def setStandardErrors(self, value: bool) -> PrestoClassifier:
        return self._set(standardErrors=value)

    def setCurvature(self, value: str) -> PrestoClassifier:
        return self._set(curvature=value)

    def setMaxIter(self, value: int) -> PrestoClassifier:
        return self._set(maxIter=value)

    def setTol(self, value: float) -> PrestoClassifier:
        return self._set(tol=value)

    def setAggregationDepth(self, value: int) -> PrestoClassifier:
        return self._set(aggregationDepth=value)

    def setMaxBlockSizeInMB(self, value: float) -> PrestoClassifier:
        return self._set(maxBlockSizeInMB=value)

    def setNumFolds(self, value: int) -> PrestoClassifier:
        return self._set(numFolds=value)

    def setFoldCol(self, value: str) -> PrestoClassifier:
        return self._set(foldCol=value)

    def setGroupCol(self, value: str) -> PrestoClassifier:
        return self._set(groupCol=value)

    def setSeed(self, value: int) -> PrestoClassifier:
        return self._set(seed=value)

    def setNumRegParams(self, value: int) -> PrestoClassifier:
        return self._set(numRegParams=value)

    def setRegParamMinRatio(self, value: float) -> PrestoClassifier:
        return self._set(regParamMinRatio=value)

    def setTuningMetric(self, value: str) -> PrestoClassifier:
        return self._set(tuningMetric=value)

    def setTuning(self, value: str) -> PrestoClassifier:
        return self._set(tuning=value)

    def setFeatureGroups(self, value: list[int]) -> PrestoClassifier:
        return self._set(featureGroups=value)
