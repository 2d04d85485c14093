"""Draw a causal graph, with causes above their effects."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import path as curves
from matplotlib.axes import Axes
from matplotlib.bezier import BezierSegment
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.patheffects import withStroke
from scipy.spatial.distance import cdist

from skewd.arrays import FloatArray
from skewd.graphs.finding import Edge, GraphFinding
from skewd.present.canvas import BLUE, GREEN, GREY, LITERAL, ORANGE, PINK, finish, new_figure, text_width
from skewd.present.graph_layout import lay_out
from skewd.present.graph_record import drawn_edges
from skewd.present.graph_summary import graph_headline
from skewd.present.text import distinct_labels, in_two_lines

# Lengths are in inches, and sizes of type in points, before the drawing is scaled to fit.
_SCREEN = np.array([14.0, 7.5])  # what the drawing may fill
_LEAST_SCALE = 0.65  # below it, the figure outgrows the screen instead
_LARGEST_SIDE = 60.0
_LEAST_WIDTH = 6.0  # for the title and the legend
_TITLE_AND_LEGEND = 0.8
_MARGIN = 0.15
_PADDING = np.array([0.2, 0.12])  # what a box adds to its text
_NAME_SIZE, _NOTE_SIZE = 11.0, 8.0
_NAME_LINE, _NOTE_LINE = 0.18, 0.14
_LABEL_LENGTH, _LINE_LENGTH = 44, 20  # in characters
_DASHES = np.array([4.0, 3.0])  # in points
_SOLID = {"dash_offset": 0, "dash_list": None}
_STEPS = np.linspace(0, 1, 18)  # across a gap between layers
_LAG_ROOM = 0.25


class _Look(NamedTuple):
    colour: str
    label: str


_PLAIN = _Look("#333333", "")
_INFLUENCES: dict[str | None, _Look] = {
    "raises": _Look(BLUE, "raises"),
    "lowers": _Look(ORANGE, "lowers"),
    "bends": _Look(GREEN, "bends"),
    "spread": _Look(PINK, "spread only"),
    "shifts": _Look(GREY, "shifts"),
}


class _Box(NamedTuple):
    name: str
    note: str

    @property
    def size(self) -> FloatArray:
        width = max(text_width(self.name, _NAME_SIZE), text_width(self.note, _NOTE_SIZE))
        height = _NAME_LINE * (self.name.count("\n") + 1) + _NOTE_LINE * bool(self.note)
        return _PADDING + np.array([width, height])


def plot_graph(result: GraphFinding, path: str | Path | None = None) -> Figure:
    """Draw the graph in layers. An edge's colour gives its influence, and its width its strength."""
    names = result.nodes
    boxes = [
        _Box(in_two_lines(label, _LINE_LENGTH), _own_past(name, result.edges))
        for name, label in zip(names, distinct_labels(names, _LABEL_LENGTH), strict=True)
    ]
    # Those within a row come first, so that they all point down.
    edges = sorted(
        (edge for edge in drawn_edges(result) if edge.cause != edge.effect), key=lambda edge: edge.lag
    )
    links = [(names.index(edge.cause), names.index(edge.effect)) for edge in edges]
    centres, sizes, routes = lay_out(np.array([box.size for box in boxes]), links, _SCREEN[1] - 2 * _MARGIN)

    drawn = np.vstack([centres - sizes / 2, centres + sizes / 2, *routes])
    extent = np.ptp(drawn, axis=0) + 2 * _MARGIN
    scale = min(np.clip((_SCREEN / extent).min(), _LEAST_SCALE, 1.0), _LARGEST_SIDE / extent.max())
    extent[0] = max(extent[0], _LEAST_WIDTH / scale)
    low = (drawn.min(axis=0) + drawn.max(axis=0) - extent) / 2
    width, height = scale * extent
    figure = new_figure(width, height + _TITLE_AND_LEGEND, path)
    axes = figure.subplots()
    axes.set(xlim=(low[0], low[0] + extent[0]), ylim=(low[1], low[1] + extent[1]))
    axes.set_axis_off()
    for box, centre, size in zip(boxes, centres, sizes, strict=True):
        _draw_box(axes, box, centre, size, scale)
    for edge, route in zip(edges, routes, strict=True):
        _draw_edge(axes, edge, route, scale)
    _write_lags(axes, edges, routes, scale)
    figure.suptitle(graph_headline(result), fontweight="bold")
    _add_legend(figure, edges)
    return finish(figure, path)


