"""The random laws and mechanisms that our simulated pairs and graphs are made of."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.integrate import cumulative_trapezoid

from skewd.arrays import FloatArray, standardise
from skewd.datasets.noise import sigmoid


def smooth_function(rng: Generator, inputs: list[FloatArray], lengths: list[float]) -> FloatArray:
    """A draw from a Gaussian process, by random Fourier features."""
    frequencies = rng.normal(size=(len(inputs), 100)) / np.array(lengths)[:, np.newaxis]
    return (
        np.cos(np.column_stack(inputs) @ frequencies + rng.uniform(0, 2 * np.pi, 100))
        @ rng.normal(size=100)
        / 50**0.5
    )


def warp(rng: Generator, x: FloatArray, length: float) -> FloatArray:
    """A random increasing function."""
    grid = np.linspace(x.min(), x.max(), 500)
    return np.interp(
        x, grid, cumulative_trapezoid(np.exp(smooth_function(rng, [grid], [length])), grid, initial=0)
    )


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
    "warped": lambda rng, n: warp(rng, rng.normal(size=n), rng.uniform(0.5, 3)),
}


def draw_sample(rng: Generator, n: int, gaussian_share: float = 0.2) -> FloatArray:
    """A standardised sample of a random law, with a random sign."""
    law = "normal" if rng.random() < gaussian_share else rng.choice(list(_LAWS)[1:])
    return rng.choice([-1, 1]) * standardise(_LAWS[law](rng, n))


def mechanism(rng: Generator, x: FloatArray) -> FloatArray:
    """A random nonlinear function of x, standardised; most are monotone, which is the hard case."""
    shapes: list[Callable[[], FloatArray]] = [
        lambda: smooth_function(rng, [x], [rng.uniform(0.7, 3)]),
        lambda: warp(rng, x, rng.uniform(0.7, 3)),
        lambda: sigmoid(x, rng.uniform(-1.5, 1.5), rng.uniform(0.5, 3), 1),
        lambda: np.tanh(rng.uniform(0.4, 1.5) * (x + rng.uniform(-1, 1))),
        lambda: np.polyval(rng.normal(size=4) * [0.1, 0.4, 1, 0], x),
        lambda: (x - x.min() + rng.uniform(0.1, 1)) ** rng.choice([-0.5, 0.3, 0.5, 2]),
    ]
    return rng.choice([-1, 1]) * standardise(shapes[rng.integers(len(shapes))]())


def draw_noise(rng: Generator, n: int, low: float = 0.15, high: float = 1.2) -> FloatArray:
    return np.exp(rng.uniform(np.log(low), np.log(high))) * draw_sample(rng, n)


def mean_linked(rng: Generator, signal: FloatArray) -> FloatArray:
    """Noise in proportion to the signal's height above a base line."""
    height = signal - signal.min() + rng.choice([0.0, 0.1, 0.5])
    return signal + height / height.mean() * (draw_noise(rng, signal.size, 0.1, 0.7) + rng.uniform(-0.2, 0.2))
