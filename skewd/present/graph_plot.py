"""Draw a causal graph, with causes above their effects."""

from pathlib import Path

import igraph
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from skewd.arrays import Adjacency, FloatArray
from skewd.graphs.finding import GraphFinding
from skewd.present.canvas import BLUE, LITERAL, finish, label, new_figure
from skewd.present.graph_summary import graph_headline

_STEP = np.array([1.9, 1.25])  # inches between neighbours, and between layers
_NODE = np.array([0.8, 0.35])  # the half-width and half-height, in inches, that an arrow keeps clear of
_BENDS = (0.0, 0.15, -0.15, 0.3, -0.3, 0.45, -0.45, 0.6, -0.6)
_BOX = {"boxstyle": "round,pad=0.45", "facecolor": "#e8f1f8", "edgecolor": BLUE}


def plot_graph(result: GraphFinding, path: str | Path | None = None) -> Figure:
    """Draw the DAG in layers."""
    places = _layout(result.adjacency)
    arcs = {(i, j): _arc(places, i, j) for i, j in np.argwhere(result.adjacency)}
    drawn = np.vstack([places, *(points for _, points in arcs.values())])
    margin = np.maximum((1.0, 0.5), (np.array([4.0, 0.0]) - np.ptp(drawn, axis=0)) / 2)
    low, high = drawn.min(axis=0) - margin, drawn.max(axis=0) + margin

    figure = new_figure(high[0] - low[0], high[1] - low[1] + 0.4, path)
    axes = figure.subplots()
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    nodes = [
        axes.text(x, y, label(name, 16, 3), ha="center", va="center", bbox=_BOX, **LITERAL)
        for (x, y), name in zip(places, result.names, strict=True)
    ]
    for (i, j), (bend, _) in arcs.items():
        arrow = FancyArrowPatch(
            tuple(places[i]),
            tuple(places[j]),
            patchA=nodes[i].get_bbox_patch(),
            patchB=nodes[j].get_bbox_patch(),
            connectionstyle=f"arc3,rad={bend}",
            arrowstyle="-|>",
            mutation_scale=16,
            color="#333333",
            zorder=4,  # after the boxes, whose outlines are known only once they are drawn
        )
        axes.add_artist(arrow).set_in_layout(False)
    figure.suptitle(graph_headline(result), fontweight="bold")
    return finish(figure, path)


def _layout(adjacency: Adjacency) -> FloatArray:
    """Return each node's place in inches. Nodes without an edge go in rows at the bottom."""
    linked = adjacency.any(axis=0) | adjacency.any(axis=1)
    places = np.zeros((len(adjacency), 2))
    if linked.any():
        graph = igraph.Graph.Adjacency(adjacency[np.ix_(linked, linked)].tolist())
        places[linked] = np.array(graph.layout_sugiyama().coords)[: linked.sum()]
    left, right = places[linked, 0].min(initial=0), places[:, 0].max()
    row, column = np.divmod(np.arange((~linked).sum()), max(4, int(right - left) + 1))
    places[~linked] = np.column_stack([left + column, places[:, 1].max() + 1 + row / 2])
    return places * _STEP * (1, -1)


def _arc(places: FloatArray, i: int, j: int) -> tuple[float, FloatArray]:
    """Return the slightest bend that takes an arrow round the other nodes, and points along it."""
    start, end = places[i], places[j]
    others = np.delete(places, [i, j], axis=0)
    t = np.linspace(0, 1, 40)[:, None]

    def points(bend: float) -> FloatArray:
        control = (start + end) / 2 + bend * (end - start)[::-1] * (1, -1)
        return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end

    def clearance(bend: float) -> float:
        return float((np.abs(points(bend)[:, None] - others) / _NODE).max(axis=2).min(initial=1.0))

    bend = max(_BENDS, key=clearance)
    return bend, points(bend)
