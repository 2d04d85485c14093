"""A density of any shape: a cubic spline for its logarithm, with a wall of half a Gaussian at each end."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from skewd.arrays import FloatArray
from skewd.flexible.density import Density, WarmStart
from skewd.flexible.piecewise import PiecewiseCubic
from skewd.flexible.prior import Prior, invert
from skewd.flexible.terms import Resolution
from skewd.numerics.splines import ORDER, splines_at

_RESOLUTION = Resolution(intervals=16, regions=3)
_STRAIGHT_SD = 3.0  # of the prior on the log-density's slope and level

_MAX_STEPS = 60
_MAX_HALVINGS = 40
_SETTLED = 0.05  # a smaller change of the log evidence ends the fit
_ROUNDING = 1e-9

# The knots are at equally spaced normal scores, out to this many rows from each end, or this share of them.
_TAIL_ROWS = 3
_LARGEST_TAIL = 0.05
# In half widths of the central two thirds of the values:
_THINNEST_WALL = 0.05
_END_MARGIN = (
    1e-3  # the log-density has a kink at each end, and a point on it would fall to either side by rounding
)
_NARROWEST_INTERVAL = 1e-6
_LEAST_SPREAD = 1e-6
_EMPTY_BIN_COUNT = 0.5

# Gauss and Legendre's quadrature on [0, 1].
_NODES = (np.polynomial.legendre.leggauss(6)[0] + 1) / 2
_WEIGHTS = np.polynomial.legendre.leggauss(6)[1] / 2
_TO_CUBIC = np.linalg.pinv(np.vander(_NODES, ORDER, increasing=True))


def log_spline(z: FloatArray, previous: Density | None = None) -> Density:
    """Fit the spline over the range of z by Newton's method, updating its smoothness after each step."""
    support = _Support(np.sort(z))
    prior = _prior(support.basis.shape[1])
    warm_start = previous.warm_start if previous else None
    theta, strengths = warm_start or (support.histogram(), prior.start())
    current = support.evaluate(theta)
    evidence = -np.inf
    for _ in range(_MAX_STEPS):
        precision = prior.precision(strengths)
        expected = current.mass @ support.basis
        covariance = (support.basis.T * current.mass) @ support.basis - np.outer(expected, expected)
        posterior, half_log_det = invert(z.size * covariance + precision)
        step = posterior @ (support.totals - z.size * expected - precision @ current.theta)
        current = _backtrack(support, current, step, precision)

        log_prior, strengths = prior.assess(strengths, current.theta, posterior)
        before = evidence
        evidence = current.loglik + log_prior - half_log_det
        if abs(evidence - before) < _SETTLED:
            break
    noise = support.pieces(current.log_density)
    return Density(
        noise,
        current.loglik,
        occam=evidence - current.loglik,
        information=support.information(noise, current.mass),
        warm_start=WarmStart(current.theta, strengths),
    )


class _Evaluated(NamedTuple):
    theta: FloatArray
    loglik: float  # of the sample
    mass: FloatArray  # at each node
    log_density: FloatArray


def _backtrack(support: "_Support", start: _Evaluated, step: FloatArray, precision: FloatArray) -> _Evaluated:
    def objective(point: _Evaluated) -> float:
        return point.loglik - float(point.theta @ precision @ point.theta) / 2

    enough = objective(start) - _ROUNDING
    for halvings in range(_MAX_HALVINGS):
        trial = support.evaluate(start.theta + step / 2**halvings)
        if objective(trial) >= enough:
            break
    return trial


@cache
def _prior(size: int) -> Prior:
    return Prior.of(np.linspace(-1, 1, size), _RESOLUTION.regions, _STRAIGHT_SD, _STRAIGHT_SD)


