"""Our own simulated graphs, on which SkewD-Search was developed.

Every graph has its own size, laws and mechanisms, and several kinds lie outside the search's model on purpose.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator

from skewd.arrays import Adjacency, FloatArray, standardise
from skewd.datasets.items import Dataset, Graph
from skewd.datasets.mechanisms import draw_noise, draw_sample, mean_linked, mechanism, smooth_function

GAP_SHARE = 0.1  # of each numeric column of a mixed table
_Parents = list[FloatArray]


@dataclass(frozen=True)
class _Kind:
    """How the graphs of one data set are drawn."""

    child: Callable[[Generator, _Parents], FloatArray]
    nodes: tuple[int, int] = (5, 8)  # the fewest and the most
    edges_per_node: tuple[float, float] = (0.8, 1.5)
    rows: tuple[int, ...] = (500, 1000, 1000, 2000)
    gaussian_roots: float = 0.2  # their share
    measurement_error: float = 0.0  # the largest, in standard deviations
    is_mixed: bool = False
    is_exponentiated: bool = False  # mechanisms act on the logarithms of what is recorded


def graph_suite(seed: int = 2026, graphs: int = 20, d: int | None = None) -> list[Dataset]:
    """Return one data set for each kind of mechanism, with ``d`` nodes or else from 5 to 8."""
    return _datasets(_SMALL_KINDS, 100, seed, graphs, d)


def wide_graph_suite(seed: int = 2026, graphs: int = 20, d: int | None = None) -> list[Dataset]:
    """Return larger graphs with what real tables have: weak and straight edges, many parents, mixed columns."""
    return _datasets(_WIDE_KINDS, 200, seed, graphs, d)


def simulate_graph(kind: str, d: int, n: int, seed: int = 0) -> Graph:
    """Return one graph of a kind from either suite, at any size."""
    return _graph(replace((_SMALL_KINDS | _WIDE_KINDS)[kind], rows=(n,)), [seed], 1, d)


def _datasets(kinds: dict[str, _Kind], stream: int, seed: int, graphs: int, d: int | None) -> list[Dataset]:
    return [
        Dataset(f"Suite {name}", tuple(_graph(kind, [seed, stream + k, i], i + 1, d) for i in range(graphs)))
        for k, (name, kind) in enumerate(kinds.items())
    ]


def _graph(kind: _Kind, seed: list[int], number: int, d: int | None) -> Graph:
    rng = np.random.default_rng(seed)
    d = d or int(rng.integers(kind.nodes[0], kind.nodes[1] + 1))
    n = rng.choice(kind.rows)
    truth = _ordered_dag(rng, d, int(d * rng.uniform(*kind.edges_per_node)))
    signals = np.empty((n, d))  # what each node passes on to its children
    table = np.empty((n, d))
    for node in range(d):
        parents = [signals[:, j] for j in np.flatnonzero(truth[:, node])]
        value = standardise(kind.child(rng, parents) if parents else draw_sample(rng, n, kind.gaussian_roots))
        table[:, node], signals[:, node] = _of_any_type(rng, value) if kind.is_mixed else (value, value)
    if kind.measurement_error:
        table += rng.uniform(0, kind.measurement_error, d) * rng.normal(size=(n, d))
    if kind.is_exponentiated:
        table = np.exp(rng.uniform(0.4, 1.1, d) * table.clip(-5, 5))
    order = rng.permutation(d)
    return Graph(number, table[:, order], truth[np.ix_(order, order)])


def _ordered_dag(rng: Generator, d: int, edges: int) -> Adjacency:
    possible = np.argwhere(np.triu(np.ones((d, d)), 1))
    causes, effects = rng.choice(possible, min(len(possible), edges), replace=False).T
    dag = np.zeros((d, d), np.int8)
    dag[causes, effects] = 1
    return dag


def _of_any_type(rng: Generator, latent: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Make a continuous, yes/no, ordinal, nominal or count column. Return it as recorded and as it acts."""
    n = latent.size
    column_type = rng.choice(
        ["continuous", "yes/no", "ordinal", "nominal", "count"], p=[0.5, 0.15, 0.1, 0.15, 0.1]
    )
    if column_type == "nominal":
        levels = rng.integers(3, 6)
        utilities = np.outer(latent, 2 * standardise(rng.normal(size=levels))) + rng.gumbel(size=(n, levels))
        codes = utilities.argmax(axis=1)
        return codes, standardise(rng.normal(size=levels)[codes])
    if column_type == "yes/no":
        answers = (latent > np.quantile(latent, rng.uniform(0.25, 0.75))).astype(float)
        return answers, standardise(answers)
    if column_type == "ordinal":
        shares = rng.dirichlet(np.full(rng.integers(3, 8), 5.0))
        values = np.searchsorted(np.quantile(latent, shares.cumsum()[:-1]), latent).astype(float)
    elif column_type == "count":
        values = 1.0 * rng.poisson(np.exp(rng.uniform(0, 2) + 0.7 * latent.clip(-3, 3)))
    else:
        values = latent
    return np.where(rng.random(n) < GAP_SHARE, np.nan, values), standardise(values)


def _total(
    rng: Generator, parents: _Parents, part: Callable[[Generator, FloatArray], FloatArray] = mechanism
) -> FloatArray:
    return standardise(np.sum([rng.uniform(0.5, 1.5) * part(rng, parent) for parent in parents], axis=0))


