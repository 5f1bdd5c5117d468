"""How a model was fitted."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from pyspark.ml.linalg import Matrix, SparseVector, Vector

from prestoml._description import (
    Boundaries,
    Description,
    intercepts,
    learned_scales,
    matrix,
    table,
)
from prestoml._extras import extra

if TYPE_CHECKING:
    import pandas as pd


class PrestoSummary:
    """The Java summary's values as properties, with the tuning curve and the path as tables."""

    def __init__(self, description: Description) -> None:
        self._description = description
        self._training = description.training
        self._curve: dict[str, Any] = self._training.get(
            "curve", {"metric": "", "regParams": [], "scores": []}
        )

    @property
    def objective(self) -> float:
        return self.objectiveHistory[-1]

    @property
    def objectiveHistory(self) -> list[float]:
        return list(self._training["objectiveHistory"])

    @property
    def totalIterations(self) -> int:
        return len(self.objectiveHistory) - 1

    @property
    def passes(self) -> int:
        return int(self._training["passes"])

    @property
    def converged(self) -> bool:
        return bool(self._training["converged"])

    @property
    def optimalityResidual(self) -> float:
        return float(self._training["residual"])

    @property
    def crossingShare(self) -> float:
        return float(self._training["crossingShare"])

    @property
    def regParam(self) -> float:
        return float(self._training["regParam"])

    @property
    def loss(self) -> str:
        return str(self._training["loss"])

    @property
    def anchorBoundary(self) -> int:
        return int(self._training["anchorBoundary"])

    @property
    def groupNames(self) -> list[str]:
        """The groups whose scales were learned; empty under any other tuning."""
        return list(self._training.get("learned", {}).get("groups", []))

    @property
    def learnedScales(self) -> Matrix:
        """Each group's prior standard deviation, at the first boundary and of each difference."""
        return learned_scales(self._training)

    @property
    def stageWeights(self) -> list[float]:
        return list(self._training["stageWeights"])

    @property
    def featureDeviations(self) -> Vector:
        model = self._description.coefficients
        return SparseVector(model["numFeatures"], model["features"], self._training["deviations"])

    @property
    def warnings(self) -> list[str]:
        return list(self._training["warnings"])

    @property
    def regParams(self) -> list[float]:
        return list(self._curve["regParams"])

    @property
    def tuningMetric(self) -> str:
        return str(self._curve["metric"])

    @property
    def tuningScores(self) -> list[float]:
        return list(self._curve["scores"])

    def pathCoefficients(self, index: int) -> Matrix:
        return matrix(self._path()[index])

    def pathIntercepts(self, index: int) -> Vector:
        return intercepts(self._path()[index])

    @property
    def hasStandardErrors(self) -> bool:
        return "standardErrors" in self._training

    @property
    def coefficientStandardErrors(self) -> Matrix:
        return matrix(self._errors("coefficients"))

    @property
    def differenceStandardErrors(self) -> Matrix:
        return matrix(self._errors("differences"))

    @property
    def interceptStandardErrors(self) -> Vector:
        return intercepts(self._errors("coefficients"))

    def tuningTable(self) -> pd.DataFrame:
        """The held-out score at each value of regParam."""
        self._path()
        return extra("pandas", "pandas").DataFrame(
            {"regParam": self.regParams, self.tuningMetric: self.tuningScores}
        )

    def pathTable(self) -> pd.DataFrame:
        """The coefficients of the features with an effect, indexed by regParam and feature."""
        tables = [table(point, self._description) for point in self._path()]
        return extra("pandas", "pandas").concat(tables, keys=self.regParams, names=["regParam"])

    def _path(self) -> list[Boundaries]:
        if "path" not in self._curve:
            cause = "the scales were learned" if self.groupNames else "regParam was set"
            raise ValueError(f"There is no path, because {cause}.")
        return cast(list[Boundaries], self._curve["path"])

    def _errors(self, kind: str) -> Boundaries:
        if not self.hasStandardErrors:
            raise ValueError(
                "This model has no standard errors. They need a fit with regParam=0 and "
                "standardErrors=True. " + " ".join(self.warnings)
            )
        return cast(Boundaries, self._training["standardErrors"][kind])

    def __repr__(self) -> str:
        return (
            f"PrestoSummary(regParam={self.regParam:.3g}, converged={self.converged}, "
            f"passes={self.passes}, warnings={self.warnings})"
        )
