"""From the sum of the terms to probabilities."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from prestoml._scoring import terms
from prestoml._scoring.cells import quote
from prestoml._scoring.nodes import Sum
from prestoml._scoring.rows import Rows
from prestoml._scoring.sources import Floats

NODES, _WEIGHTS = hermegauss(7)
WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
# Log-odds are cut off here, so that no product of odds overflows.
FURTHEST = 300.0

_erfc = np.vectorize(math.erfc, otypes=[float])


def array(values: Any, *shape: int) -> Floats:
    own = np.array(values, float)
    if own.shape != shape or not np.isfinite(own).all():
        raise ValueError("its columns do not match its coefficients")
    return own


class Model:
    """A saved model of any version.

    ``graph`` gives each boundary's linear predictor and then, if the model is ``averaged``,
    the variance over which each chance is averaged.
    """

    def __init__(self, saved: dict[str, Any]) -> None:
        self.stages = [str(stage) for stage in saved["stages"]]
        self.count = len(self.stages) - 1
        self.link: str = saved.get("link", "logit")
        if self.link not in ("logit", "probit", "cloglog"):
            raise ValueError(f"the link {quote(self.link)} is unknown")
        self.keys = frozenset(saved.get("keys", []))
        self.averaged = "variances" in saved
        self.spread: dict[str, Any] | None = saved.get("spread")

        if "layout" not in saved and (self.spread or saved["formatVersion"] == 2):
            raise ValueError("it has no layout")
        size = len(saved["features"])
        if "layout" in saved:
            self.terms, offset = terms.of_layout(saved["layout"]), saved["layout"].get("offset")
        elif "encoding" in saved:
            self.terms = terms.of_encoding(saved["encoding"])
            offset = saved["encoding"].get("offset")
        else:
            self.terms = [terms.vector("features", size)]
            offset = (
                {"column": saved["offset"], "decimalComma": False} if "offset" in saved else None
            )
        self.offset_column: str | None = saved.get("offset")
        if self.offset_column != (offset and offset["column"]):
            raise ValueError("the offset does not match the columns")
        self.offset = terms.number(offset) if offset else None
        columns = [column for term in self.terms for column in term.columns]
        self.columns = list(dict.fromkeys(columns + ([offset["column"]] if offset else [])))

        parts = [saved, saved["variances"]] if self.averaged else [saved]
        ends = np.cumsum([0] + [term.size for term in self.terms])
        weights = np.vstack([array(own["coefficients"], self.count, ends[-1]) for own in parts]).T
        self.graph = Sum(
            np.concatenate([array(own["intercepts"], self.count) for own in parts]),
            [
                term.collapse(np.ascontiguousarray(weights[end - term.size : end]))
                for term, end in zip(self.terms, ends[1:], strict=True)
            ],
        )

    def _predictors(self, rows: Rows) -> tuple[Floats, Floats]:
        sums = rows[self.graph]
        x = sums[..., : self.count]
        if self.offset:
            if np.isnan(rows[self.offset]).any():
                raise ValueError(
                    f"Column {quote(self.offset_column)} is the offset, so it cannot be missing. "
                    "Give 0 for none."
                )
            x = x + rows.factor(rows[self.offset])
        if not np.isfinite(x).all():
            raise ValueError("A row's values are so large that its log-odds overflow.")
        return np.minimum(np.maximum(x, -FURTHEST), FURTHEST), sums[..., self.count :]

    def _odds_against(self, rows: Rows) -> tuple[Floats, Floats]:
        """Under the logit: at each node of the quadrature, and the nodes' weights."""
        x, variances = self._predictors(rows)
        if not self.averaged:
            return np.exp(-x)[..., None], np.ones(1)
        deviations = np.sqrt(np.maximum(variances, 0))
        return np.exp(deviations[..., None] * NODES - x[..., None]), WEIGHTS

    def reach(self, rows: Rows) -> Floats:
        """The chance of reaching each stage after the first, in falling order."""
        if self.link == "logit":
            odds, weights = self._odds_against(rows)
            chances = np.minimum(1 / (1 + odds) @ weights, 1)
        elif self.link == "probit":
            chances = _erfc(-self._predictors(rows)[0] / math.sqrt(2)) / 2
        else:
            chances = -np.expm1(-np.exp(self._predictors(rows)[0]))
        return np.sort(chances)[..., ::-1]

    def log_odds(self, rows: Rows) -> Floats:
        """Those of ``reach``, under the logit, with all their digits near certainty too."""
        odds, weights = self._odds_against(rows)
        passing, failing = 1 / (1 + odds) @ weights, odds / (1 + odds) @ weights
        return np.sort(np.log(passing / failing))[..., ::-1]
