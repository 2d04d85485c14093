"""Simulated tables on which a search should be unsure, or should warn; and some like them on which it need not."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from skewd.arrays import Adjacency, FloatArray, standardise
from skewd.datasets.items import Dataset, Graph
from skewd.datasets.mechanisms import draw_noise, draw_sample, mechanism

DENSE = "Dense linear-Gaussian"
HIDDEN = "Hidden common cause"
SEEN = "Observed common cause"
NONE = "No common cause"
_ROWS = (500, 1000, 2000)


def assumption_suite(seed: int = 2026, graphs: int = 50, d: int | None = None) -> list[Dataset]:
    """Return a data set of each kind, with ``d`` columns, or else 6 in the dense graphs and 8 to 16 in the others."""
    kinds: dict[str, Callable[[Generator, int | None], tuple[FloatArray, Adjacency]]] = {
        DENSE: _dense,
        HIDDEN: partial(_with_common_cause, first=1),
        SEEN: partial(_with_common_cause, first=0),
        NONE: partial(_with_common_cause, first=1, acts=False),
    }
    datasets = []
    for stream, (name, draw) in enumerate(kinds.items(), 400):
        items = []
        for index in range(graphs):
            rng = np.random.default_rng([seed, stream, index])
            table, truth = draw(rng, d)
            order = rng.permutation(len(truth))
            items.append(Graph(index + 1, table[:, order], truth[np.ix_(order, order)]))
        datasets.append(Dataset(name, tuple(items)))
    return datasets


def _dense(rng: Generator, d: int | None) -> tuple[FloatArray, Adjacency]:
    """Lines and Gaussian noise, with 70 to 100 % of the pairs linked."""
    d = d or 6
    truth = np.triu(rng.random((d, d)) < rng.uniform(0.7, 1.0), 1).astype(np.int8)
    slopes = truth * rng.uniform(0.4, 1.2, (d, d)) * rng.choice([-1, 1], (d, d))
    noise = rng.normal(size=(rng.choice(_ROWS), d)) * rng.uniform(0.5, 1.5, d)
    return standardise(noise @ np.linalg.inv(np.eye(d) - slopes)), truth


def _with_common_cause(
    rng: Generator, d: int | None, first: int, acts: bool = True
) -> tuple[FloatArray, Adjacency]:
    """A sparse graph, in which node 0 also acts on 70 to 100 % of the others. Those from ``first`` on are returned."""
    size = first + (d or int(rng.integers(8, 17)))
    n = rng.choice(_ROWS)
    edges_per_node = rng.uniform(0.0, 1.2)
    truth = np.triu(rng.random((size, size)) < 2 * edges_per_node / size, 1).astype(np.int8)
    truth[0, 1:] = acts * (rng.permutation(size - 1) < rng.uniform(0.7, 1.0) * (size - 1))
    curved_share = rng.choice([0.0, 0.5])
    table = np.empty((n, size))
    table[:, 0] = draw_sample(rng, n, gaussian_share=0.5)
    for node in range(1, size):
        value = draw_noise(rng, n, 0.4, 1.0)
        for cause in table[:, np.flatnonzero(truth[:, node])].T:
            part = mechanism(rng, cause) if rng.random() < curved_share else rng.choice([-1, 1]) * cause
            value += rng.uniform(0.5, 1.0) * part
        table[:, node] = standardise(value)
    return table[:, first:], truth[first:, first:]
