"""The fitted funnel model, and how it was fitted."""

from __future__ import annotations

import html
import json
from typing import Any

from pyspark.ml.linalg import Matrix
from pyspark.ml.wrapper import JavaModel
from pyspark.sql import DataFrame

from prestoml._description import ask, learned_scales, sql_of, table_of
from prestoml._funnel_params import FunnelParams
from prestoml._pandas import is_pandas, with_outputs
from prestoml._stage import Stage


class FunnelSummary:
    """How a model was fitted. Printing it shows the columns that matter, and any warnings."""

    def __init__(self, description: dict[str, Any]) -> None:
        self._description = description
        self._training: dict[str, Any] = description["training"]

    @property
    def warnings(self) -> list[str]:
        """What to know before trusting the model, such as a column that gives the outcome away."""
        return list(self._training["warnings"])

    @property
    def converged(self) -> bool:
        return bool(self._training["converged"])

    @property
    def stageWeights(self) -> list[float]:
        return list(self._training["stageWeights"])

    @property
    def columnUses(self) -> dict[str, str]:
        """How each column of the training table was used, in words."""
        return dict(self._description["columnUses"])

    @property
    def groupNames(self) -> list[str]:
        return list(self._training["learned"]["groups"])

    @property
    def learnedScales(self) -> Matrix:
        """Each group's prior standard deviation, at the first boundary and of each difference."""
        return learned_scales(self._training)

    def __repr__(self) -> str:
        return str(self._description["text"])


class Report:
    """A model's report, which a notebook shows in a frame of its own."""

    def __init__(self, page: str) -> None:
        self._page = page

    def _repr_html_(self) -> str:
        return (
            f'<iframe sandbox="allow-scripts" srcdoc="{html.escape(self._page)}" '
            'style="width: 100%; height: 720px; border: 0; background: white"></iframe>'
        )

    def __str__(self) -> str:
        """The same as a paragraph's output in Zeppelin."""
        return "%html " + self._repr_html_()


class FunnelModel(Stage["FunnelModel"], JavaModel, FunnelParams):
    """Scores rows that have the feature columns it was fitted on, one row for each row."""

    __module__ = "prestoml"
    _known: dict[str, Any] | None = None

    @property
    def _description(self) -> dict[str, Any]:
        if self._known is None:
            self._known = json.loads(ask(self))
        return self._known

    def _take_params(self) -> None:
        """A refresh inherits Params in the JVM, of which Python knows nothing yet."""
        self._set(**self._description["params"])

    @property
    def numClasses(self) -> int:
        return len(self.stageNames)

    @property
    def stageNames(self) -> list[str]:
        return list(self._description["stages"])

    @property
    def inputColumns(self) -> list[str]:
        """The columns that ``transform`` needs."""
        params = [self.offsetCol, self.currentStageCol]
        others = [self.getOrDefault(param) for param in params if self.isDefined(param)]
        return list(dict.fromkeys([*self._description["featureColumns"], *filter(None, others)]))

    @property
    def summary(self) -> FunnelSummary:
        """How the model was fitted. It is saved with the model."""
        return FunnelSummary(self._description)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        """A pandas DataFrame comes back as one, with plain columns and only the vectors named."""
        if not is_pandas(dataset):
            return super()._transform(dataset)
        vectors = ["rawPrediction", "probability", "reachProbability", "reachLow", "reachHigh"]
        unasked = {f"{own}Col": "" for own in vectors if not self.isSet(f"{own}Col")}
        plain = self.copy().setParams(flatOutput=True, **unasked)
        return with_outputs(dataset, plain.transform)

    def toJson(self) -> str:
        """The model as the JSON with which a Scorer scores raw records without Spark."""
        return ask(self, None)

    def toSql(self, dialect: str, table: str) -> str:
        """The model as one query of a table, for "duckdb", "postgres" or "spark"."""
        return sql_of(self, dialect, table)

    def toHtml(self, title: str) -> str:
        """The model's report, as one page that needs no network."""
        return ask(self, title)

    def report(self, title: str = "Funnel model") -> Report:
        """The same page for a notebook: end a cell with it in Jupyter, or print it in Zeppelin."""
        return Report(self.toHtml(title))

    def importance(self) -> DataFrame:
        """Each column's share of the variance in the log-odds of reaching each stage."""
        return table_of(self, "importance")

    def effects(self) -> DataFrame:
        """Each curve and level at each stage, with bands at ``intervalLevel``, or else 0.9."""
        return table_of(self, "effects")

    def changes(self) -> DataFrame:
        """For each column and stage, whether its effect differs from that at the stage before."""
        return table_of(self, "changes")

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self.summary))}</pre>"
