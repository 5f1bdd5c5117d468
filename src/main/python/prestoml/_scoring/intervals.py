"""Intervals for the reach probabilities, as Java's Intervals and PredictiveVariance have them."""

from __future__ import annotations

from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np

from prestoml._scoring.model import FURTHEST, Model, array
from prestoml._scoring.nodes import Sum
from prestoml._scoring.rows import Rows
from prestoml._scoring.sources import Floats
from prestoml._scoring.terms import Term


def _sigmoid(x: Floats) -> Floats:
    return 1 / (1 + np.exp(np.minimum(-x, FURTHEST)))


def _symmetric(squares: Floats, size: int) -> Floats:
    """From a diagonal, or a lower triangle."""
    if len(squares) == size:
        return np.diag(squares)
    matrix = np.zeros((size, size))
    lower = np.tril_indices(size)
    matrix[lower] = matrix.T[lower] = squares
    return matrix


def _quadratic(term: Term, saved: dict[str, Any], count: int) -> Callable[[Rows], Floats]:
    """What one term adds to the variance at each boundary."""
    constants = array(saved["constants"], count)
    lines = array(saved["lines"], count, term.size).T
    if "squares" not in saved:
        # At most one feature is set.
        unseen = array(saved["unseen"], count)
        return Sum(constants + unseen, [term.collapse(lines - unseen)]).of
    if term.squares:
        squares = array(saved["squares"], count, term.size).T
        return Sum(constants, [term.collapse(lines), term.squares(squares)]).of
    features = term.collapse(np.eye(term.size))
    matrices = [_symmetric(np.array(own, float), term.size) for own in saved["squares"]]

    def variance(rows: Rows) -> Floats:
        own = features.of(rows)
        forms = [(own @ matrix * own).sum(axis=-1) for matrix in matrices]
        return constants + own @ lines + np.stack(forms, axis=-1)

    return variance


class Intervals:
    def __init__(self, model: Model, spread: dict[str, Any], level: float) -> None:
        self._model = model
        self._deviations = NormalDist().inv_cdf((1 + level) / 2)
        self._base = array(spread["base"], model.count)
        self._unexplained = array(spread["unexplained"], model.count)
        self._terms = [
            _quadratic(term, part, model.count)
            for term, part in zip(model.terms, spread["parts"], strict=True)
        ]

    def of(self, rows: Rows) -> Floats:
        """The lower and the upper end at each boundary in turn."""
        log_odds = self._model.log_odds(rows)
        variances = sum((np.maximum(0, term(rows)) for term in self._terms), self._base)
        # The mean of a rare and unsure chance lies above its median.
        above = variances if self._model.averaged else self._unexplained
        median = log_odds + (_sigmoid(log_odds) - 0.5) * above
        margin = self._deviations * np.sqrt(variances)
        ends = np.minimum(log_odds, median - margin), np.maximum(log_odds, median + margin)
        falling = np.stack([_sigmoid(np.sort(end)[..., ::-1]) for end in ends], axis=-1)
        return falling.reshape(*falling.shape[:-2], -1)