def _line(rng: Generator, x: FloatArray) -> FloatArray:
    return rng.choice([-1, 1]) * x


def _line_or_curve(rng: Generator, x: FloatArray) -> FloatArray:
    return _line(rng, x) if rng.random() < 0.5 else mechanism(rng, x)


def _additive(
    rng: Generator, parents: _Parents, part: Callable[[Generator, FloatArray], FloatArray] = mechanism
) -> FloatArray:
    return _total(rng, parents, part) + draw_noise(rng, parents[0].size, 0.25, 1.0)


def _location_scale(rng: Generator, parents: _Parents) -> FloatArray:
    signal = _total(rng, parents)
    noise = draw_noise(rng, signal.size, 0.25, 1.0)
    return signal + np.exp(rng.uniform(0.2, 0.6) * np.clip(_total(rng, parents), -3, 3)) * noise


def _mean_linked(rng: Generator, parents: _Parents) -> FloatArray:
    return mean_linked(rng, _total(rng, parents))


def _linear(rng: Generator, parents: _Parents, gaussian_share: float = 0.0) -> FloatArray:
    signal = _total(rng, parents, _line)
    return signal + rng.uniform(0.4, 1.2) * draw_sample(rng, signal.size, gaussian_share)


def _interacting(rng: Generator, parents: _Parents) -> FloatArray:
    signal = _total(rng, parents)
    noise = draw_noise(rng, signal.size, 0.25, 1.0)
    return signal + 0.6 * standardise(smooth_function(rng, parents, [2.0] * len(parents))) + noise


def _weak(rng: Generator, parents: _Parents) -> FloatArray:
    """Linear and Gaussian, with partial correlations from about 0.08 to 0.35."""
    slopes = np.exp(rng.uniform(np.log(0.08), np.log(0.35), len(parents)))
    signal = np.sum([slope * _line(rng, x) for slope, x in zip(slopes, parents, strict=True)], axis=0)
    return signal + rng.normal(size=signal.size)


def _joint(rng: Generator, parents: _Parents) -> FloatArray:
    """One smooth function of all the parents together."""
    signal = standardise(smooth_function(rng, parents, [rng.uniform(1.2, 2.5)] * len(parents)))
    return signal + rng.uniform(0.3, 0.8) * draw_sample(rng, signal.size, 0.7)


def _spread(rng: Generator, parents: _Parents) -> FloatArray:
    """Each parent acts on the level alone or on the spread alone."""
    signal = np.zeros(parents[0].size)
    noise = draw_noise(rng, signal.size, 0.5, 1.0)
    for parent in parents:
        if rng.random() < 0.5:
            signal += rng.uniform(0.4, 1.0) * _line_or_curve(rng, parent)
        else:
            noise *= np.exp(rng.uniform(0.2, 0.5) * np.clip(_line_or_curve(rng, parent), -3, 3))
    return signal + noise


def _precise(rng: Generator, parents: _Parents) -> FloatArray:
    """An instrument: little noise, inputs of very unequal weight, and at times one that sets the gain."""
    weights = np.exp(rng.uniform(np.log(0.02), 0, len(parents)))
    signal = standardise(
        np.sum([w * _line_or_curve(rng, x) for w, x in zip(weights, parents, strict=True)], axis=0)
    )
    height = signal - signal.min() + 1
    if len(parents) > 1 and rng.random() < 0.5:
        height *= 1 + 0.3 * np.tanh(mechanism(rng, parents[0]))
    return height + np.sqrt(height / height.mean()) * draw_noise(rng, signal.size, 0.04, 0.2)


def _saturating(rng: Generator, parents: _Parents) -> FloatArray:
    """Regulation: each parent switches the child on or off, and the noise multiplies."""
    switches = [1 / (1 + np.exp(rng.uniform(1, 3) * (_line(rng, x) + rng.uniform(-1, 1)))) for x in parents]
    level = np.prod([0.15 + switch for switch in switches], axis=0)
    return level * np.exp(rng.uniform(0.05, 0.35) * rng.normal(size=level.size))


_SMALL_KINDS = {
    "additive": _Kind(_additive),
    "location-scale": _Kind(_location_scale),
    "mean-linked": _Kind(_mean_linked),
    "linear": _Kind(_linear),
    "interacting": _Kind(_interacting),
}
_WIDE_KINDS = {
    "weak": _Kind(_weak, nodes=(20, 30), edges_per_node=(1.2, 2.0), rows=(2000,), gaussian_roots=1.0),
    "straight": _Kind(partial(_linear, gaussian_share=0.5), nodes=(10, 16), edges_per_node=(1.0, 2.0)),
    "dense": _Kind(_joint, nodes=(8, 10), edges_per_node=(2.5, 4.0), rows=(1000,), gaussian_roots=0.7),
    "mixed": _Kind(partial(_additive, part=_line_or_curve), nodes=(8, 12), rows=(1000, 2000), is_mixed=True),
    "spread": _Kind(_spread, nodes=(8, 12)),
    "precise": _Kind(_precise, nodes=(10, 14), edges_per_node=(1.0, 2.0), measurement_error=0.01),
    "saturating": _Kind(_saturating, nodes=(12, 18), rows=(500, 1000), measurement_error=0.2),
    "skewed": _Kind(partial(_additive, part=_line_or_curve), nodes=(8, 12), is_exponentiated=True),
}
