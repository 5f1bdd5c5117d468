"""The Params that the classifier and its model share."""

from __future__ import annotations

from pyspark.ml.param import Param, TypeConverters

from prestoml._shared import OffsetParams, OutputParams
from prestoml._stage import declare


class PrestoParams(OffsetParams, OutputParams):
    featuresCol: Param[str] = declare(
        "featuresCol", "features column name", TypeConverters.toString
    )
    labelCol: Param[str] = declare(
        "labelCol",
        "label column name; a label is the stage at which a row stopped, from 0 to K-1",
        TypeConverters.toString,
    )
    weightCol: Param[str] = declare(
        "weightCol",
        "weight column name; unset or empty means that every row has weight 1",
        TypeConverters.toString,
    )
    link: Param[str] = declare(
        "link",
        "how a linear predictor becomes a chance: logit, probit or cloglog",
        TypeConverters.toString,
    )
    loss: Param[str] = declare(
        "loss",
        "what the fit minimises: stage, the paper's likelihood; reach, a logistic loss at each "
        "boundary; or auto",
        TypeConverters.toString,
    )
    regParam: Param[float] = declare(
        "regParam",
        "penalty strength (>= 0); unset means that cross-validation chooses it",
        TypeConverters.toFloat,
    )
    elasticNetParam: Param[float] = declare(
        "elasticNetParam",
        "share of L1 in the penalty, in [0, 1]; 1 is L1 and 0 is ridge",
        TypeConverters.toFloat,
    )
    penaltyShape: Param[str] = declare(
        "penaltyShape",
        "adjacent penalises each difference; group all of a feature's together; semiParallel a "
        "shared effect and each departure from it",
        TypeConverters.toString,
    )
    featureSigns: Param[list[int]] = declare(
        "featureSigns",
        "for each feature: 1 keeps its effect at or above zero, -1 at or below, and 0 leaves it "
        "free",
        TypeConverters.toListInt,
    )
    standardization: Param[bool] = declare(
        "standardization",
        "whether the penalty is on standardised features",
        TypeConverters.toBoolean,
    )
    anchorBoundary: Param[int] = declare(
        "anchorBoundary",
        "the boundary whose coefficients are penalised directly, from 1 to K-1",
        TypeConverters.toInt,
    )
    balancedAnchor: Param[bool] = declare(
        "balancedAnchor",
        "whether to anchor at the boundary that splits the weight most evenly, in place of "
        "anchorBoundary",
        TypeConverters.toBoolean,
    )
    tieFrom: Param[int] = declare(
        "tieFrom",
        "boundaries from this one on share their coefficients; 1 is proportional odds",
        TypeConverters.toInt,
    )
    coefficientPenalty: Param[float] = declare(
        "coefficientPenalty",
        "strength of an added L1 penalty on every coefficient, as a multiple of regParam (>= 0)",
        TypeConverters.toFloat,
    )
    penaltyFactors: Param[list[float]] = declare(
        "penaltyFactors",
        "a multiplier of the penalty for each feature (>= 0); 0 leaves a feature unpenalised",
        TypeConverters.toListFloat,
    )
    proportionalFeatures: Param[list[int]] = declare(
        "proportionalFeatures",
        "indices of the features that have one coefficient for all boundaries",
        TypeConverters.toListInt,
    )
    standardErrors: Param[bool] = declare(
        "standardErrors",
        "whether to compute standard errors; needs regParam 0",
        TypeConverters.toBoolean,
    )
    curvature: Param[str] = declare(
        "curvature",
        "second derivatives that a pass returns: auto, diagonal or full",
        TypeConverters.toString,
    )
    maxIter: Param[int] = declare(
        "maxIter", "most iterations for each value of regParam (>= 0)", TypeConverters.toInt
    )
    tol: Param[float] = declare(
        "tol",
        "stop when no coefficient's next step would move a row's linear predictor by more than "
        "this (>= 0)",
        TypeConverters.toFloat,
    )
    aggregationDepth: Param[int] = declare(
        "aggregationDepth", "suggested depth of the aggregation tree (>= 2)", TypeConverters.toInt
    )
    maxBlockSizeInMB: Param[float] = declare(
        "maxBlockSizeInMB",
        "most memory for one block of rows, in MB, up to 1024; 0 chooses a size that fits a "
        "processor's cache",
        TypeConverters.toFloat,
    )
    numFolds: Param[int] = declare(
        "numFolds", "number of folds for tuning, from 2 to 100", TypeConverters.toInt
    )
    foldCol: Param[str] = declare(
        "foldCol",
        "column that gives each row's fold, from 0 to numFolds - 1; unset or empty means "
        "stratified folds",
        TypeConverters.toString,
    )
    groupCol: Param[str] = declare(
        "groupCol",
        "column, such as a user id, whose equal values stay in one fold, or under learned tuning "
        "are not independent",
        TypeConverters.toString,
    )
    seed: Param[int] = declare("seed", "random seed for the folds", TypeConverters.toInt)
    numRegParams: Param[int] = declare(
        "numRegParams", "size of the tuning grid, from 1 to 1000", TypeConverters.toInt
    )
    regParamMinRatio: Param[float] = declare(
        "regParamMinRatio",
        "the grid's last value over its first, in (0, 1); unset means that the scores decide "
        "where it ends",
        TypeConverters.toFloat,
    )
    tuningMetric: Param[str] = declare(
        "tuningMetric",
        "what tuning minimises: logLoss, brier, rawBrier or rareLogLoss",
        TypeConverters.toString,
    )
    tuning: Param[str] = declare(
        "tuning",
        "single keeps the best fit on one path; ensemble averages fits from several paths; "
        "learned finds a scale for each group of features, without folds",
        TypeConverters.toString,
    )
    featureGroups: Param[list[int]] = declare(
        "featureGroups",
        "each feature's group under learned tuning; unset means that the column's metadata decides",
        TypeConverters.toListInt,
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(
            featuresCol="features",
            labelCol="label",
            link="logit",
            loss="auto",
            elasticNetParam=1.0,
            penaltyShape="adjacent",
            standardization=True,
            anchorBoundary=1,
            balancedAnchor=False,
            coefficientPenalty=0.0,
            standardErrors=False,
            curvature="auto",
            maxIter=200,
            tol=1e-4,
            aggregationDepth=2,
            maxBlockSizeInMB=0.0,
            numFolds=5,
            seed=2023,
            numRegParams=20,
            tuningMetric="logLoss",
            tuning="single",
        )

    def getFeaturesCol(self) -> str:
        return self.getOrDefault(self.featuresCol)

    def getLabelCol(self) -> str:
        return self.getOrDefault(self.labelCol)

    def getWeightCol(self) -> str:
        return self.getOrDefault(self.weightCol)

    def getLink(self) -> str:
        return self.getOrDefault(self.link)

    def getLoss(self) -> str:
        return self.getOrDefault(self.loss)

    def getRegParam(self) -> float:
        return self.getOrDefault(self.regParam)

    def getElasticNetParam(self) -> float:
        return self.getOrDefault(self.elasticNetParam)

    def getPenaltyShape(self) -> str:
        return self.getOrDefault(self.penaltyShape)

    def getFeatureSigns(self) -> list[int]:
        return self.getOrDefault(self.featureSigns)

    def getStandardization(self) -> bool:
        return self.getOrDefault(self.standardization)

    def getAnchorBoundary(self) -> int:
        return self.getOrDefault(self.anchorBoundary)

    def getBalancedAnchor(self) -> bool:
        return self.getOrDefault(self.balancedAnchor)

    def getTieFrom(self) -> int:
        return self.getOrDefault(self.tieFrom)

    def getCoefficientPenalty(self) -> float:
        return self.getOrDefault(self.coefficientPenalty)

    def getPenaltyFactors(self) -> list[float]:
        return self.getOrDefault(self.penaltyFactors)

    def getProportionalFeatures(self) -> list[int]:
        return self.getOrDefault(self.proportionalFeatures)

    def getStandardErrors(self) -> bool:
        return self.getOrDefault(self.standardErrors)

    def getCurvature(self) -> str:
        return self.getOrDefault(self.curvature)

    def getMaxIter(self) -> int:
        return self.getOrDefault(self.maxIter)

    def getTol(self) -> float:
        return self.getOrDefault(self.tol)

    def getAggregationDepth(self) -> int:
        return self.getOrDefault(self.aggregationDepth)

    def getMaxBlockSizeInMB(self) -> float:
        return self.getOrDefault(self.maxBlockSizeInMB)

    def getNumFolds(self) -> int:
        return self.getOrDefault(self.numFolds)

    def getFoldCol(self) -> str:
        return self.getOrDefault(self.foldCol)

    def getGroupCol(self) -> str:
        return self.getOrDefault(self.groupCol)

    def getSeed(self) -> int:
        return self.getOrDefault(self.seed)

    def getNumRegParams(self) -> int:
        return self.getOrDefault(self.numRegParams)

    def getRegParamMinRatio(self) -> float:
        return self.getOrDefault(self.regParamMinRatio)

    def getTuningMetric(self) -> str:
        return self.getOrDefault(self.tuningMetric)

    def getTuning(self) -> str:
        return self.getOrDefault(self.tuning)

    def getFeatureGroups(self) -> list[int]:
        return self.getOrDefault(self.featureGroups)
