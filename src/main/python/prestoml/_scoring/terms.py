"""Reads the terms of a saved layout or encoding. docs/reference/formats.md describes both."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from prestoml._scoring import curves, time_numbers
from prestoml._scoring.amounts import Days, Elapsed, Entry, Number, Piece, Vector
from prestoml._scoring.levels import Bucket, Category, Cross, Day, LevelIndex, numbered
from prestoml._scoring.moments import session_zone
from prestoml._scoring.nodes import Bag, Dot, Lookup, Node, PiecewiseLinear, Product, Sum
from prestoml._scoring.rows import Variable
from prestoml._scoring.sources import (
    Floats,
    LevelSource,
    NumberSource,
    TimeSource,
    TokenSource,
    VectorSource,
)

Saved = dict[str, Any]


@dataclass
class Term:
    """``collapse`` takes a row of weights for each feature, and gives their weighted sum.

    ``squares`` is the same for the features' squares, where they are too many to list.
    """

    columns: list[str]
    size: int
    collapse: Callable[[Floats], Node]
    squares: Callable[[Floats], Node] | None = None
    category: Category | None = None


def _one_of(value: str, *known: str) -> str:
    if value not in known:
        raise ValueError(f"{value!r} is unknown")
    return value


def _with_zeros(weights: Floats) -> Floats:
    return np.vstack([weights, np.zeros(weights.shape[1])])


def _times(column: str, saved: Saved, exact: bool = False) -> TimeSource:
    order = _one_of(saved["order"], "UNKNOWN", "DAY_FIRST", "MONTH_FIRST", "YEAR_FIRST")
    numbers = _one_of(saved["numbers"], *time_numbers.KINDS)
    return TimeSource(column, order, numbers, session_zone(saved["zone"]), exact)


def _level_source(saved: Saved) -> LevelSource:
    return LevelSource(saved["column"], saved.get("literal", False), saved.get("ignoreCase", False))


def number(saved: Saved) -> Number | Entry:
    if size := saved.get("vectorSize"):
        return Entry(
            Vector(VectorSource(saved["column"], size, False)), range(size)[saved["entry"]]
        )
    return Number(NumberSource(saved["column"], saved["decimalComma"]))


def _amount(saved: Saved) -> Term:
    variable: Variable
    if "between" in saved:
        times = [saved["between"]["from"], saved["between"]["to"]]
        days = [Days(_times(own["column"], own["times"], not own["wholeDays"])) for own in times]
        variable, columns = Elapsed(*days), [own["column"] for own in times]
    else:
        variable, columns = number(saved["source"]), [saved["source"]["column"]]
    bends = curves.bends(saved)
    piece = Piece(variable, bends)
    features = curves.features(saved, np.concatenate([bends[:1], bends, [np.nan]]))

    def collapse(weights: Floats) -> Node:
        values = features @ weights
        slopes = np.zeros_like(values)
        slopes[1:-2] = np.diff(values[1:-1], axis=0) / np.diff(bends)[:, None]
        return PiecewiseLinear(piece, values, slopes)

    return Term(columns, features.shape[1], collapse)


def _linear(saved: Saved, slope: float, if_missing: float) -> Term:
    piece = Piece(number(saved), np.empty(0))
    return Term(
        [saved["column"]],
        1,
        lambda weights: PiecewiseLinear(
            piece, np.outer([0, if_missing], weights), np.outer([slope, 0], weights)
        ),
    )


def _category(source: Saved, levels: list[str], pooled: bool, baseline: str | None = None) -> Term:
    index = LevelIndex(levels if baseline is None else [*levels, baseline])
    if "part" in source:
        times = _times(source["column"], source["times"])
        own = Category(times, _one_of(source["part"], "WEEKDAY", "HOUR"), index, levels)
    else:
        own = Category(_level_source(source), None, index, levels)
    return Term(
        [source["column"]],
        len(levels) + pooled,
        lambda weights: Lookup(own, weights if pooled else _with_zeros(weights)),
        category=own,
    )


def _bag(saved: Saved) -> Term:
    unit = _one_of(saved["unit"], "TAGS", "WORDS", "CELL")
    source = TokenSource(saved["column"], unit, saved["separator"])
    positions = numbered(saved["tokens"])

    def collapse(weights: Floats) -> Bag:
        return Bag(source, positions, _with_zeros(weights))

    return Term(
        [source.column], len(positions), collapse, lambda own: replace(collapse(own), power=2)
    )


def vector(column: str, size: int) -> Term:
    own = Vector(VectorSource(column, size, True))
    return Term(
        [column], size, lambda weights: Dot(own, weights), lambda weights: Dot(own, weights, 2)
    )


def _time(saved: Saved) -> Term:
    source = _times(saved["source"]["column"], saved["source"]["times"])
    days = [dt.date.fromisoformat(day) for day in saved["days"]]
    if days != sorted(set(days)):
        raise ValueError("its days are out of order")
    day = Day(source, days, saved["observed"])
    return Term([source.column], len(days) + 1, lambda weights: Lookup(day, weights))


def _factor(saved: Saved, terms: list[Term]) -> Node:
    """A few of one term's features, each less its centre."""
    starts = [0, *accumulate(term.size for term in terms)]
    at = int(np.searchsorted(starts, saved["features"][0], side="right")) - 1
    chosen = np.arange(starts[at], starts[at + 1])[:, None] == saved["features"]
    if chosen.sum() != len(saved["centres"]):
        raise ValueError("a pair is of features that do not exist")
    return Sum(-np.array(saved["centres"], float), [terms[at].collapse(chosen.astype(float))])


