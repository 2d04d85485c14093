"""Serial dependence between rows: telling it from mere sorting, and what it does to the evidence."""

import math

import numpy as np

from skewd.arrays import FloatArray, IntArray, ranks

_FAR_LAGS = (4, 12)  # the second finds a slow series under errors of measurement
_CRITICAL_VALUE = 3.7  # a standard normal exceeds this with probability 10⁻⁴
_CRITICAL_AUTOCORRELATION = 3.0  # in standard errors
_ORDER = 3  # of the autoregression that yields the innovations


def is_sorted(column: FloatArray) -> bool:
    return have_one_sign(np.diff(column))


def have_one_sign(steps: FloatArray) -> bool:
    return bool((steps >= 0).all() or (steps <= 0).all())


def is_serial(column: FloatArray, runs: IntArray | None = None) -> bool:
    """Whether neighbouring rows of the same numbered run are more alike than a smooth trend explains.

    Sorting a table by any column gives the others a trend, but leaves the scatter about it independent. A second
    difference cancels the trend, so its size is then the same at any short lag. In a series it grows with the lag.
    An almost noiseless function of the sorted column inherits the random gaps between its values, and does count.
    """
    if is_sorted(column):
        return False
    ranked = ranks(column)
    runs = np.zeros(column.size, int) if runs is None else runs
    return any(_grows_by_lag(ranked, runs, lag) for lag in _FAR_LAGS if column.size > 4 * lag)


def is_autocorrelated(centred: FloatArray) -> bool:
    """Whether each row resembles the next, or the next few."""
    products = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, _FAR_LAGS[0] + 1)])
    strongest = max(products[0], products.sum() / math.sqrt(products.size))
    return bool(strongest * math.sqrt(centred.size) > _CRITICAL_AUTOCORRELATION * (centred @ centred))


def own_inflation(centred: FloatArray) -> float:
    """Return how many rows of a series are worth one at most, if it follows an autoregression of order one."""
    if not is_autocorrelated(centred):
        return 1.0
    persistence = abs(centred[1:] @ centred[:-1] / (centred @ centred))
    return float((1 + persistence) / (1 - persistence))


def variance_inflation(a: FloatArray, b: FloatArray) -> float:
    """Return how many rows of two series are worth one independent row."""
    return float(variance_inflations(np.array([a, b]))[0, 1])


def variance_inflations(columns: FloatArray) -> FloatArray:
    """Bartlett's formula for each two series. Its sum stops before the first negative term, as the rest is noise."""
    correlations = np.array([_autocorrelations(ranks(column))[1:] for column in columns])
    inflations = np.empty((len(columns),) * 2)
    for own, inflation in zip(correlations, inflations, strict=True):
        products = own * correlations
        inflation[:] = 1 + 2 * (products * np.logical_and.accumulate(products > 0, axis=1)).sum(axis=1)
    return inflations


def innovations(column: FloatArray, runs: IntArray | None = None) -> FloatArray:
    """Return what an autoregression cannot predict from the rows just before, or 0 at the start of a numbered run."""
    runs = np.zeros(column.size, int) if runs is None else runs
    rows = _ORDER + np.flatnonzero(runs[_ORDER:] == runs[:-_ORDER])
    past = np.column_stack([np.ones(rows.size), *(column[rows - lag] for lag in range(1, _ORDER + 1))])
    new = np.zeros(column.size)
    new[rows] = column[rows] - past @ np.linalg.lstsq(past, column[rows])[0]
    return new


def _grows_by_lag(values: FloatArray, runs: IntArray, lag: int) -> bool:
    near = _second_difference(values, 1)[lag - 1 : 1 - lag]
    growth = (np.abs(_second_difference(values, lag)) - np.abs(near))[runs[2 * lag :] == runs[: -2 * lag]]
    return bool(growth.size and growth.sum() > _CRITICAL_VALUE * _standard_error_of_sum(growth, 2 * lag))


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
