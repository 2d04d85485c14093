"""The authors' multivariate data, drawn again from their seeds."""

import math
import random

import igraph
import numpy as np
from scipy.special import ndtri
from scipy.stats import skewnorm

from skewd.arrays import Adjacency
from skewd.datasets.items import Dataset, Graph
from skewd.datasets.noise import Noise, location_scale_effect, sigmoid
from skewd.errors import InputError

_REACH = 3.5  # of a uniform node without parents


def random_graphs(
    d: int = 6,
    edges: int | None = None,
    n: int = 1000,
    noise: str = "SN(20)",
    graphs: int = 100,
    seed: int = 0,
    cause: str | None = None,
) -> Dataset:
    """Return Erdős–Rényi DAGs with ``d`` nodes and by default ``d`` edges, and sigmoid location-scale data.

    Graph i has the seed ``seed + i - 1``. Settings that are not the paper's appear in the data set's name.
    ``cause`` replaces the uniform law of the nodes without parents.
    """
    edges = d if edges is None else edges
    if d < 2 or n < 2 or not 0 <= edges <= d * (d - 1) // 2:
        raise InputError(
            f"No graph data with d={d}, edges={edges} and n={n}: need d, n ≥ 2, edges ≤ d(d-1)/2."
        )
    law = Noise.parse(noise)
    root_law = None if cause is None else Noise.parse(cause)
    settings = {"edges": (edges, d), "n": (n, 1000), "noise": (str(law), "SN(20)"), "seed": (seed, 0)}
    settings["cause"] = (root_law, None)
    changed = "".join(f" {key}={value}" for key, (value, papers) in settings.items() if value != papers)
    drawn = (_draw(i + 1, seed + i, d, edges, n, law, root_law) for i in range(graphs))
    return Dataset(f"ER{d}{changed}", tuple(drawn))


def _draw(number: int, seed: int, d: int, edges: int, n: int, noise: Noise, root_law: Noise | None) -> Graph:
    """The authors draw from Python's and NumPy's generators by turns, and the order matters."""
    python, numpy = random.Random(seed), np.random.RandomState(seed)
    truth = _draw_dag(python, numpy, d, edges)
    numpy.permutation(int(truth.any(axis=0).sum()))
    table = np.empty((n, d))
    for node in igraph.Graph.Adjacency(truth.tolist()).topological_sorting():
        parents = np.flatnonzero(truth[:, node])
        if parents.size == 0:
            table[:, node] = numpy.uniform(-_REACH, _REACH, n)
            if root_law:
                normal = ndtri((table[:, node] / _REACH + 1) / 2)
                table[:, node] = _REACH / math.sqrt(3) * root_law.from_normal(normal)
            continue
        signal = np.zeros(n)
        for parent in parents:
            shift, rising = python.uniform(-2, 2), numpy.binomial(1, 0.5)
            up, down = python.uniform(0.5, 2), python.uniform(-2, -0.5)
            signal += sigmoid(table[:, parent], shift, up if rising else down, 2.5 + numpy.exponential(1 / 4))
        if noise.family == "SN":
            errors = skewnorm.rvs(noise.shape, size=n, random_state=numpy)
        else:
            errors = noise.from_normal(numpy.standard_normal(n))
        table[:, node] = location_scale_effect(signal, errors)
    return Graph(number, table, truth)


def _draw_dag(python: random.Random, numpy: np.random.RandomState, d: int, edges: int) -> Adjacency:
    def relabel(matrix: Adjacency) -> Adjacency:
        permutation = numpy.permutation(np.eye(d, dtype=np.int8))
        return permutation.T @ matrix @ permutation

    igraph.set_random_number_generator(python)
    try:
        skeleton = np.array(igraph.Graph.Erdos_Renyi(n=d, m=edges).get_adjacency().data, dtype=np.int8)
    finally:
        igraph.set_random_number_generator(random)
    return relabel(np.tril(relabel(skeleton), k=-1))
