"""The fitted funnel model, and how it was fitted."""

from __future__ import annotations

import html
import json
from collections.abc import Sequence
from typing import Any

from pyspark.ml.linalg import Matrix
from pyspark.ml.wrapper import JavaModel
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from prestoml._description import learned_scales
from prestoml._funnel_params import FunnelParams
from prestoml._pandas import is_pandas, to_pandas, to_spark, with_outputs
from prestoml._requests import ask, call, sql_of, table_of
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


def _request(by: str | None, against: str | Sequence[str] | None) -> dict[str, Any]:
    rivals = [against] if isinstance(against, str) else [] if against is None else list(against)
    if not all(isinstance(name, str) for name in ["" if by is None else by, *rivals]):
        raise TypeError("by takes one column's name, and against one name or a list of them.")
    return {"by": by, "against": rivals}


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

    def toHtml(
        self,
        title: str,
        rows: DataFrame | None = None,
        by: str | None = None,
        against: str | Sequence[str] | None = None,
    ) -> str:
        """The model's report, as one page that needs no network.

        It tells of the drift of any ``rows``, and if they have an outcome, of their evaluation.
        """
        if rows is None:
            if by or against:
                raise ValueError("by and against need rows.")
            return ask(self, title)
        page = call(self, "toHtml", to_spark(rows), title=title, **_request(by, against))
        return str(page.collect()[0][0])

    def report(
        self,
        title: str = "Funnel model",
        rows: DataFrame | None = None,
        by: str | None = None,
        against: str | Sequence[str] | None = None,
    ) -> Report:
        """The same page for a notebook: end a cell with it in Jupyter, or print it in Zeppelin."""
        return Report(self.toHtml(title, rows, by, against))

    def evaluate(
        self, rows: DataFrame, by: str | None = None, against: str | Sequence[str] | None = None
    ) -> DataFrame:
        """The metrics on rows that have their outcome, for each segment, stage and set of scores.

        ``by`` is a column, or "day", "week" or "month". ``against`` names columns that hold other
        models' probabilities of the last stage. A pandas DataFrame gives one back.
        """
        return self._judge("evaluate", rows, **_request(by, against))

    def drift(self, rows: DataFrame) -> DataFrame:
        """How each of the model's columns differs from training. The rows need no outcome."""
        return self._judge("drift", rows)

    def _judge(self, method: str, rows: DataFrame, **arguments: Any) -> Any:
        found = call(self, method, to_spark(rows), **arguments)
        if is_remote():
            # Connect would do the work anew for each use of the result.
            found = found.sparkSession.createDataFrame(
                found.collect(), table_of(self, method).schema
            )
        return to_pandas(found) if is_pandas(rows) else found

    def setGroupCol(self, value: str) -> FunnelModel:
        """For ``evaluate`` and ``drift``; an empty name takes the rows for independent."""
        return self._set(groupCol=value)

    def setTimeCol(self, value: str) -> FunnelModel:
        """For ``evaluate`` by day, week or month. The scores keep to the time of training."""
        return self._set(timeCol=value)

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
