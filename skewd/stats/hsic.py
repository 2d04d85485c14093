"""The Hilbert-Schmidt independence criterion for two real variables, in time and memory linear in n."""

import itertools
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincc

from skewd.arrays import FloatArray, IntArray, standardise
from skewd.errors import InputError
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import LANES, add_scaled
from skewd.stats.gauss_features import WIDTH, feature_rows, grid_positions, sum_by_group

_SECANT_STEPS = 8  # for the median distance, before bisection takes over. They spare two thirds of the steps.


class HsicResult(NamedTuple):
    """The biased HSIC estimate, and its p-value under independence."""

    statistic: float
    pvalue: float


def hsic_test(a: ArrayLike, b: ArrayLike) -> HsicResult:
    """Test whether two variables are independent.

    Each kernel is Gaussian, with the median non-zero distance as its width. The p-value comes from a gamma
    law with the statistic's mean and variance under independence.

    Parameters
    ----------
    a, b : array-like of shape (n,)
        At least 6 finite values each.

    Returns
    -------
    HsicResult
        A named tuple of the ``statistic`` and its ``pvalue``.

    Examples
    --------
    >>> import numpy as np
    >>> x = np.linspace(-1, 1, 200)
    >>> hsic_test(x, x**2).pvalue < 0.001
    True
    """
    first = np.asarray(a, dtype=float)
    second = np.asarray(b, dtype=float)
    if first.ndim != 1 or first.shape != second.shape or first.size < 6:
        raise InputError("HSIC needs two one-dimensional samples of the same length, with at least 6 values.")
    if not (np.isfinite(first).all() and np.isfinite(second).all()):
        raise InputError("HSIC cannot use missing or infinite values.")
    if first.min() == first.max() or second.min() == second.max():
        return HsicResult(0.0, 1.0)
    return Kernel(standardise(first)).test(Kernel(standardise(second)))


def hsic_statistic(a: FloatArray, b: FloatArray) -> float:
    """Return the statistic of :func:`hsic_test` alone, without checking the input."""
    return Kernel(a).hsic(Kernel(b))


def gaussian_hsic(a: FloatArray, b: FloatArray, width_a: float, width_b: float) -> float:
    """Return the statistic for the kernels ``exp(-(distance / width)²)``."""
    return Kernel(a, width_a).hsic(Kernel(b, width_b))


def median_distance(a: FloatArray) -> float:
    """Return the root of the median non-zero squared difference, or 1 for a constant."""
    return _median_distance(np.sort(a))


class Kernel:
    """One variable's Gaussian kernel, as the features of its sorted values."""

    def __init__(self, values: FloatArray, width: float | None = None) -> None:
        self._order = np.argsort(values)
        ordered = np.asarray(values, dtype=float)[self._order]
        self._n = ordered.size
        self._place = np.empty(self._n, np.int64)  # of each row among the sorted ones
        self._place[self._order] = np.arange(self._n)
        self._first, offset = grid_positions(ordered, width or _median_distance(ordered))
        self._features = feature_rows(offset)
        self._mean = sum_by_group(self._first, self._features, np.zeros(self._n, np.int64), 1)[0] / self._n

    def hsic(self, other: "Kernel") -> float:
        """Return the biased estimate: the squared norm of the features' cross-covariance."""
        open_rows = np.zeros((WIDTH, other._mean.size))
        partners = other._place[self._order]
        uncancelled = _covariance_terms(
            self._first,
            self._features,
            self._mean,
            partners,
            other._first,
            other._features,
            other._mean,
            open_rows,
        )
        return max(uncancelled + float(self._mean @ self._mean * (other._mean @ other._mean)), 0.0)

    def null_mean(self, other: "Kernel") -> float:
        """Return what :meth:`hsic` is expected to be under independence."""
        return (1 - self._mean_off_diagonal()) * (1 - other._mean_off_diagonal()) / self._n

    def test(self, other: "Kernel", inflation: float = 1.0) -> HsicResult:
        """Test for independence. ``inflation`` is the number of rows that are worth one independent row."""
        n = self._n
        statistic = self.hsic(other)
        mean = self.null_mean(other)
        variance = 2 * (n - 4) * (n - 5) / (n * (n - 1) * (n - 2) * (n - 3)) * (n / (n - 1)) ** 4
        variance *= self._own_hsic * other._own_hsic
        if not variance > 0:
            return HsicResult(0.0, 1.0)
        return HsicResult(
            statistic, float(gammaincc(mean**2 / variance, statistic / inflation * mean / variance))
        )

    @cached_property
    def _own_hsic(self) -> float:
        return self.hsic(self)

    def _mean_off_diagonal(self) -> float:
        return float((self._n * (self._mean @ self._mean) - 1) / (self._n - 1))


