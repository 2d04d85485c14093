"""The Hilbert-Schmidt independence criterion for two real variables, in time and memory linear in n."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincc

from skewd.arrays import FloatArray, IntArray, standardise
from skewd.errors import InputError
from skewd.numerics.compiled import kernel
from skewd.stats.gauss_features import WIDTH, grid_positions, write_features


class HsicResult(NamedTuple):
    """The biased HSIC estimate, and its p-value under independence."""

    statistic: float
    pvalue: float


def hsic_test(a: ArrayLike, b: ArrayLike) -> HsicResult:
    """Test whether two variables are independent.

    Each kernel is Gaussian, with the median non-zero distance as its width. The p-value comes from a gamma
    law with the statistic's mean and variance under independence.

    Examples
    --------
    >>> import numpy as np
    >>> x = np.linspace(-1, 1, 200)
    >>> hsic_test(x, x**2).pvalue < 0.001
    True
    """
    first, second = np.asarray(a, dtype=float), np.asarray(b, dtype=float)
    if first.ndim != 1 or first.shape != second.shape or first.size < 6:
        raise InputError("HSIC needs two one-dimensional samples of the same length, with at least 6 values.")
    if not (np.isfinite(first).all() and np.isfinite(second).all()):
        raise InputError("HSIC cannot use missing or infinite values.")
    if first.min() == first.max() or second.min() == second.max():
        return HsicResult(0.0, 1.0)
    n = first.size
    k, l = _Features(standardise(first)), _Features(standardise(second))  # noqa: E741
    statistic = k.hsic(l)
    mean = (1 - k.mean_off_diagonal()) * (1 - l.mean_off_diagonal()) / n
    variance = 2 * (n - 4) * (n - 5) / (n * (n - 1) * (n - 2) * (n - 3)) * (n / (n - 1)) ** 4
    variance *= k.hsic(k) * l.hsic(l)
    return HsicResult(statistic, float(gammaincc(mean**2 / variance, statistic * mean / variance)))


def hsic_statistic(a: FloatArray, b: FloatArray) -> float:
    """Return the statistic of :func:`hsic_test` alone, without checking the input."""
    return _Features(a).hsic(_Features(b))


def gaussian_hsic(a: FloatArray, b: FloatArray, width_a: float, width_b: float) -> float:
    """Return the statistic for the kernels ``exp(-(distance / width)²)``."""
    return _Features(a, width_a).hsic(_Features(b, width_b))


def median_distance(a: FloatArray) -> float:
    """Return the root of the median non-zero squared difference, or 1 for a constant."""
    return _median_distance(np.sort(a))


class _Features:
    """One variable's kernel, as positions on the grid of its feature map."""

    def __init__(self, values: FloatArray, width: float | None = None) -> None:
        self.order = np.argsort(values, kind="stable")
        ordered = np.asarray(values, dtype=float)[self.order]
        first, offset = grid_positions(ordered, width or _median_distance(ordered))
        self.mean = _mean_features(first, offset)
        self.first, self.offset = np.empty_like(first), np.empty_like(offset)
        self.first[self.order], self.offset[self.order] = first, offset

    def mean_off_diagonal(self) -> float:
        n = self.order.size
        return float((n * (self.mean @ self.mean) - 1) / (n - 1))

    def hsic(self, other: "_Features") -> float:
        rows = self.order
        return _covariance_norm(
            self.first[rows], self.offset[rows], self.mean, other.first[rows], other.offset[rows], other.mean
        )


@kernel
def _mean_features(first: IntArray, offset: FloatArray) -> FloatArray:
    mean, features = np.zeros(first[-1] + WIDTH), np.empty(WIDTH)
    for i in range(first.size):
        write_features(offset[i], features)
        for k in range(WIDTH):
            mean[first[i] + k] += features[k] / first.size
    return mean


@kernel
def _covariance_norm(
    first_a: IntArray,
    offset_a: FloatArray,
    mean_a: FloatArray,
    first_b: IntArray,
    offset_b: FloatArray,
    mean_b: FloatArray,
) -> float:
    """Squared norm of the features' cross-covariance, for points sorted by ``a``.

    Only ``WIDTH`` rows of that matrix are open at a time, and only the entries that were touched are read.
    """
    n = first_a.size
    rows = np.zeros((WIDTH, mean_b.size))
    of_a, of_b = np.empty(WIDTH), np.empty(WIDTH)
    norm_b = 0.0
    for value in mean_b:
        norm_b += value * value
    total, oldest, newest = 0.0, 0, 0
    for row in range(mean_a.size):
        while newest < n and first_a[newest] == row:
            write_features(offset_a[newest], of_a)
            write_features(offset_b[newest], of_b)
            start = np.uint64(first_b[newest])
            for j in range(WIDTH):
                slot, weight = np.uint64((row + j) % WIDTH), of_a[j] / n
                for k in range(WIDTH):
                    rows[slot, start + np.uint64(k)] += weight * of_b[k]
            newest += 1
        while oldest < newest and first_a[oldest] <= row - WIDTH:
            oldest += 1
        entries = rows[row % WIDTH]
        dense = (newest - oldest) * WIDTH > mean_b.size
        total += mean_a[row] ** 2 * norm_b
        for i in range(oldest, oldest + 1 if dense else newest):
            low, high = (0, mean_b.size) if dense else (first_b[i], first_b[i] + WIDTH)
            for k in range(low, high):
                total += entries[k] * (entries[k] - 2 * mean_a[row] * mean_b[k])
                entries[k] = 0.0
    return max(total, 0.0)


@kernel
def _pairs_within(ordered: FloatArray, distance: float) -> tuple[int, float, float]:
    """Count the pairs at most ``distance`` apart, and find the nearest pair distances on either side."""
    count, left, below, above = 0, 0, 0.0, np.inf
    for right in range(ordered.size):
        while ordered[right] - ordered[left] > distance:
            left += 1
        count += right - left
        below = max(below, ordered[right] - ordered[left])
        if left > 0:
            above = min(above, ordered[right] - ordered[left - 1])
    return count, below, above


@kernel
def _median_distance(ordered: FloatArray) -> float:
    ties, _, low = _pairs_within(ordered, 0.0)
    distinct = ordered.size * (ordered.size - 1) // 2 - ties
    if distinct == 0:
        return 1.0
    rank, high = ties + (distinct + 1) // 2, ordered[-1] - ordered[0]
    while low < high:  # both ends are always distances that occur
        middle = low + (high - low) / 2
        count, below, above = _pairs_within(ordered, middle if middle < high else low)
        low, high = (low, below) if count >= rank else (above, high)
    count, _, above = _pairs_within(ordered, low)
    upper = above if distinct % 2 == 0 and count == rank else low
    return float(np.hypot(low, upper) / np.sqrt(2.0))
