"""Serial dependence between rows: telling it from mere sorting, and what it does to the evidence."""

import math

import numpy as np

from skewd.arrays import FloatArray, ranks

_FAR_LAGS = (4, 12)  # the second finds a slow series under errors of measurement
_HARMLESS_INFLATION = 1.2
_CRITICAL_VALUE = 3.7  # a standard normal exceeds this with probability 10⁻⁴
_ORDER = 3  # of the autoregression that yields the innovations


def is_sorted(column: FloatArray) -> bool:
    steps = np.diff(column)
    return bool((steps >= 0).all() or (steps <= 0).all())


def is_serial(column: FloatArray) -> bool:
    """Whether neighbouring rows are more alike than a smooth trend explains.

    Sorting a table by any column gives the others a trend, but leaves the scatter about it independent. A second
    difference cancels the trend, so its size is then the same at any short lag. In a series it grows with the lag.
    An almost noiseless function of the sorted column inherits the random gaps between its values, and does count.
    """
    if is_sorted(column):
        return False
    ranked = ranks(column)
    return any(_grows_by_lag(ranked, lag) for lag in _FAR_LAGS if column.size > 4 * lag)


def mislead_together(a: FloatArray, b: FloatArray) -> bool:
    """Whether two serial columns would make each other look related. One series alone does not."""
    return a.size > 1 and variance_inflation(a, b) > _HARMLESS_INFLATION


def variance_inflation(a: FloatArray, b: FloatArray) -> float:
    """Return how many rows of two series are worth one independent row, by Bartlett's formula.

    The sum stops before its first negative term, as those beyond are mostly noise.
    """
    products = _autocorrelations(ranks(a))[1:] * _autocorrelations(ranks(b))[1:]
    is_initial = np.logical_and.accumulate(products > 0)
    return float(1 + 2 * products[is_initial].sum())


def innovations(column: FloatArray) -> FloatArray:
    """Return what an autoregression cannot predict from the rows just before. The first few rows are lost."""
    windows = np.lib.stride_tricks.sliding_window_view(column, _ORDER + 1)
    present = windows[:, -1]
    past = np.column_stack([np.ones(present.size), windows[:, :-1]])
    return present - past @ np.linalg.lstsq(past, present)[0]


def _grows_by_lag(values: FloatArray, lag: int) -> bool:
    near = _second_difference(values, 1)[lag - 1 : 1 - lag]
    growth = np.abs(_second_difference(values, lag)) - np.abs(near)
    return bool(growth.sum() > _CRITICAL_VALUE * _standard_error_of_sum(growth, 2 * lag))


def _second_difference(values: FloatArray, lag: int) -> FloatArray:
    return values[2 * lag :] - 2 * values[lag:-lag] + values[: -2 * lag]


def _standard_error_of_sum(terms: FloatArray, reach: int) -> float:
    """Newey and West's estimate, for terms that are dependent up to ``reach`` places apart."""
    window_sums = np.convolve(terms - terms.mean(), np.ones(reach + 1))
    return math.sqrt(window_sums @ window_sums / (reach + 1))


def _autocorrelations(values: FloatArray) -> FloatArray:
    spectrum = np.fft.rfft(values - values.mean(), 2 * values.size)
    covariances = np.fft.irfft(np.abs(spectrum) ** 2)[: values.size]
    return covariances / (covariances[0] or 1.0)
