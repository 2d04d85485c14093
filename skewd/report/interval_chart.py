"""Several methods side by side, each value with its 95 % interval."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from skewd.report.drawing import mark_if_empty
from skewd.report.uncertainty import Interval

_GROUP_WIDTH = 0.6  # of the methods at one tick, as a share of the distance between ticks
_JOINED_WIDTH = 0.24


class Look(NamedTuple):
    colour: str
    marker: str = "o"


def draw_intervals(
    axes: Axes,
    ticks: Sequence[str],
    values: Mapping[str, Sequence[Interval | None]],
    looks: Mapping[str, Look],
    joined: bool = False,
) -> None:
    """Draw each method's value at each tick, if it has one. ``joined`` adds a line through a method's values."""
    width = _JOINED_WIDTH if joined else _GROUP_WIDTH
    offsets = width * ((np.arange(len(values)) + 0.5) / len(values) - 0.5)
    for offset, (name, intervals) in zip(offsets, values.items(), strict=True):
        known = {place + offset: found for place, found in enumerate(intervals) if found}
        if known:
            colour, marker = looks[name]
            lows = [found.low for found in known.values()]
            highs = [found.high for found in known.values()]
            axes.vlines(list(known), lows, highs, color=colour, linewidth=0.9, alpha=0.6)
            heights = [found.value for found in known.values()]
            linestyle = "-" if joined else "none"
            axes.plot(list(known), heights, color=colour, marker=marker, markersize=4.5, linestyle=linestyle)
    axes.set_xticks(range(len(ticks)), ticks)
    axes.set_xlim(-0.5, max(len(ticks), 1) - 0.5)
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.6)
    axes.set_axisbelow(True)
    mark_if_empty(axes)


def add_legend(figure: Figure, looks: Mapping[str, Look]) -> None:
    keys = [
        Line2D([], [], color=look.colour, marker=look.marker, linestyle="none", label=name)
        for name, look in looks.items()
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