class _Support:
    """The knots and walls for a sorted sample, and a quadrature over them whose last two nodes are the walls."""

    def __init__(self, ordered: FloatArray) -> None:
        self.ordered = ordered
        sixth = ordered.size // 6
        spread = max((ordered[-1 - sixth] - ordered[sixth]) / 2, _LEAST_SPREAD)
        self.knots = _normal_score_knots(ordered, spread)
        self.widths = np.diff(self.knots)
        tail_lengths = np.array([ordered[_TAIL_ROWS] - ordered[0], ordered[-1] - ordered[-1 - _TAIL_ROWS]])
        self.walls = np.maximum(tail_lengths / 2, _THINNEST_WALL * spread)  # their standard deviations

        inner_nodes = self.knots[:-1, np.newaxis] + np.outer(self.widths, _NODES)
        self.nodes = np.append(inner_nodes, self.knots[[0, -1]])
        self.weights = np.append(np.outer(self.widths, _WEIGHTS), self.walls * math.sqrt(math.pi / 2))

        n_nodes = self.nodes.size
        values, cells, size = splines_at(np.append(self.nodes, ordered), self.knots)
        columns = cells[:, np.newaxis] + np.arange(ORDER)
        self.basis = np.zeros((n_nodes, size))  # the splines at the nodes
        np.put_along_axis(self.basis, columns[:n_nodes], values[:n_nodes], axis=1)
        # The sum of each spline over the sample.
        self.totals = np.bincount(columns[n_nodes:].ravel(), values[n_nodes:].ravel(), size)

    def histogram(self) -> FloatArray:
        """Return coefficients that follow the histogram over the knots."""
        counts = np.diff(np.searchsorted(self.ordered, self.knots)).clip(_EMPTY_BIN_COUNT)
        middles = self.knots[:-1] + self.widths / 2
        theta = np.interp(np.pad(self.knots, 1, "edge"), middles, np.log(counts / self.widths))
        return theta - theta.mean()

    def evaluate(self, theta: FloatArray) -> _Evaluated:
        spline = self.basis @ theta
        top = spline.max()
        mass = self.weights * np.exp(spline - top)
        total = mass.sum()
        normaliser = top + math.log(total)
        loglik = float(self.totals @ theta - self.ordered.size * normaliser)
        return _Evaluated(theta, loglik, mass / total, spline - normaliser)

    def pieces(self, log_density: FloatArray) -> PiecewiseCubic:
        """Turn the log-density at the nodes into polynomials."""
        by_interval = log_density[:-2].reshape(self.widths.size, -1).T
        coefficients = np.zeros((ORDER, self.widths.size + 2))
        coefficients[:, 1:-1] = _TO_CUBIC @ by_interval / self.widths ** np.arange(ORDER)[:, np.newaxis]
        coefficients[0, [0, -1]] = log_density[-2:]
        coefficients[2, [0, -1]] = -0.5 / self.walls**2
        return PiecewiseCubic(np.append(self.knots[0], self.knots), coefficients)

    def information(self, noise: PiecewiseCubic, mass: FloatArray) -> FloatArray:
        """Return the expected outer product of the scores. A wall's slope is taken one deviation out."""
        _, inner_slopes, _ = noise.derivatives(self.nodes[:-2])
        by_location = np.append(inner_slopes, [1, -1] / self.walls)
        by_scale = (1 + self.nodes * by_location) / 2
        scores = np.array([by_location, by_scale])
        return (scores * mass) @ scores.T


def _normal_score_knots(ordered: FloatArray, spread: float) -> FloatArray:
    """Such knots resolve a sharp edge as well as a long tail."""
    n = ordered.size
    reach = -ndtri(min(_LARGEST_TAIL, _TAIL_ROWS / n))
    levels = ndtr(np.linspace(-reach, reach, _RESOLUTION.intervals_at(n) + 1))
    levels[[0, -1]] = 0, 1
    knots = np.interp(levels * (n - 1), np.arange(n), ordered)
    knots[0] -= _END_MARGIN * spread
    knots[-1] += _END_MARGIN * spread
    widths = np.diff(knots).clip(_NARROWEST_INTERVAL * spread)
    return knots[0] + np.append(0.0, widths.cumsum())
