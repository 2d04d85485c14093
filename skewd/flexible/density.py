"""The density of one variable: a Gaussian, or a log-spline of any shape."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri

from skewd.arrays import FloatArray
from skewd.flexible.knots import interval_count, padded, spline_rows
from skewd.flexible.prior import Prior, invert

_INTERVALS, _REGIONS = 16, 3
_THINNEST_WALL = 0.05  # in half widths of the central two thirds of the values
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_TO_CUBIC = np.linalg.pinv(np.vander(_NODES, 4, increasing=True))


@dataclass(frozen=True, eq=False)
class Density:
    """A density fitted to a sample."""

    table: FloatArray  # the log-density, in the form of ``Rows.noise``
    loglik: float
    occam: float  # the log of the Occam factor of its shape; location and scale are charged elsewhere
    information: FloatArray  # Fisher's, per row: on the location, on both, and on the log squared scale
    state: tuple[FloatArray, FloatArray] | None = (
        None  # coefficients and strengths, to start the next fit from
    )

    @property
    def evidence(self) -> float:
        return self.loglik + self.occam


def gaussian(z: FloatArray, _previous: Density | None = None) -> Density:
    mean, variance = float(z.mean()), max(float(z.var()), 1e-12)
    peak = -0.5 * math.log(2 * math.pi * variance)
    table = np.array([[mean], [peak], [0.0], [-0.5 / variance], [0.0]])
    information = np.array([1, mean / 2, variance / 2 + mean**2 / 4]) / variance
    return Density(table, z.size * (peak - 0.5), 0.0, information)


def log_spline(z: FloatArray, previous: Density | None = None) -> Density:
    """Fit a cubic spline to the log-density over the range of z, with a wall of half a Gaussian at each end.

    The knots are at equally spaced normal scores, which resolves a sharp edge as well as a long tail.
    """
    support = _Support(np.sort(z))
    prior = _prior(support.basis.shape[1])
    theta, strengths = previous.state if previous and previous.state else (support.histogram(), prior.start())
    loglik, mass, logs = support.evaluate(theta)
    evidence = -np.inf
    for _ in range(60):
        precision, mean = prior.precision(strengths), mass @ support.basis
        information = z.size * ((support.basis.T * mass) @ support.basis - np.outer(mean, mean))
        posterior, half_log_det = invert(information + precision)
        step = posterior @ (support.totals - z.size * mean - precision @ theta)
        objective = loglik - theta @ precision @ theta / 2
        for _ in range(40):
            trial = theta + step
            loglik, mass, logs = support.evaluate(trial)
            if loglik - trial @ precision @ trial / 2 >= objective - 1e-9:
                break
            step /= 2
        theta = trial
        log_prior, strengths = prior.assess(strengths, theta, posterior)
        before, evidence = evidence, loglik + log_prior - half_log_det
        if abs(evidence - before) < 0.05:
            break
    table = support.table(logs)
    return Density(table, loglik, evidence - loglik, support.information(table, mass), (theta, strengths))


@cache
def _prior(size: int) -> Prior:
    return Prior.of(np.linspace(-1, 1, size), _REGIONS, slope_sd=3.0, level_sd=3.0)


class _Support:
    """The knots and walls for a sorted sample, and a quadrature over them. Each wall is one last node."""

    def __init__(self, ordered: FloatArray) -> None:
        self.ordered, n = ordered, ordered.size
        reach = -ndtri(min(0.05, 3 / n))
        levels = ndtr(np.linspace(-reach, reach, interval_count(n, _INTERVALS) + 1))
        levels[0], levels[-1] = 0, 1
        spread = max((ordered[-1 - n // 6] - ordered[n // 6]) / 2, 1e-6)
        inner = np.interp(levels * (n - 1), np.arange(n), ordered)
        # The log-density has a kink at each end. A point exactly on it would fall to either side by rounding.
        inner[[0, -1]] += [-1e-3 * spread, 1e-3 * spread]
        self.widths = np.diff(inner).clip(1e-6 * spread)
        self.knots = inner[0] + np.concatenate([[0.0], self.widths.cumsum()])
        self.walls = (
            np.array([ordered[3] - ordered[0], ordered[-1] - ordered[-4]]).clip(2 * _THINNEST_WALL * spread)
            / 2
        )

        self.nodes = np.append(
            self.knots[:-1, np.newaxis] + np.outer(self.widths, _NODES), self.knots[[0, -1]]
        )
        self.weights = np.append(np.outer(self.widths, _WEIGHTS), self.walls * math.sqrt(math.pi / 2))
        count, size = self.nodes.size, self.widths.size + 3
        values, cells = spline_rows(np.append(self.nodes, ordered), padded(self.knots))
        columns = cells[:, np.newaxis] + np.arange(4)
        self.basis = np.zeros((count, size))
        self.basis[np.arange(count)[:, np.newaxis], columns[:count]] = values[:count]
        self.totals = np.bincount(columns[count:].ravel(), values[count:].ravel(), size)

    def histogram(self) -> FloatArray:
        """Return coefficients that follow the histogram over the knots."""
        heights = np.log(np.diff(np.searchsorted(self.ordered, self.knots)).clip(0.5) / self.widths)
        theta = np.interp(np.pad(self.knots, 1, "edge"), self.knots[:-1] + self.widths / 2, heights)
        return theta - theta.mean()

    def evaluate(self, theta: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        """Return the sample's log-likelihood, and each node's probability and log-density."""
        logs = self.basis @ theta
        top = logs.max()
        mass = self.weights * np.exp(logs - top)
        total = mass.sum()
        normaliser = top + math.log(total)
        return float(self.totals @ theta - self.ordered.size * normaliser), mass / total, logs - normaliser

    def table(self, logs: FloatArray) -> FloatArray:
        table = np.zeros((5, self.widths.size + 2))
        table[0] = np.append(self.knots[0], self.knots)
        table[1:, 1:-1] = (
            _TO_CUBIC @ logs[:-2].reshape(self.widths.size, -1).T / self.widths ** np.arange(4)[:, np.newaxis]
        )
        table[1, [0, -1]], table[3, [0, -1]] = logs[-2:], -0.5 / self.walls**2
        return table

    def information(self, table: FloatArray, mass: FloatArray) -> FloatArray:
        t, (c1, c2, c3) = np.outer(self.widths, _NODES), table[2:, 1:-1, np.newaxis]
        by_location = np.append(c1 + t * (2 * c2 + 3 * t * c3), [1, -1] / self.walls)
        by_scale = (1 + self.nodes * by_location) / 2
        return np.array([by_location**2, by_location * by_scale, by_scale**2]) @ mass
