"""What all plots share."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from prestoml._extras import extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def axes_of(ax: Axes | None) -> Axes:
    return ax or cast("Axes", extra("matplotlib.pyplot", "plot").subplots(layout="constrained")[1])


def with_legend(axes: Axes) -> Axes:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return axes


def literal(name: str) -> str:
    """matplotlib reads text between dollars as a formula, and hides labels that start with _."""
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")
