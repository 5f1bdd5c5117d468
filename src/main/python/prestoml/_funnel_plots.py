"""Plots of a funnel model's explanations."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from pyspark.sql.functions import col

from prestoml._drawing import axes_of, literal, with_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pyspark.sql import Row

    from prestoml._funnel_model import FunnelModel


def importance(model: FunnelModel, columns: int = 10, ax: Axes | None = None) -> Axes:
    """The shares of the columns that matter most for the last stage, at each stage."""
    stages = model.stageNames[1:]
    shares = {(row["column"], row["stage"]): row["share"] for row in model.importance().collect()}
    names = [name for name, stage in shares if stage == stages[-1]][:columns]
    axes = axes_of(ax)
    height = 0.8 / len(stages)
    for k, stage in enumerate(stages):
        places = [i + (k + 0.5) * height - 0.4 for i in range(len(names))]
        axes.barh(places, [shares[name, stage] for name in names], height, label=literal(stage))
    _name_rows(axes, names, "share of the variance in log-odds")
    return with_legend(axes)


def effect(model: FunnelModel, column: str, levels: int = 15, ax: Axes | None = None) -> Axes:
    """One amount's curve, or a category's commonest levels, at each stage and with bands."""
    rows = model.effects().filter(col("column") == column).collect()
    if not rows:
        raise ValueError(f"The model has no column '{column}'. It has {model.inputColumns}.")
    curve = any(row["value"] is not None for row in rows)
    stages = model.stageNames[1:]
    axes = axes_of(ax)
    for k, stage in enumerate(stages):
        own = [row for row in rows if row["stage"] == stage]
        if curve:
            own = [row for row in own if row["value"] is not None]
            values = [row["value"] for row in own]
            axes.plot(values, _odds(own, "logOdds"), label=literal(stage))
            axes.fill_between(values, _odds(own, "low"), _odds(own, "high"), alpha=0.2)
        else:
            own = sorted(own, key=lambda row: -(row["share"] or 0))[:levels]
            places = [i + 0.6 * ((k + 0.5) / len(stages) - 0.5) for i in range(len(own))]
            axes.plot(_odds(own, "logOdds"), places, "o", color=f"C{k}", label=literal(stage))
            axes.hlines(places, _odds(own, "low"), _odds(own, "high"), color=f"C{k}")
    if curve:
        axes.axhline(1, color="grey", linewidth=0.8)
        axes.set(xlabel=literal(column), ylabel="odds against the average")
    else:
        axes.axvline(1, color="grey", linewidth=0.8)
        _name_rows(axes, [row["level"] for row in own], "odds against the average")
        axes.set(title=literal(column))
    return with_legend(axes)


def changes(model: FunnelModel, count: int = 10, ax: Axes | None = None) -> Axes:
    """The largest changes between stages. Those that noise could explain are grey."""
    rows = sorted(model.changes().collect(), key=lambda row: (not row["changed"], -row["size"]))
    rows = rows[:count]
    axes = axes_of(ax)
    colours = ["C0" if row["changed"] else "lightgrey" for row in rows]
    axes.barh(range(len(rows)), [row["size"] for row in rows], color=colours)
    names = [f"{row['column']}: {row['previousStage']} to {row['stage']}" for row in rows]
    _name_rows(axes, names, "typical change in log-odds (grey: may be noise)")
    return axes


def explanation(
    parts: list[Row], stage: str | None = None, columns: int = 10, ax: Axes | None = None
) -> Axes:
    """One row's cell of ``explanationCol``, for a stage; the last by default."""
    chosen = parts[-1]["stage"] if stage is None else stage
    own = [part for part in parts if part["stage"] == chosen]
    if not own:
        raise ValueError(f"'{stage}' is not a stage after the first.")
    largest = sorted(own[1:], key=lambda part: -abs(part["logOdds"]))
    bars = [(part["column"], part["logOdds"]) for part in largest[:columns] if part["logOdds"]]
    if largest[columns:]:
        bars.append(("(all others)", sum(part["logOdds"] for part in largest[columns:])))
    axes = axes_of(ax)
    colours = ["C0" if value > 0 else "C1" for _, value in bars]
    axes.barh(range(len(bars)), [value for _, value in bars], color=colours)
    chance = 0.5 * (1 + math.tanh(sum(part["logOdds"] for part in own) / 2))
    _name_rows(axes, [name for name, _ in bars], "log-odds against the average row")
    axes.set(title=f"{literal(chosen)}: {100 * chance:.3g}%")
    return axes


def _odds(rows: list[Row], field: str) -> list[float]:
    """A model from before format 3 has no bands."""
    return [math.exp(row["logOdds"] if row[field] is None else row[field]) for row in rows]


def _name_rows(axes: Axes, names: list[str], xlabel: str) -> None:
    axes.set_yticks(range(len(names)), [literal(name) for name in names])
    axes.set(xlabel=xlabel, ylim=(max(1, len(names)) - 0.5, -0.5))
