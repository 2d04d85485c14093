"""The distribution function F of a noise, through its normal score ``s(z) = Φ⁻¹(F(z))``.

The score is a straight line for a Gaussian and smooth for any other density. So a short table of it gives the
probability of an interval, however far out in a tail.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtri, ndtri_exp

from skewd.arrays import FloatArray
from skewd.flexible.piecewise import PiecewiseCubic

_POINTS_PER_PIECE = 3
_WALL_POINTS = np.arange(1.0, 7.0)  # in standard deviations of the parabola at either end
# The mass beyond the last of those points, in units of the density there over its logarithm's slope.
_MILLS_FACTOR = _WALL_POINTS[-1] * math.sqrt(math.pi / 2) * erfcx(_WALL_POINTS[-1] / math.sqrt(2))
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_STEEPEST = 2.9  # below three times its chord at both ends, a cubic keeps rising (Fritsch and Carlson)
_LEAST = 1e-12  # of a rise in the score
_LARGEST_LOG_RATIO = 50.0  # only rounding exceeds it, when a trial step lands absurdly far out
_LEAST_MASS = 1e-300
_LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)


class IntervalTerms(NamedTuple):
    """The log-probability of intervals, and what its derivatives need at the lower and the upper end."""

    log_probability: FloatArray
    by_end: FloatArray  # its derivative by that end
    log_density_slope: FloatArray


class Distribution:
    def __init__(self, noise: PiecewiseCubic) -> None:
        self._grid = _grid(noise)
        self._scores = _normal_scores(noise, self._grid)
        log_density, _, _ = noise.derivatives(self._grid)
        slopes = np.exp(log_density + self._scores**2 / 2 + _LOG_SQRT_2PI)
        self._score = _rising_cubic(self._grid, self._scores, slopes)

    def interval_terms(self, ends: FloatArray) -> IntervalTerms:
        score, slope, curvature = self._score.derivatives(ends)
        _, low, high = _in_lower_tail(score)
        log_probability = high + np.log(-np.expm1(np.minimum(low - high, -_LEAST)))
        log_ratio = -(score**2) / 2 - _LOG_SQRT_2PI - log_probability
        density_ratio = slope * np.exp(log_ratio.clip(max=_LARGEST_LOG_RATIO))
        return IntervalTerms(log_probability, density_ratio * [[-1], [1]], curvature / slope - score * slope)

    def within(self, ends: FloatArray, levels: FloatArray) -> FloatArray:
        """Return the noise's quantile within each interval."""
        sign, low, high = _in_lower_tail(self._score.derivatives(ends)[0])
        mirrored_levels = np.where(sign > 0, levels, 1 - levels)
        score = sign * ndtri_exp(
            np.logaddexp(low + np.log1p(-mirrored_levels), high + np.log(mirrored_levels))
        )
        return np.interp(score, self._scores, self._grid).clip(*ends)

    def quantiles(self, levels: FloatArray) -> FloatArray:
        return np.interp(ndtri(levels), self._scores, self._grid)


def _in_lower_tail(scores: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Mirror intervals of scores to below zero, where Φ loses no digits. Return the sign, and log Φ at both ends."""
    sign = np.where(scores[0] + scores[1] > 0, -1.0, 1.0)
    first, second = log_ndtr(sign * scores)
    return sign, np.minimum(first, second), np.maximum(first, second)


def _grid(noise: PiecewiseCubic) -> FloatArray:
    knots = noise.origins[1:] if noise.origins.size > 1 else noise.origins
    places = np.arange((knots.size - 1) * _POINTS_PER_PIECE + 1) / _POINTS_PER_PIECE
    left_wall, right_wall = 1 / np.sqrt(-2 * noise.coefficients[2, [0, -1]])
    return np.concatenate(
        [
            knots[0] - left_wall * _WALL_POINTS[::-1],
            np.interp(places, np.arange(knots.size), knots),
            knots[-1] + right_wall * _WALL_POINTS,
        ]
    )


def _normal_scores(noise: PiecewiseCubic, grid: FloatArray) -> FloatArray:
    """Integrate the density from both sides, by Gauss and Legendre's rule and in the tails by Mills' ratio."""
    half_widths = np.diff(grid) / 2
    nodes = (grid[:-1] + half_widths)[:, np.newaxis] + np.outer(half_widths, _NODES)
    masses = np.exp(noise.derivatives(nodes)[0]) @ _WEIGHTS * half_widths
    log_density, slope, _ = noise.derivatives(grid[[0, -1]])
    left_tail, right_tail = np.exp(log_density) / np.abs(slope) * _MILLS_FACTOR
    below = np.append(left_tail, masses).cumsum()
    above = np.append(right_tail, masses[::-1]).cumsum()[::-1]
    smaller = np.maximum(np.minimum(below, above) / (below + above), _LEAST_MASS)
    scores = ndtri(smaller) * np.where(below < above, 1, -1)
    return scores[0] + np.append(0.0, np.diff(scores).clip(_LEAST).cumsum())


def _rising_cubic(grid: FloatArray, values: FloatArray, slopes: FloatArray) -> PiecewiseCubic:
    """Hermite's interpolation, continued as straight lines."""
    widths = np.diff(grid)
    chords = np.diff(values) / widths
    flatter_chord = np.minimum(np.append(chords, chords[-1]), np.append(chords[0], chords))
    slopes = slopes.clip(_LEAST * flatter_chord, _STEEPEST * flatter_chord)
    coefficients = np.zeros((4, grid.size + 1))
    coefficients[0] = np.append(values[0], values)
    coefficients[1] = np.append(slopes[0], slopes)
    coefficients[2, 1:-1] = (3 * chords - 2 * slopes[:-1] - slopes[1:]) / widths
    coefficients[3, 1:-1] = (slopes[:-1] + slopes[1:] - 2 * chords) / widths**2
    return PiecewiseCubic(np.append(grid[0], grid), coefficients)
