"""Draw a causal graph, with causes above their effects."""

from pathlib import Path
from typing import NamedTuple

import igraph
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from skewd.arrays import Adjacency, FloatArray
from skewd.graphs.finding import Edge, GraphFinding
from skewd.present.canvas import BLUE, GREY, LITERAL, ORANGE, finish, label, new_figure
from skewd.present.graph_summary import graph_headline

_STEP = np.array([1.9, 1.25])  # inches between neighbours, and between layers
_NODE = np.array([0.8, 0.35])  # the half-width and half-height, in inches, that an arrow keeps clear of
_BENDS = (0.0, 0.15, -0.15, 0.3, -0.3, 0.45, -0.45, 0.6, -0.6)
_BOX = {"boxstyle": "round,pad=0.45", "facecolor": "#e8f1f8", "edgecolor": BLUE}
_TITLE_AND_LEGEND = 0.8  # inches


class _Look(NamedTuple):
    colour: str
    label: str


_PLAIN = _Look("#333333", "")
_INFLUENCES: dict[str | None, _Look] = {
    "raises": _Look(BLUE, "raises"),
    "lowers": _Look(ORANGE, "lowers"),
    "bends": _Look("#009e73", "bends"),
    "spread": _Look("#cc79a7", "spread only"),
    "shifts": _Look(GREY, "shifts"),
}


def plot_graph(result: GraphFinding, path: str | Path | None = None) -> Figure:
    """Draw the DAG in layers. An edge's colour gives its influence, and its width its strength."""
    shown = [j for j, name in enumerate(result.names) if name not in result.left_out]
    names = [result.names[j] for j in shown]
    places = _layout(result.adjacency[np.ix_(shown, shown)])
    ends = {edge: (names.index(edge.cause), names.index(edge.effect)) for edge in result.edges}
    arcs = {edge: _arc(places, *ends[edge]) for edge in result.edges}
    drawn = np.vstack([places, *(points for _, points in arcs.values())])
    margin = np.maximum((1.0, 0.5), (np.array([4.0, 0.0]) - np.ptp(drawn, axis=0)) / 2)
    low = drawn.min(axis=0) - margin
    high = drawn.max(axis=0) + margin

    width, height = high - low
    figure = new_figure(width, height + _TITLE_AND_LEGEND, path)
    axes = figure.subplots()
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    nodes = [
        axes.text(x, y, label(name, 16, 3), ha="center", va="center", bbox=_BOX, **LITERAL)
        for (x, y), name in zip(places, names, strict=True)
    ]
    for edge, (bend, _) in arcs.items():
        i, j = ends[edge]
        arrow = FancyArrowPatch(
            tuple(places[i]),
            tuple(places[j]),
            patchA=nodes[i].get_bbox_patch(),
            patchB=nodes[j].get_bbox_patch(),
            connectionstyle=f"arc3,rad={bend}",
            arrowstyle="-|>" if edge.settled else "-",
            linestyle="-" if edge.settled else "--",
            linewidth=1 + 2 * min(edge.strength or 0.0, 1.0),
            mutation_scale=16,
            color=_INFLUENCES.get(edge.influence, _PLAIN).colour,
            zorder=4,  # after the boxes, whose outlines are known only once they are drawn
        )
        axes.add_artist(arrow).set_in_layout(False)
    figure.suptitle(graph_headline(result), fontweight="bold")
    _add_legend(figure, result.edges)
    return finish(figure, path)


def _add_legend(figure: Figure, edges: tuple[Edge, ...]) -> None:
    present = {edge.influence for edge in edges}
    lines = [
        Line2D([], [], color=look.colour, label=look.label)
        for key, look in _INFLUENCES.items()
        if key in present
    ]
    if not all(edge.settled for edge in edges):
        lines.append(Line2D([], [], color=_PLAIN.colour, linestyle="--", label="direction unsettled"))
    if lines:
        figure.legend(handles=lines, loc="outside lower center", ncols=3, frameon=False, fontsize="small")


def _layout(adjacency: Adjacency) -> FloatArray:
    """Return each node's place in inches. Nodes without an edge go in rows at the bottom."""
    linked = adjacency.any(axis=0) | adjacency.any(axis=1)
    places = np.zeros((len(adjacency), 2))
    if linked.any():
        graph = igraph.Graph.Adjacency(adjacency[np.ix_(linked, linked)].tolist())
        places[linked] = np.array(graph.layout_sugiyama().coords)[: linked.sum()]
    left = places[linked, 0].min(initial=0)
    right = places[:, 0].max()
    row, column = np.divmod(np.arange((~linked).sum()), max(4, int(right - left) + 1))
    places[~linked] = np.column_stack([left + column, places[:, 1].max() + 1 + row / 2])
    return places * _STEP * (1, -1)


def _arc(places: FloatArray, i: int, j: int) -> tuple[float, FloatArray]:
    """Return the slightest bend that takes an arrow round the other nodes, and points along it."""
    start = places[i]
    end = places[j]
    others = np.delete(places, [i, j], axis=0)
    t = np.linspace(0, 1, 40)[:, None]

    def points(bend: float) -> FloatArray:
        control = (start + end) / 2 + bend * (end - start)[::-1] * (1, -1)
        return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end

    def clearance(bend: float) -> float:
        return float((np.abs(points(bend)[:, None] - others) / _NODE).max(axis=2).min(initial=1.0))

    bend = max(_BENDS, key=clearance)
    return bend, points(bend)
