"""Our own simulated data, on which SkewD-Auto and SkewD-Search were developed.

Causes, mechanisms, noises and sizes are drawn afresh for every item, and several families lie outside the
location-scale model on purpose.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.integrate import cumulative_trapezoid

from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Dataset, Graph, Pair
from skewd.datasets.noise import sigmoid

SIZES = (150, 300, 500, 1000, 1000, 1000, 2000)


def pair_suite(seed: int = 2026, pairs: int = 100) -> list[Dataset]:
    """Return one data set for each way in which an effect can arise from its cause."""
    return [
        Dataset(f"Suite {name}", tuple(_pair(draw, [seed, kind, i], i + 1) for i in range(pairs)))
        for kind, (name, draw) in enumerate(_EFFECTS.items())
    ]


def graph_suite(seed: int = 2026, graphs: int = 20, d: int | None = None) -> list[Dataset]:
    """Return one data set for each kind of mechanism, with ``d`` nodes or else from 5 to 8."""
    kinds = ("additive", "location-scale", "mean-linked", "linear", "interacting")
    return [
        Dataset(f"Suite {name}", tuple(_graph(name, [seed, 100 + kind, i], i + 1, d) for i in range(graphs)))
        for kind, name in enumerate(kinds)
    ]


def _smooth(rng: Generator, inputs: list[FloatArray], lengths: list[float]) -> FloatArray:
    """A draw from a Gaussian process, by random Fourier features."""
    frequencies = rng.normal(size=(len(inputs), 100)) / np.array(lengths)[:, np.newaxis]
    return (
        np.cos(np.column_stack(inputs) @ frequencies + rng.uniform(0, 2 * np.pi, 100))
        @ rng.normal(size=100)
        / 50**0.5
    )


def _warp(rng: Generator, x: FloatArray, length: float) -> FloatArray:
    """A random increasing function."""
    grid = np.linspace(x.min(), x.max(), 500)
    return np.interp(x, grid, cumulative_trapezoid(np.exp(_smooth(rng, [grid], [length])), grid, initial=0))


def _mixture(rng: Generator, n: int) -> FloatArray:
    k = rng.integers(2, 5)
    component = rng.choice(k, n, p=rng.dirichlet(np.full(k, 3.0)))
    return rng.normal(rng.normal(0, 1.5, k)[component], rng.uniform(0.4, 1.2, k)[component])


_LAWS: dict[str, Callable[[Generator, int], FloatArray]] = {
    "normal": lambda rng, n: rng.normal(size=n),
    "uniform": lambda rng, n: rng.uniform(size=n),
    "beta": lambda rng, n: rng.beta(rng.uniform(1, 5), rng.uniform(1, 5), n),
    "student": lambda rng, n: rng.standard_t(rng.uniform(2.5, 8), n),
    "laplace": lambda rng, n: rng.laplace(size=n),
    "gamma": lambda rng, n: rng.gamma(rng.uniform(1, 6), size=n),
    "log-normal": lambda rng, n: rng.lognormal(0, rng.uniform(0.2, 0.9), n),
    "half-normal": lambda rng, n: np.abs(rng.normal(size=n)) + rng.uniform(0, 0.4) * rng.normal(size=n),
    "mixture": _mixture,
    "warped": lambda rng, n: _warp(rng, rng.normal(size=n), rng.uniform(0.5, 3)),
}


def _draw(rng: Generator, n: int, gaussian_share: float = 0.2) -> FloatArray:
    """A standardised sample of a random law, with a random sign."""
    law = "normal" if rng.random() < gaussian_share else rng.choice(list(_LAWS)[1:])
    return rng.choice([-1, 1]) * standardise(_LAWS[law](rng, n))


def _mechanism(rng: Generator, x: FloatArray) -> FloatArray:
    """A random nonlinear function of x, standardised; most are monotone, which is the hard case."""
    shapes: list[Callable[[], FloatArray]] = [
        lambda: _smooth(rng, [x], [rng.uniform(0.7, 3)]),
        lambda: _warp(rng, x, rng.uniform(0.7, 3)),
        lambda: sigmoid(x, rng.uniform(-1.5, 1.5), rng.uniform(0.5, 3), 1),
        lambda: np.tanh(rng.uniform(0.4, 1.5) * (x + rng.uniform(-1, 1))),
        lambda: np.polyval(rng.normal(size=4) * [0.1, 0.4, 1, 0], x),
        lambda: (x - x.min() + rng.uniform(0.1, 1)) ** rng.choice([-0.5, 0.3, 0.5, 2]),
    ]
    return rng.choice([-1, 1]) * standardise(shapes[rng.integers(len(shapes))]())


def _noise(rng: Generator, n: int, low: float = 0.15, high: float = 1.2) -> FloatArray:
    return np.exp(rng.uniform(np.log(low), np.log(high))) * _draw(rng, n)


def _additive(rng: Generator, x: FloatArray) -> FloatArray:
    return _mechanism(rng, x) + _noise(rng, x.size)


def _location_scale(rng: Generator, x: FloatArray) -> FloatArray:
    return _mechanism(rng, x) + np.exp(rng.uniform(0.2, 0.7) * np.clip(_mechanism(rng, x), -3, 3)) * _noise(
        rng, x.size
    )


def _mean_linked(rng: Generator, signal: FloatArray) -> FloatArray:
    """Noise in proportion to the signal's height above a base line."""
    height = signal - signal.min() + rng.choice([0.0, 0.1, 0.5])
    return signal + height / height.mean() * (_noise(rng, signal.size, 0.1, 0.7) + rng.uniform(-0.2, 0.2))


