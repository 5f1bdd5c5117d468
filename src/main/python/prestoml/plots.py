"""Plots, from the 'plot' extra. Each draws on ``ax``, or on new axes, and returns them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from prestoml._drawing import axes_of, literal, with_legend
from prestoml._funnel_plots import changes, effect, explanation, importance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pyspark.sql import DataFrame

    from prestoml._model import PrestoModel

__all__ = [
    "calibration",
    "changes",
    "effect",
    "effects",
    "explanation",
    "importance",
    "path",
    "tuning_curve",
]

_SCALES = {"logit": "log-odds", "probit": "z-score", "cloglog": "log hazard"}


def effects(model: PrestoModel, features: int = 8, ax: Axes | None = None) -> Axes:
    """The weightiest features across the boundaries. A flat line is proportional odds."""
    axes = axes_of(ax)
    stages = [literal(stage) for stage in model.stageNames[1:]]
    coefficients = model.coefficientMatrix.toArray()
    for j, name, deviation in _weightiest(model, features):
        axes.plot(stages, coefficients[:, j] * deviation, marker="o", label=name)
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set(xlabel="stage reached", ylabel=_scale(model))
    return with_legend(axes)


def tuning_curve(model: PrestoModel, ax: Axes | None = None) -> Axes:
    """The held-out score along the grid."""
    curve = model.summary.tuningTable()
    axes = _along_the_grid(model, ax)
    axes.plot(curve["regParam"], curve[model.summary.tuningMetric], marker=".")
    axes.set(ylabel=f"held-out {model.summary.tuningMetric}")
    return axes


def path(
    model: PrestoModel, boundary: int | None = None, features: int = 8, ax: Axes | None = None
) -> Axes:
    """The weightiest features along the grid, at a boundary from 1 to K-1; the last by default."""
    stage = model.numClasses - 1 if boundary is None else boundary
    if not 1 <= stage < model.numClasses:
        raise ValueError(f"boundary is {stage}, but must be from 1 to {model.numClasses - 1}.")
    summary = model.summary
    grid = summary.tuningTable()["regParam"]
    shown = _weightiest(model, features)
    columns = [j for j, _, _ in shown]
    points = [summary.pathCoefficients(i).toArray()[stage - 1, columns] for i in range(len(grid))]
    axes = _along_the_grid(model, ax)
    for i, (_, name, deviation) in enumerate(shown):
        axes.plot(grid, [point[i] * deviation for point in points], label=name)
    axes.set(
        title=f"reached {literal(model.stageNames[stage])}",
        ylabel=_scale(model),
    )
    return with_legend(axes)


def calibration(bins: DataFrame, ax: Axes | None = None) -> Axes:
    """Observed against predicted rates, from ``FunnelEvaluator.calibration``."""
    rows = bins.collect()
    axes = axes_of(ax)
    axes.axline((0, 0), slope=1, color="grey", linestyle="--")
    axes.plot([row["predicted"] for row in rows], [row["observed"] for row in rows], "o")
    axes.set(xlabel="predicted rate", ylabel="observed rate")
    return axes


def _scale(model: PrestoModel) -> str:
    return f"{_SCALES[model.getLink()]} for one standard deviation"


def _along_the_grid(model: PrestoModel, ax: Axes | None) -> Axes:
    axes = axes_of(ax)
    axes.axvline(model.summary.regParam, color="grey", linestyle="--")
    axes.set(xscale="log", xlabel="regParam (dashed: chosen)")
    return axes


def _weightiest(model: PrestoModel, count: int) -> list[tuple[int, str, float]]:
    """The index, label and deviation of the features with the largest standardised coefficients."""
    deviations = model.summary.featureDeviations.toArray()
    weights = abs(model.coefficientMatrix.toArray()).max(axis=0) * deviations
    names = model.featureNames
    return [
        (j, literal(names[j]), deviations[j])
        for j in (-weights).argsort()[:count]
        if weights[j] > 0
    ]
