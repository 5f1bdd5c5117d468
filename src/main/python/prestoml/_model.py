"""The fitted model."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, cast

from pyspark.ml.linalg import DenseVector, Matrix, Vector, VectorUDT
from pyspark.ml.wrapper import JavaModel
from pyspark.sql import DataFrame
from pyspark.sql.types import StructType

from prestoml._description import Description, intercepts, matrix, table
from prestoml._jar import active_session, is_connect
from prestoml._pandas import is_pandas, with_outputs
from prestoml._params import PrestoParams
from prestoml._requests import ask
from prestoml._stage import Stage
from prestoml._summary import PrestoSummary

if TYPE_CHECKING:
    import pandas as pd

_FEATURES_SHOWN = 30


class PrestoModel(Stage["PrestoModel"], JavaModel, PrestoParams):
    """A fitted model: boundary k gives P(label >= k) = F(a_k + b_k . x + offset), by its link."""

    __module__ = "prestoml"
    _known: Description | None = None

    @property
    def _description(self) -> Description:
        if self._known is None:
            self._known = Description.of(self)
        return self._known

    @property
    def coefficientMatrix(self) -> Matrix:
        """A row for each boundary and a column for each feature, in the features' own units."""
        return matrix(self._description.coefficients)

    @property
    def differenceMatrix(self) -> Matrix:
        """The first row of the coefficients, then each later row less the one before it."""
        return matrix(self._description.differences)

    @property
    def interceptVector(self) -> Vector:
        return intercepts(self._description.coefficients)

    @property
    def numClasses(self) -> int:
        return len(self._description.stages)

    @property
    def numFeatures(self) -> int:
        return len(self._description.featureNames)

    @property
    def stageNames(self) -> list[str]:
        return list(self._description.stages)

    @property
    def featureNames(self) -> list[str]:
        return list(self._description.featureNames)

    @property
    def summary(self) -> PrestoSummary:
        """How the model was fitted. It is saved with the model."""
        return PrestoSummary(self._description)

    def coefficientTable(self) -> pd.DataFrame:
        """A row for each feature with an effect, and a column for each stage after the first."""
        return table(self._description.coefficients, self._description)

    def predictProbability(self, features: Vector, offset: float | None = None) -> Vector:
        """The probability of stopping at each stage. A model with ``offsetCol`` needs an offset."""
        if offset is None and self.isDefined(self.offsetCol) and self.getOffsetCol():
            raise ValueError(
                f"This model has an offset, from column '{self.getOffsetCol()}'. "
                "Give it after the features, or 0 for none."
            )
        shift = float(offset or 0)
        if not isinstance(features, Vector):
            features = DenseVector(features)
        if not is_connect():
            return cast(Vector, self._call_java("predictProbability", features, shift))
        schema = StructType().add("x", VectorUDT()).add("shift", "double")
        row = active_session().createDataFrame([(features, shift)], schema)
        scored = self.transform(
            row,
            {self.featuresCol: "x", self.offsetCol: "shift", self.probabilityCol: "probability"},
        )
        return cast(Vector, scored.collect()[0]["probability"])

    def _transform(self, dataset: DataFrame) -> DataFrame:
        transform = super()._transform
        return with_outputs(dataset, transform) if is_pandas(dataset) else transform(dataset)

    def toJson(self) -> str:
        """The model as the JSON that a Scorer loads without Spark."""
        return ask(self, None)

    def _repr_html_(self) -> str | None:
        try:
            coefficients = self.coefficientTable()
        except ImportError:
            return None
        warnings = "".join(f"<li>{html.escape(text)}</li>" for text in self.summary.warnings)
        return (
            f"<p><b>PrestoModel</b>: {html.escape(' > '.join(self.stageNames))}; "
            f"regParam {self.summary.regParam:.3g}; "
            f"{len(coefficients)} of {self.numFeatures} features have an effect</p>"
            f"<ul>{warnings}</ul>{coefficients.to_html(max_rows=_FEATURES_SHOWN)}"
        )

    def setFeaturesCol(self, value: str) -> PrestoModel:
        return self._set(featuresCol=value)
