"""The features of a saved amount, at the values between which they are all straight."""

from __future__ import annotations

from typing import Any

import numpy as np

from prestoml._scoring.sources import Floats

_DEPTH = 5
_STEPS = 2**_DEPTH


def _line(saved: dict[str, float], x: Floats) -> Floats:
    if saved["low"] == saved["high"]:
        return np.where(x <= saved["low"], saved["atLow"], saved["atHigh"])
    return np.interp(x, [saved["low"], saved["high"]], [saved["atLow"], saved["atHigh"]])


def bends(amount: dict[str, Any]) -> Floats:
    """The knots, the ends of all lines, and wherever the rank crosses a multiple of 1/32."""
    curve = amount["curve"]
    knots, ranks = np.array(curve["knots"], float), np.array(curve["ranks"], float)
    if not (np.diff(knots) > 0).all():
        raise ValueError("a curve's table is out of order")
    ends = [
        line[end] for line in [curve["line"], *amount.get("ramps", [])] for end in ("low", "high")
    ]
    crossings = np.interp(np.arange(_STEPS + 1) / _STEPS, ranks, knots)
    return np.unique(np.concatenate([knots, ends, crossings]))


def _shape(curve: dict[str, Any], rising: bool, x: Floats) -> list[Floats]:
    knots = curve["knots"]
    if len(knots) <= 2:
        return [_line(curve["line"], x)][: len(knots) - 1]
    rank = np.interp(x, knots, curve["ranks"])
    lines = [_line(curve["line"], x), np.interp(x, knots, curve["scores"])]
    if rising:
        steps = [np.clip(rank * _STEPS - i, 0, 1) - (2 * i < _STEPS) for i in range(_STEPS)]
        return lines + [step / 2 for step in steps]
    return lines + [
        0.5 ** (depth / 2) * np.maximum(0, 1 - np.abs(2 * (rank * 2**depth - hat) - 1))
        for depth in range(_DEPTH)
        for hat in range(2**depth)
    ]


def features(amount: dict[str, Any], x: Floats) -> Floats:
    """A row for each value, which is NaN if it is missing."""
    missing = np.isnan(x)
    filled = np.where(missing, amount["fill"], x)
    columns = [
        *_shape(amount["curve"], bool(amount.get("sign")), filled),
        *([missing] if amount["flagsMissing"] else []),
        *(np.where(missing, 0, _line(ramp, filled)) for ramp in amount.get("ramps", [])),
    ]
    return np.array(columns, float).reshape(len(columns), len(x)).T
