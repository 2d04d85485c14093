"""Piecewise Chebyshev interpolation from a few nodes to all points of a sorted sample.

A panel is a run of consecutive points. One with no more than ``ORDER`` distinct values takes those as its
nodes and is exact, so repeated splitting ends at the plain computation, whatever the function or the tails.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel

ORDER = 16  # nodes per panel
_UNIT_NODES = chebpts1(ORDER)
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_UNIT_NODES, ORDER - 1))


class Panels(NamedTuple):
    """A linear map from values at ``nodes`` to values at the points."""

    edges: IntArray  # panel p holds the points edges[p]:edges[p + 1]
    nodes: FloatArray  # ORDER for each panel
    weights: FloatArray  # [j, i] is the weight, for point i, of the j-th node of its panel


def make_panels(points: FloatArray, edges: IntArray) -> Panels:
    """Return the interpolation for sorted ``points``, cut at ``edges``."""
    nodes = np.zeros((edges.size - 1, ORDER))
    weights = np.zeros((ORDER, points.size))
    for panel, (start, stop) in enumerate(pairwise(edges)):
        inside = points[start:stop]
        distinct = np.unique(inside)
        if distinct.size <= ORDER:
            nodes[panel, : distinct.size] = distinct
            weights[: distinct.size, start:stop] = inside == distinct[:, None]
        else:
            centre = (inside[0] + inside[-1]) / 2
            radius = (inside[-1] - inside[0]) / 2
            nodes[panel] = centre + radius * _UNIT_NODES
            weights[:, start:stop] = (chebvander((inside - centre) / radius, ORDER - 1) @ _TO_COEFFICIENTS).T
    return Panels(edges, nodes.ravel(), weights)


def split_inaccurate(
    panels: Panels, points: FloatArray, errors: FloatArray, tolerance: float
) -> Panels | None:
    """Halve each inexact panel with an error of ``tolerance`` or more. Return None if there is none."""
    cuts = []
    for panel in np.flatnonzero(np.maximum.reduceat(errors, panels.edges[:-1]) >= tolerance):
        start, stop = panels.edges[panel : panel + 2]
        inside = points[start:stop]
        if np.unique(inside).size > ORDER:
            cuts.append(start + np.searchsorted(inside, (inside[0] + inside[-1]) / 2))
    return make_panels(points, np.union1d(panels.edges, cuts)) if cuts else None


# Both kernels take four nodes at a time, with unsigned indices: that is what lets their loops vectorise well.


@kernel
def interpolate(panels: Panels, at_nodes: FloatArray, at_points: FloatArray) -> None:
    """Fill each row of ``at_points`` from the same row of ``at_nodes``."""
    edges = panels.edges
    w = panels.weights
    at_points.fill(0.0)
    for panel in range(edges.size - 1):
        for j in range(0, ORDER, 4):
            node = ORDER * panel + j
            for row in range(at_nodes.shape[0]):
                a = at_nodes[row, node]
                b = at_nodes[row, node + 1]
                c = at_nodes[row, node + 2]
                d = at_nodes[row, node + 3]
                for i in range(np.uint64(edges[panel]), np.uint64(edges[panel + 1])):
                    at_points[row, i] += a * w[j, i] + b * w[j + 1, i] + c * w[j + 2, i] + d * w[j + 3, i]


@kernel
def interpolate_transposed(panels: Panels, at_points: FloatArray, at_nodes: FloatArray) -> None:
    """Apply the transpose of :func:`interpolate`, which carries a gradient from the points to the nodes."""
    edges = panels.edges
    w = panels.weights
    for panel in range(edges.size - 1):
        for j in range(0, ORDER, 4):
            node = ORDER * panel + j
            for row in range(at_nodes.shape[0]):
                a = b = c = d = 0.0
                for i in range(np.uint64(edges[panel]), np.uint64(edges[panel + 1])):
                    a += at_points[row, i] * w[j, i]
                    b += at_points[row, i] * w[j + 1, i]
                    c += at_points[row, i] * w[j + 2, i]
                    d += at_points[row, i] * w[j + 3, i]
                at_nodes[row, node] = a
                at_nodes[row, node + 1] = b
                at_nodes[row, node + 2] = c
                at_nodes[row, node + 3] = d