@kernel
def _covariance_terms(
    first_a: IntArray,
    features_a: FloatArray,
    mean_a: FloatArray,
    partners: IntArray,
    first_b: IntArray,
    features_b: FloatArray,
    mean_b: FloatArray,
    open_rows: FloatArray,
) -> float:
    """Return ``Σ M (M - 2 mean_a mean_bᵀ)``, with M the mean outer product of the features.

    Point ``i`` of ``a`` goes with point ``partners[i]`` of ``b``. As ``a`` is sorted, only ``WIDTH`` rows of M are
    open at a time. Of a finished row, only the entries that were touched are read.
    """
    n = first_a.size
    total = 0.0
    oldest = newest = 0  # the points that touch the current row
    for row in range(mean_a.size):
        while newest < n and first_a[newest] == row:
            partner = partners[newest]
            for j in range(WIDTH):
                weight = features_a[newest, j] / n
                for k in range(0, WIDTH, LANES):
                    add_scaled(
                        open_rows, ((row + j) % WIDTH, first_b[partner] + k), weight, features_b, (partner, k)
                    )
            newest += 1
        while oldest < newest and first_a[oldest] <= row - WIDTH:
            oldest += 1
        slot = row % WIDTH
        is_dense = (newest - oldest) * WIDTH > mean_b.size
        for i in range(oldest, oldest + 1 if is_dense else newest):
            start = 0 if is_dense else first_b[partners[i]]
            stop = mean_b.size if is_dense else start + WIDTH
            for k in range(start, stop):
                total += open_rows[slot, k] * (open_rows[slot, k] - 2 * mean_a[row] * mean_b[k])
                open_rows[slot, k] = 0.0
    return total


def _median_distance(ordered: FloatArray) -> float:
    """Narrow down on the median among the distances that occur, counting the pairs within each guess."""
    n_pairs = ordered.size * (ordered.size - 1) // 2
    n_tied, _, low = _pairs_within(ordered, 0.0)
    n_distinct = n_pairs - n_tied
    if n_distinct == 0:
        return 1.0
    rank = n_tied + (n_distinct + 1) // 2
    high = float(ordered[-1] - ordered[0])
    latest = (0.0, n_tied)
    guess = float(ordered[3 * ordered.size // 4] - ordered[ordered.size // 4]) / math.sqrt(2)
    for attempt in itertools.count():
        if low >= high:
            break
        if attempt >= _SECANT_STEPS or not low <= guess < high:
            middle = low + (high - low) / 2
            guess = middle if middle < high else low
        count, below, above = _pairs_within(ordered, guess)
        if count >= rank:
            high = below
        else:
            low = above
        if count in (rank, rank - 1):
            low = high = below if count == rank else above
        distance_before, count_before = latest
        latest = (guess, count)
        guess += (rank - count) * (guess - distance_before) / (count - count_before or 1)
    count, _, above = _pairs_within(ordered, low)
    upper = above if n_distinct % 2 == 0 and count == rank else low
    return math.hypot(low, upper) / math.sqrt(2)


@kernel
def _pairs_within(ordered: FloatArray, distance: float) -> tuple[int, float, float]:
    """Count the pairs at most ``distance`` apart, and find the nearest pair distances on either side."""
    count = left = 0
    below = 0.0
    above = math.inf
    for right in range(ordered.size):
        while ordered[right] - ordered[left] > distance:
            left += 1
        count += right - left
        if ordered[right] - ordered[left] > below:
            below = ordered[right] - ordered[left]
        if left > 0 and ordered[right] - ordered[left - 1] < above:
            above = ordered[right] - ordered[left - 1]
    return count, below, above
