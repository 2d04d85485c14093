"""Where a graph's boxes and lines go: in layers, with a lane for each line and a place of its own on each box.

This is Sugiyama's method. A line that passes a layer has a waypoint there, which keeps it clear of the boxes.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import igraph
import numpy as np
from scipy.optimize import isotonic_regression, linprog
from scipy.sparse import coo_array

from skewd.arrays import FloatArray, IntArray

# All lengths are in inches.
_BOX_CLEARANCE = 0.14  # on each side
_LANE = 0.2  # the width that a line takes
_PORT_SHARE = 0.85  # of a box's width, along which lines end
_GAP = 0.42  # between layers
_GAP_PER_LINK = 0.04  # what is added to that, as far as the height allows
_LEAST_GAP = 0.25  # in a graph that would otherwise be over so many times too high:
_MOST_OVERFLOW = 1.5
_LONE_ROW = 8.0  # the width that boxes without a line may always fill
_SWEEPS = 60
_STIFFNESS = 8.0  # how much harder a line pulls straight between two waypoints than at its ends

Link = tuple[int, int]


class Layout(NamedTuple):
    centres: FloatArray  # of the boxes
    sizes: FloatArray  # of the boxes, widened where many lines end
    routes: list[FloatArray]  # for each link, from its start: where it leaves and enters each layer in turn


def lay_out(sizes: FloatArray, links: Sequence[Link], height: float) -> Layout:
    """Place boxes, in about ``height`` if that is possible. A link points down, unless earlier ones rule that out."""
    d = len(sizes)
    downward = _without_cycles(links, d)
    sizes = sizes.copy()
    for ends in zip(*downward, strict=True):
        sizes[:, 0] = np.maximum(sizes[:, 0], np.bincount(ends, minlength=d) * _LANE / _PORT_SHARE)
    centres = np.zeros((d, 2))
    is_linked = np.isin(np.arange(d), links)
    routes = []
    if links:
        layers, chains = _with_waypoints(_layers(downward, d), downward)
        widths = np.append(sizes[:, 0] + 2 * _BOX_CLEARANCE, np.full(layers.size - d, _LANE))
        x = _across(layers, chains, widths)
        depths = np.zeros(layers.max() + 1)
        np.maximum.at(depths, layers[:d][is_linked], sizes[is_linked, 1])
        gap = _gap(depths, len(links), height)
        y = (depths / 2 - np.cumsum(depths + gap))[layers]
        centres = np.column_stack([x[:d], y[:d]])
        heights = np.append(sizes[:, 1], depths[layers[d:]])
        for link, chain, ports in zip(links, chains, _ports(chains, x, sizes[:, 0]), strict=True):
            tops_and_bottoms = np.column_stack([y[chain] + heights[chain] / 2, y[chain] - heights[chain] / 2])
            across = [ports[0], *x[chain[1:-1]].repeat(2), ports[1]]
            route = np.column_stack([across, tops_and_bottoms.ravel()[1:-1]])
            routes.append(route if chain[0] == link[0] else route[::-1])
    centres[~is_linked] = _in_rows(sizes[~is_linked], centres[is_linked], sizes[is_linked])
    return Layout(centres, sizes, routes)


def _gap(depths: FloatArray, n_links: int, height: float) -> float:
    fitting, overflowing = (np.array([1, _MOST_OVERFLOW]) * height - depths.sum()) / (depths.size - 1)
    return float(np.clip(fitting, np.clip(overflowing, _LEAST_GAP, _GAP), _GAP + _GAP_PER_LINK * n_links))


def _without_cycles(links: Sequence[Link], d: int) -> list[Link]:
    """Turn each link round that would close a cycle."""
    reaches = np.eye(d, dtype=bool)
    downward = []
    for start, end in links:
        upper, lower = (end, start) if reaches[end, start] else (start, end)
        reaches[reaches[:, upper]] |= reaches[lower]
        downward.append((upper, lower))
    return downward


def _layers(links: Sequence[Link], d: int) -> IntArray:
    """Return the layers that make the links shortest (Gansner et al. 1993). This linear program has whole solutions."""
    rows = np.arange(len(links)).repeat(2)
    rises = coo_array((np.tile([1.0, -1.0], len(links)), (rows, np.ravel(links))), shape=(len(links), d))
    cost = 1 / (2 * d) - rises.sum(axis=0)  # the small part lifts what is free to move
    return np.rint(linprog(cost, A_ub=rises, b_ub=-np.ones(len(links))).x).astype(int)


def _with_waypoints(box_layers: IntArray, links: Sequence[Link]) -> tuple[IntArray, list[list[int]]]:
    """Number the waypoints after the boxes. Return the layers of both, and the points that each link joins."""
    layers = box_layers.tolist()
    chains = []
    for upper, lower in links:
        passed = range(layers[upper] + 1, layers[lower])
        chains.append([upper, *range(len(layers), len(layers) + len(passed)), lower])
        layers += passed
    return np.array(layers), chains


def _across(layers: IntArray, chains: list[list[int]], widths: FloatArray) -> FloatArray:
    """Order each layer for few crossings, then move each point towards its neighbours as far as there is room."""
    steps = np.array([step for chain in chains for step in pairwise(chain)])
    graph = igraph.Graph(layers.size, steps.tolist(), directed=True)
    x = np.array(graph.layout_sugiyama(layers.tolist()).coords)[: layers.size, 0] * _LANE
    points, neighbours = np.vstack([steps, steps[:, ::-1]]).T
    is_inner = np.isin(steps, [point for chain in chains for point in chain[1:-1]]).all(axis=1)
    pulls = np.tile(np.where(is_inner, _STIFFNESS, 1.0), 2)
    degrees = np.bincount(points, pulls, layers.size)
    in_order = np.array([point for point in x.argsort() if degrees[point]])
    rows = [in_order[layers[in_order] == layer] for layer in range(layers.max() + 1)]
    for row in rows * _SWEEPS:
        wanted = np.bincount(points, pulls * x[neighbours])[row] / degrees[row]
        packed = widths[row].cumsum() - widths[row] / 2
        x[row] = packed + isotonic_regression(wanted - packed, weights=degrees[row]).x
    return x


def _ports(chains: list[list[int]], x: FloatArray, widths: FloatArray) -> FloatArray:
    """Spread the ends of the lines along the bottom and the top of each box, in the order in which they come."""
    ports = np.empty((len(chains), 2))
    for end, next_point in ((0, 1), (-1, -2)):
        arrivals = defaultdict(list)
        for index, chain in enumerate(chains):
            arrivals[chain[end]].append((x[chain[next_point]], index))
        for box, lines in arrivals.items():
            shares = (np.arange(len(lines)) + 0.5) / len(lines) - 0.5
            ports[[index for _, index in sorted(lines)], end] = x[box] + _PORT_SHARE * widths[box] * shares
    return ports


def _in_rows(sizes: FloatArray, other_centres: FloatArray, other_sizes: FloatArray) -> FloatArray:
    """Return the centres of boxes in rows below the others."""
    corners = other_centres - other_sizes / 2 if len(other_centres) else np.zeros((1, 2))
    left, bottom = corners.min(axis=0)
    cell = sizes.max(axis=0, initial=0) + _BOX_CLEARANCE
    per_row = max(1, int(max(_LONE_ROW, np.ptp(corners[:, 0])) / cell[0]))
    row, column = np.divmod(np.arange(len(sizes)), per_row)
    return np.column_stack([left + (column + 0.5) * cell[0], bottom - _GAP / 2 - (row + 0.5) * cell[1]])
