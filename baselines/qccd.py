"""QCCD (Tagasovska et al. 2020): quantiles from a kernel copula predict the effect better than the cause."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

from skewd.arrays import FloatArray, IntArray, standardise
from skewd.methods.base import PairMethod

from ._checks import require_usable

_NORMAL_GRID = np.linspace(-3.25, 3.25, 30)
UNIT_GRID = np.concatenate([[0.0], ndtr(_NORMAL_GRID[1:-1]), [1.0]])
_ROWS_FOR_ALL_LEVELS = 200

# The copula's estimate.
_WINDOW_DIVISOR = 5  # a moving average reaches n over this many rows to either side
_ALTERNATIONS = 100
_LARGEST_CORRELATION = 0.95
_LEAST_CORRELATION = 1e-8
_MARGIN_PASSES = 3
_LEAST_MARGIN = 1e-20
_LEAST_DENSITY = 1e-4


@dataclass(frozen=True)
class Qccd(PairMethod):
    """The pinball loss is averaged over Gauss-Legendre levels; below 200 rows only the median is used."""

    version: ClassVar[int] = 2
    rows: ClassVar[tuple[str, ...]] = ("QCCD",)

    levels: int = 3
    tie_breaks: int = 10  # tied data get the mean score of this many random orders; the original draws one

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("QCCD", x, y)
        # Tie-breaking and the maximal correlation treat the two variables differently, so the ranks
        # decide which of them goes first, not the order of the arguments.
        first = rankdata(x).tolist()
        second = rankdata(y).tolist()
        if first == second:
            return {"QCCD": 0.0}
        sign = 1 if first < second else -1
        columns = (x, y) if first < second else (y, x)
        tied = min(len(set(first)), len(set(second))) < x.size
        rng = np.random.default_rng(seed)
        scores = [self._score(*columns, rng) for _ in range(self.tie_breaks if tied else 1)]
        return {"QCCD": sign * float(np.mean(scores))}

    def _score(self, x: FloatArray, y: FloatArray, rng: np.random.Generator) -> float:
        n = x.size
        rank_x, rank_y = (np.argsort(np.lexsort([rng.random(n), values])) for values in (x, y))
        uniform = np.arange(1, n + 1) / (n + 1)
        normal = ndtri(uniform)
        bandwidth = _bandwidth(normal[rank_x], normal[rank_y], maximal_correlation(rank_x, rank_y))
        density = _copula_density(normal[rank_x], normal[rank_y], bandwidth)
        # The original evens out its first variable's margin first, which favours that variable as the cause
        # by about 2·10⁻⁴. Averaging over both orders cancels this.
        copulas = _even_margins(density), _even_margins(density.T).T

        def loss(level: float, predicted_levels: FloatArray | float, ranks: IntArray) -> float:
            errors = np.interp(predicted_levels, np.linspace(0, 1, n), normal) - normal[ranks]
            return float(np.mean(((errors >= 0) - level) * errors))

        nodes, weights = np.polynomial.legendre.leggauss(self.levels if n >= _ROWS_FOR_ALL_LEVELS else 1)
        gain = 0.0
        marginal = 0.0
        for level, weight in zip((nodes + 1) / 2, weights, strict=True):
            for copula in copulas:
                forward = loss(level, conditional_quantile(copula, uniform[rank_x], level), rank_y)
                backward = loss(level, conditional_quantile(copula.T, uniform[rank_y], level), rank_x)
                gain += weight * (backward - forward) / 2
            marginal += weight * 2 * loss(level, level, rank_x)  # both have the same normal scores
        return float(gain / marginal)


def maximal_correlation(rank_x: IntArray, rank_y: IntArray) -> float:
    """Alternate conditional expectations, each a moving average. Ranks run from 0 and have no ties."""
    n = rank_x.size
    reach = math.ceil(n / _WINDOW_DIVISOR)
    window_starts = np.clip(np.arange(n) - reach, 0, n - 2 * reach - 1)

    def smooth(values: FloatArray, ranks: IntArray) -> FloatArray:
        ordered = np.zeros(n + 1)
        ordered[ranks + 1] = values
        sums = np.cumsum(ordered)
        smoothed = (sums[window_starts + 2 * reach + 1] - sums[window_starts])[ranks]
        smoothed -= smoothed.mean()
        return smoothed / (math.sqrt(smoothed @ smoothed / n) or 1.0)

    of_x = standardise(rank_x.astype(float))
    for _ in range(_ALTERNATIONS):
        of_y = smooth(of_x, rank_y)
        of_x = smooth(of_y, rank_x)
    return float(of_x @ of_y / n)


def _bandwidth(a: FloatArray, b: FloatArray, maximal: float) -> FloatArray:
    linear = float(np.clip(np.corrcoef(a, b)[0, 1], -_LARGEST_CORRELATION, _LARGEST_CORRELATION))
    ratio = max(abs(linear), _LEAST_CORRELATION) / max(abs(maximal), _LEAST_CORRELATION)
    return a.size ** (-1 / 3) * ratio ** (maximal / 2) * np.array([[1, linear], [linear, 1]])


def _copula_density(a: FloatArray, b: FloatArray, bandwidth: FloatArray) -> FloatArray:
    """Return the copula density on ``UNIT_GRID`` squared, from a kernel estimate on the normal scores."""
    (diagonal, cross), _ = np.linalg.inv(bandwidth)
    to_b = _NORMAL_GRID[:, None] - b
    table = np.empty((_NORMAL_GRID.size, _NORMAL_GRID.size))
    for row, node in enumerate(_NORMAL_GRID):
        to_a = node - a
        table[row] = np.exp(-diagonal / 2 * (to_a**2 + to_b**2) - cross * to_a * to_b).mean(axis=1)
    return (
        table * np.exp(np.add.outer(_NORMAL_GRID**2, _NORMAL_GRID**2) / 2) / np.linalg.det(bandwidth) ** 0.5
    )


def _even_margins(table: FloatArray) -> FloatArray:
    for axis in (1, 0) * _MARGIN_PASSES:
        margin = np.maximum(np.trapezoid(table, UNIT_GRID, axis=axis), _LEAST_MARGIN)
        table = table / np.expand_dims(margin, axis)
    return table


def conditional_quantile(copula: FloatArray, given: FloatArray, level: float) -> FloatArray:
    """Return the second variable's quantile at each value of the first, for a piecewise linear density."""
    density = np.column_stack([np.interp(given, UNIT_GRID, column) for column in copula.T])
    density = np.maximum(density, _LEAST_DENSITY)
    cumulative = cumulative_trapezoid(density, UNIT_GRID, initial=0)
    mass = level * cumulative[:, -1]
    points = np.arange(given.size)
    cell = (cumulative <= mass[:, None]).sum(axis=1) - 1
    height = density[points, cell]
    missing = mass - cumulative[points, cell]
    slope = (density[points, cell + 1] - height) / np.diff(UNIT_GRID)[cell]
    return UNIT_GRID[cell] + 2 * missing / (height + np.sqrt(height**2 + 2 * slope * missing))