def _own_past(name: str, edges: Sequence[Edge]) -> str:
    lags = sorted(edge.lag for edge in edges if edge.cause == edge.effect == name)
    return f"own past: lag {', '.join(map(str, lags))}" if lags else ""


def _draw_box(axes: Axes, box: _Box, centre: FloatArray, size: FloatArray, scale: float) -> None:
    x, y = centre
    left, bottom = centre - size / 2
    width, height = size
    style = "round,pad=0,rounding_size=0.05"
    axes.add_patch(FancyBboxPatch((left, bottom), width, height, style, facecolor="#e8f1f8", edgecolor=BLUE))
    centred = {"ha": "center", "va": "center", **LITERAL}
    axes.text(x, y + _NOTE_LINE / 2 * bool(box.note), box.name, size=scale * _NAME_SIZE, **centred)
    if box.note:
        below = bottom + (_PADDING[1] + _NOTE_LINE) / 2
        axes.text(x, below, box.note, size=scale * _NOTE_SIZE, color=GREY, **centred)


def _draw_edge(axes: Axes, edge: Edge, route: FloatArray, scale: float) -> None:
    width = scale * (1.2 + 1.8 * min(edge.strength or 0.0, 1.0))
    arrow = FancyArrowPatch(
        path=_curve(route),
        arrowstyle="-|>" if edge.settled else "-",
        linestyle="-" if edge.settled else (0, tuple(scale * _DASHES / width)),
        capstyle="butt",
        linewidth=width,
        mutation_scale=13 * scale,
        color=_colour(edge),
        path_effects=[withStroke(linewidth=width + 2 * scale, foreground="white", dashes=_SOLID)],
        zorder=3 if edge.settled else 2,
    )
    axes.add_artist(arrow).set_in_layout(False)


def _curve(route: FloatArray) -> curves.Path:
    """Go straight through each layer, and in an S across each gap."""
    vertices = [point for start, end in route.reshape(-1, 2, 2) for point in _across_gap(start, end)]
    codes = [curves.Path.LINETO, *[curves.Path.CURVE4] * 3] * (len(route) // 2)
    return curves.Path(vertices, [curves.Path.MOVETO, *codes[1:]])


def _across_gap(start: FloatArray, end: FloatArray) -> FloatArray:
    """Return the control points of a cubic Bézier curve."""
    lead = (end - start) * (0.0, 0.5)
    return np.array([start, start + lead, end - lead, end])


def _write_lags(axes: Axes, edges: Sequence[Edge], routes: Sequence[FloatArray], scale: float) -> None:
    """Write each lag on its line, where that is clear of the other lines and lags."""
    lines = [_points_along(route) for route in routes]
    taken: list[FloatArray] = []
    for index, edge in enumerate(edges):
        if not edge.lag:
            continue
        places = lines[index][len(_STEPS) // 3 : -len(_STEPS) // 3]  # not at its ends
        others = np.vstack([np.empty((0, 2)), *lines[:index], *lines[index + 1 :]])
        from_lines = cdist(places, others).min(axis=1, initial=_LAG_ROOM / 2)
        from_lags = cdist(places, np.reshape(taken, (-1, 2))).min(axis=1, initial=_LAG_ROOM)
        x, y = place = places[(from_lines + from_lags).argmax()]
        taken.append(place)
        badge = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "edgecolor": _colour(edge)}
        axes.text(
            x, y, str(edge.lag), size=scale * _NOTE_SIZE, ha="center", va="center", bbox=badge, zorder=4
        )


def _points_along(route: FloatArray) -> FloatArray:
    return np.vstack([BezierSegment(_across_gap(*ends))(_STEPS) for ends in route.reshape(-1, 2, 2)])


def _colour(edge: Edge) -> str:
    return _INFLUENCES.get(edge.influence, _PLAIN).colour


def _add_legend(figure: Figure, edges: Sequence[Edge]) -> None:
    present = {edge.influence for edge in edges}
    lines = [
        Line2D([], [], color=look.colour, label=look.label)
        for key, look in _INFLUENCES.items()
        if key in present
    ]
    if unsettled := sum(not edge.settled for edge in edges):
        text = f"direction unsettled ({unsettled} of {len(edges)})"
        lines.append(Line2D([], [], color=_PLAIN.colour, linestyle="--", label=text))
    if any(edge.lag for edge in edges):
        text = "lag, in steps"
        lines.append(Line2D([], [], color=_PLAIN.colour, marker="o", markersize=9, mfc="white", label=text))
    if lines:
        figure.legend(
            handles=lines,
            loc="outside lower center",
            ncols=4 if len(lines) == 4 else 3,
            frameon=False,
            fontsize="small",
        )
