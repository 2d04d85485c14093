"""Our own simulated pairs, on which SkewD-Auto was developed.

Causes, mechanisms, noises and sizes are drawn afresh for every item, and several families lie outside the
location-scale model on purpose.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from skewd.arrays import FloatArray, standardise
from skewd.datasets.graph_suite import graph_suite as graph_suite  # configs name it here
from skewd.datasets.items import Dataset, Pair
from skewd.datasets.mechanisms import draw_noise, draw_sample, mean_linked, mechanism, smooth_function, warp

SIZES = (150, 300, 500, 1000, 1000, 1000, 2000)


def pair_suite(seed: int = 2026, pairs: int = 100) -> list[Dataset]:
    """Return one data set for each way in which an effect can arise from its cause."""
    return [
        Dataset(f"Suite {name}", tuple(_pair(draw, [seed, kind, i], i + 1) for i in range(pairs)))
        for kind, (name, draw) in enumerate(_EFFECTS.items())
    ]


def _additive(rng: Generator, x: FloatArray) -> FloatArray:
    return mechanism(rng, x) + draw_noise(rng, x.size)


def _location_scale(rng: Generator, x: FloatArray) -> FloatArray:
    return mechanism(rng, x) + np.exp(rng.uniform(0.2, 0.7) * np.clip(mechanism(rng, x), -3, 3)) * draw_noise(
        rng, x.size
    )


def _non_additive(rng: Generator, x: FloatArray, hidden: list[FloatArray]) -> FloatArray:
    """A random function of the cause and of hidden inputs, observed with a little error."""
    lengths = [rng.uniform(1, 6), *rng.uniform(3, 20, len(hidden))]
    return standardise(smooth_function(rng, [x, *hidden], lengths)) + rng.uniform(0.02, 0.3) * rng.normal(
        size=x.size
    )


def _interacting(rng: Generator, x: FloatArray) -> tuple[FloatArray, FloatArray]:
    return x + rng.uniform(0, 0.25) * rng.normal(size=x.size), _non_additive(
        rng, x, [draw_sample(rng, x.size)]
    )


def _confounded(rng: Generator, x: FloatArray) -> tuple[FloatArray, FloatArray]:
    hidden = draw_sample(rng, x.size)
    cause = standardise(x + rng.uniform(0.2, 0.6) * mechanism(rng, hidden))
    return cause, _non_additive(rng, cause, [hidden, draw_sample(rng, x.size)])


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
    "mean-linked": lambda rng, x: (x, mean_linked(rng, mechanism(rng, x))),
    "linear": lambda rng, x: (x, x + rng.uniform(0.3, 1.5) * draw_sample(rng, x.size, 0)),
    "low-noise": lambda rng, x: (x, mechanism(rng, x) + draw_noise(rng, x.size, 0.03, 0.15)),
    "post-nonlinear": lambda rng, x: (x, warp(rng, standardise(_additive(rng, x)), 4)),
    "interacting": _interacting,
    "confounded": _confounded,
    "measured": _measured,
}


def _pair(
    effect: Callable[[Generator, FloatArray], tuple[FloatArray, FloatArray]], seed: list[int], number: int
) -> Pair:
    rng = np.random.default_rng(seed)
    x, y = effect(rng, draw_sample(rng, rng.choice(SIZES), gaussian_share=0.25))
    return Pair(number, x, y, True) if rng.random() < 0.5 else Pair(number, y, x, False)