def _pair(saved: Saved, terms: list[Term]) -> Term:
    left, right = _factor(saved["first"], terms), _factor(saved["second"], terms)
    size = len(saved["first"]["features"]) * len(saved["second"]["features"])
    return Term([], size, lambda weights: Product(left, right, weights))


def _cross(saved: Saved, terms: list[Term]) -> Term:
    first, second = terms[saved["first"]].category, terms[saved["second"]].category
    if first is None or second is None:
        raise ValueError("a cross is not of categories")
    cross = Cross(first, second, saved["levels"])
    return Term([], cross.other, lambda weights: Lookup(cross, _with_zeros(weights)))


def of_layout(layout: Saved) -> list[Term]:
    """Those of a FunnelModel."""
    single = [
        *map(_amount, layout["amounts"]),
        *(
            _category(own.get("source", {"column": own["name"]}), own["levels"], own["pooled"])
            for own in layout["categories"]
        ),
        *map(_bag, layout.get("bags", [])),
        *(vector(own["name"], own["size"]) for own in layout["vectors"]),
        *([_time(layout["time"])] if "time" in layout else []),
    ]
    pairs = [_pair(own, single) for own in layout["pairs"]]
    return single + pairs + [_cross(own, single) for own in layout.get("crosses", [])]


def _hashed(sources: list[Saved], count: int) -> Term:
    buckets = [
        Bucket(_level_source(own), f"prestoml_hashed_{i}=", count) for i, own in enumerate(sources)
    ]
    return Term(
        [own["column"] for own in sources],
        count,
        lambda weights: Sum(np.zeros(weights.shape[1]), [Lookup(own, weights) for own in buckets]),
    )


def of_encoding(encoding: Saved) -> list[Term]:
    """Those of a model from ``prestoml fit``."""
    sources = {own["column"]: own for own in encoding.get("sources", [])}

    def source(column: str) -> Saved:
        return sources.get(column, {"column": column})

    hashed = [source(column) for column in encoding["hashed"]]
    return [
        *(_linear(own, 1, own["fill"]) for own in encoding["numbers"]),
        *(_linear(own, 0, 1) for own in encoding["numbers"] if own["flagsMissing"]),
        *(
            _category(source(own["column"]), own["levels"], False, own.get("baseline"))
            for own in encoding["categories"]
        ),
        *([_hashed(hashed, encoding["buckets"])] if hashed else []),
    ]
