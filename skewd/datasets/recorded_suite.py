"""Our own simulated pairs as instruments and forms record them, on which the interval likelihood was developed."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Dataset, Pair
from skewd.datasets.mechanisms import draw_noise, draw_sample, mechanism

SIZES = (300, 600, 1000)
_Columns = tuple[FloatArray, FloatArray]  # cause and effect


def recorded_suite(seed: int = 2026, pairs: int = 100) -> list[Dataset]:
    """Return one data set for each way of recording."""
    return [
        Dataset(f"Recorded {name}", tuple(_pair(draw, [seed, 200 + kind, i], i + 1) for i in range(pairs)))
        for kind, (name, draw) in enumerate(_KINDS.items())
    ]


def _effect(rng: Generator, x: FloatArray) -> FloatArray:
    """A standardised effect, whose spread varies in half of the draws."""
    spread = np.exp(rng.choice([0, rng.uniform(0.2, 0.5)]) * mechanism(rng, x).clip(-3, 3))
    return standardise(mechanism(rng, x) + spread * draw_noise(rng, x.size, 0.2, 0.8))


def _clip(rng: Generator, values: FloatArray) -> FloatArray:
    """A floor or a ceiling that takes from a tenth to a half of the rows."""
    sign = rng.choice([-1, 1])
    return sign * np.minimum(sign * values, np.quantile(sign * values, rng.uniform(0.5, 0.9)))


def _round(rng: Generator, values: FloatArray) -> FloatArray:
    """Steps of 0.3 to 1 standard deviations."""
    return np.round(values / rng.uniform(0.3, 1) + rng.random())


def _rating(rng: Generator, values: FloatArray) -> FloatArray:
    """From 4 to 7 levels, with unequal thresholds."""
    shares = rng.dirichlet(np.full(rng.integers(4, 8), 4.0))
    return np.digitize(values, np.quantile(values, shares.cumsum()[:-1])).astype(float)


def _count(rng: Generator, x: FloatArray) -> _Columns:
    log_rate = rng.uniform(0, 2.5) + rng.uniform(0.4, 1) * mechanism(rng, x).clip(-3, 3)
    return x, rng.poisson(np.exp(log_rate)).astype(float)


def _few_levels(rng: Generator, x: FloatArray) -> _Columns:
    shares = rng.dirichlet(np.full(rng.integers(2, 6), 8.0))
    levels = rng.choice(shares.size, x.size, p=shares).astype(float)
    return levels, _effect(rng, standardise(levels))


def _rounded_cause(rng: Generator, x: FloatArray) -> _Columns:
    return _round(rng, 2 * x), _effect(rng, x)


def _rounded_both(rng: Generator, x: FloatArray) -> _Columns:
    return _round(rng, 2 * x), _round(rng, 2 * _effect(rng, x))


_KINDS: dict[str, Callable[[Generator, FloatArray], _Columns]] = {
    "clipped effect": lambda rng, x: (x, _clip(rng, _effect(rng, x))),
    "count effect": _count,
    "rounded effect": lambda rng, x: (x, _round(rng, _effect(rng, x))),
    "rated effect": lambda rng, x: (x, _rating(rng, _effect(rng, x))),
    "cause with few levels": _few_levels,
    "clipped cause": lambda rng, x: (_clip(rng, x), _effect(rng, x)),
    "rounded cause": _rounded_cause,
    "rounded both": _rounded_both,
}


def _pair(record: Callable[[Generator, FloatArray], _Columns], seed: list[int], number: int) -> Pair:
    rng = np.random.default_rng(seed)
    x, y = record(rng, draw_sample(rng, rng.choice(SIZES), gaussian_share=0.25))
    return Pair(number, x, y, True) if rng.random() < 0.5 else Pair(number, y, x, False)