def _non_additive(rng: Generator, x: FloatArray, hidden: list[FloatArray]) -> FloatArray:
    """A random function of the cause and of hidden inputs, observed with a little error."""
    lengths = [rng.uniform(1, 6), *rng.uniform(3, 20, len(hidden))]
    return standardise(_smooth(rng, [x, *hidden], lengths)) + rng.uniform(0.02, 0.3) * rng.normal(size=x.size)


def _interacting(rng: Generator, x: FloatArray) -> tuple[FloatArray, FloatArray]:
    return x + rng.uniform(0, 0.25) * rng.normal(size=x.size), _non_additive(rng, x, [_draw(rng, x.size)])


def _confounded(rng: Generator, x: FloatArray) -> tuple[FloatArray, FloatArray]:
    hidden = _draw(rng, x.size)
    cause = standardise(x + rng.uniform(0.2, 0.6) * _mechanism(rng, hidden))
    return cause, _non_additive(rng, cause, [hidden, _draw(rng, x.size)])


def _measured(rng: Generator, x: FloatArray) -> tuple[FloatArray, FloatArray]:
    """As instruments record it: with errors, a few outliers, and rounding."""

    def record(values: FloatArray) -> FloatArray:
        errors = rng.normal(size=x.size) * np.where(
            rng.random(x.size) < rng.choice([0, 0.01]), 3, rng.uniform(0, 0.15)
        )
        step = rng.choice([0.01, 0.1, 0.3])
        return np.round((standardise(values) + errors) / step) * step

    return record(x), record(_location_scale(rng, x) if rng.random() < 0.5 else _additive(rng, x))


_EFFECTS: dict[str, Callable[[Generator, FloatArray], tuple[FloatArray, FloatArray]]] = {
    "additive": lambda rng, x: (x, _additive(rng, x)),
    "location-scale": lambda rng, x: (x, _location_scale(rng, x)),
    "mean-linked": lambda rng, x: (x, _mean_linked(rng, _mechanism(rng, x))),
    "linear": lambda rng, x: (x, x + rng.uniform(0.3, 1.5) * _draw(rng, x.size, 0)),
    "low-noise": lambda rng, x: (x, _mechanism(rng, x) + _noise(rng, x.size, 0.03, 0.15)),
    "post-nonlinear": lambda rng, x: (x, _warp(rng, standardise(_additive(rng, x)), 4)),
    "interacting": _interacting,
    "confounded": _confounded,
    "measured": _measured,
}


def _pair(
    effect: Callable[[Generator, FloatArray], tuple[FloatArray, FloatArray]], seed: list[int], number: int
) -> Pair:
    rng = np.random.default_rng(seed)
    x, y = effect(rng, _draw(rng, rng.choice(SIZES), gaussian_share=0.25))
    return Pair(number, x, y, True) if rng.random() < 0.5 else Pair(number, y, x, False)


def _graph(kind: str, seed: list[int], number: int, d: int | None) -> Graph:
    rng = np.random.default_rng(seed)
    d, n = d or int(rng.integers(5, 9)), rng.choice([500, 1000, 1000, 2000])
    truth = np.zeros((d, d), np.int8)
    possible = np.argwhere(np.triu(np.ones((d, d)), 1))
    truth[
        tuple(rng.choice(possible, min(len(possible), int(d * rng.uniform(0.8, 1.5))), replace=False).T)
    ] = 1
    table = np.empty((n, d))
    for node in range(d):
        parents = [table[:, j] for j in np.flatnonzero(truth[:, node])]
        table[:, node] = standardise(_child(rng, kind, parents) if parents else _draw(rng, n))
    order = rng.permutation(d)
    return Graph(number, table[:, order], truth[np.ix_(order, order)])


def _child(rng: Generator, kind: str, parents: list[FloatArray]) -> FloatArray:
    def total(part: Callable[[Generator, FloatArray], FloatArray]) -> FloatArray:
        return standardise(np.sum([rng.uniform(0.5, 1.5) * part(rng, parent) for parent in parents], axis=0))

    n = parents[0].size
    if kind == "linear":
        return total(lambda rng, x: rng.choice([-1, 1]) * x) + rng.uniform(0.4, 1.2) * _draw(rng, n, 0)
    if kind == "mean-linked":
        return _mean_linked(rng, total(_mechanism))
    signal, noise = total(_mechanism), _noise(rng, n, 0.25, 1.0)
    if kind == "location-scale":
        return signal + np.exp(rng.uniform(0.2, 0.6) * np.clip(total(_mechanism), -3, 3)) * noise
    if kind == "interacting":
        signal += 0.6 * standardise(_smooth(rng, parents, [2.0] * len(parents)))
    return signal + noise
