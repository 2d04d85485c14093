"""Our own simulated series: curved, location-scale mechanisms that act within a row and up to three rows later."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import ndtri

from skewd.arrays import Adjacency, FloatArray, standardise
from skewd.datasets.items import Dataset, Graph
from skewd.datasets.mechanisms import draw_noise, mechanism

NAME = "Simulated series"
LAGS = 3
_LAG_SHARES = (0.3, 0.3, 0.2, 0.2)  # of the edges, at lags 0 to 3
_MEMORY_SHARE = 0.8  # of the columns, which depend on their own last value
_WARM_UP = 200  # rows that are dropped, so that the start is forgotten
#: Where the mechanisms are tabulated. Beyond its ends they are flat, and so the series is stationary.
_GRID = ndtri(np.linspace(0.001, 0.999, 999))
_MOST_BEYOND_GRID = 0.25  # of a column's values
_NUDGE = 1e-12  # relative, of the noise
_MOST_AMPLIFICATION = 1e6  # of that nudge, so that rounding errors stay below 1e-9


@dataclass(frozen=True)
class _Edge:
    """How an earlier or present value of one column acts on another, with both curves on the grid."""

    cause: int
    effect: int
    lag: int
    location: FloatArray
    log_scale: FloatArray


def series_suite(seed: int = 2026, series: int = 20, d: int | None = None) -> list[Dataset]:
    """Return series of 500 to 2,000 rows, with ``d`` columns or else from 5 to 10."""
    items = []
    for index in range(series):
        rng = np.random.default_rng([seed, 300, index])
        columns = d or int(rng.integers(5, 11))
        rows = int(rng.choice([500, 1000, 1000, 2000]))
        items.append(Graph(index + 1, *simulate_series(rng, columns, rows)))
    return [Dataset(NAME, tuple(items))]


def simulate_series(rng: Generator, d: int, n: int) -> tuple[FloatArray, Adjacency]:
    """Return ``n`` rows in the order of time, and their window graph.

    Feedback can hold a column beyond the grid, where its edges do nothing. It can also be chaotic, so that each
    processor's rounding leads to other values. In both cases the series is drawn again.
    """
    while True:
        order = rng.permutation(d)  # within a row
        edges = _draw_edges(rng, order)
        memory = rng.uniform(0.2, 0.8, d) * (rng.random(d) < _MEMORY_SHARE)
        noise = np.column_stack([draw_noise(rng, _WARM_UP + n, 0.4, 1.0) for _ in range(d)])
        table = _evolve(order, edges, memory, noise)
        nudged = _evolve(order, edges, memory, noise * (1 + _NUDGE))
        is_stuck = (np.abs(table) > _GRID[-1]).mean(axis=0).max() > _MOST_BEYOND_GRID
        is_chaotic = np.abs(nudged - table).max() > _MOST_AMPLIFICATION * _NUDGE
        if not (is_stuck or is_chaotic):
            truth = window_graph(((edge.cause, edge.effect, edge.lag) for edge in edges), d, LAGS)
            return standardise(table), truth


def _evolve(order: np.ndarray, edges: list[_Edge], memory: FloatArray, noise: FloatArray) -> FloatArray:
    """Return the rows that follow from the noise, without the warm-up."""
    table = np.zeros_like(noise)
    incoming = [[edge for edge in edges if edge.effect == column] for column in range(len(order))]
    # Each column is brought to a variance near 1, so that its values cover the grid.
    variance = noise.var(axis=0) + [sum(edge.location.var() for edge in into) for into in incoming]
    gain = np.sqrt((1 - memory**2) / variance)
    for row in range(LAGS, len(table)):
        for column in order:
            location = log_scale = 0.0
            for edge in incoming[column]:
                value = table[row - edge.lag, edge.cause]
                location += np.interp(value, _GRID, edge.location)
                log_scale += np.interp(value, _GRID, edge.log_scale)
            innovation = location + np.exp(log_scale) * noise[row, column]
            table[row, column] = memory[column] * table[row - 1, column] + gain[column] * innovation
    return table[_WARM_UP:]


def window_graph(edges: Iterable[Sequence[int]], d: int, lags: int) -> Adjacency:
    """Return the window graph of edges (cause, effect, lag), without those from a column's own past.

    Every method finds those, so they would raise all scores alike.
    """
    graph = np.zeros(((lags + 1) * d,) * 2, np.int8)
    for cause, effect, lag in edges:
        graph[lag * d + cause, effect] = cause != effect
    return graph


def _draw_edges(rng: Generator, order: np.ndarray) -> list[_Edge]:
    """Draw 1 to 1.5 edges per column. Those within a row follow the order; the others may form cycles."""
    d = len(order)
    count = int(d * rng.uniform(1.0, 1.5))
    edges: dict[tuple[int, int, int], _Edge] = {}
    while len(edges) < count:
        lag = int(rng.choice(LAGS + 1, p=_LAG_SHARES))
        places = rng.choice(d, 2, replace=False)
        cause, effect = order[places if lag else np.sort(places)]
        location = rng.uniform(0.4, 1.0) * mechanism(rng, _GRID).clip(-4, 4)
        log_scale = rng.uniform(0.1, 0.4) * mechanism(rng, _GRID).clip(-3, 3)
        edges[cause, effect, lag] = _Edge(cause, effect, lag, location, log_scale)
    return list(edges.values())
