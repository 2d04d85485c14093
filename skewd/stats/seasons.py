"""Finding the trend and the seasons of columns in time."""

import math

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import median_filter
from scipy.special import chdtrc

from skewd.arrays import FloatArray, IntArray

_LEVEL = 1e-3
_STEPS_PER_INTERVAL = 25  # of the trend's spline
_MOST_INTERVALS = 16
_FEWEST_CYCLES = 4  # anything slower is left to the trend
_MOST_SEASONS = 3
_STEPS_PER_HARMONIC = 16
_HARMONICS = (3, 30)  # the fewest and the most
_PADDING = 8  # frequencies tried between two that the series can tell apart
_NEIGHBOURS = 41  # frequencies whose median is the level of the noise
_CAUTION = 1.4  # on the threshold of a peak, as that level is only an estimate
_CLEAR_PEAK = 8.0  # over the noise, at a period that is known beforehand
_MOST_STEPS = 200_000  # that are searched for a season


def trend_curves(steps: IntArray, most_intervals: int = _MOST_INTERVALS) -> FloatArray:
    """Return a cubic spline's basis in time."""
    distinct = np.unique(steps).astype(float)
    intervals = int(np.clip(distinct.size // _STEPS_PER_INTERVAL, 1, most_intervals))
    knots = np.pad(np.quantile(distinct, np.linspace(0, 1, intervals + 1)), 3, mode="edge")
    return np.asarray(BSpline.design_matrix(steps.astype(float), knots, 3).toarray().T)


def has_trend(columns: FloatArray, detrended: FloatArray, n_curves: int) -> bool:
    """Whether some column loses more by detrending than its own serial dependence would give by chance."""
    left = np.maximum((detrended**2).sum(axis=1), 1e-12)
    persistence = np.clip((detrended[:, 1:] * detrended[:, :-1]).sum(axis=1) / left, 0, 0.999)
    statistics = ((columns**2).sum(axis=1) / left - 1) * columns.shape[1]
    return bool((chdtrc(n_curves, statistics * (1 - persistence) / (1 + persistence)) < _LEVEL).any())


def season_curves(steps: IntArray, periods: list[float]) -> FloatArray:
    """Return the sines and cosines of each period and of its harmonics."""
    most = int(np.clip(np.unique(steps).size // _STEPS_PER_HARMONIC, *_HARMONICS))
    frequencies = [k / period for period in periods for k in range(1, min(int(period / 2), most) + 1)]
    angles = 2 * np.pi * np.outer(frequencies, steps)
    return np.vstack([np.sin(angles), np.cos(angles)])


def find_periods(columns: FloatArray, steps: IntArray) -> list[float]:
    """Return the periods, in steps, at which the periodogram of some centred column has a clear peak."""
    series = _on_grid(columns, steps)
    length = series.shape[1]
    threshold = _CAUTION * math.log(series.size / _LEVEL)
    periods: list[float] = []
    while len(periods) < _MOST_SEASONS and length >= 2 * _FEWEST_CYCLES:
        is_peak = _peaks(series) > threshold
        if not is_peak.any():
            break
        # The strongest comes first, as that is a season itself and not one of its harmonics.
        power = np.abs(np.fft.rfft(series, _PADDING * length)) ** 2
        cycles = (power * is_peak).max(axis=0).argmax() / _PADDING
        whole = round(length / cycles)
        periods.append(whole if abs(length / whole - cycles) < 2 / _PADDING else length / cycles)
        waves = season_curves(np.arange(length), periods).T
        series = series - (waves @ np.linalg.lstsq(waves, series.T, rcond=1e-6)[0]).T
    return periods


def has_period(columns: FloatArray, steps: IntArray, period: float) -> np.ndarray:
    """Flag the centred columns that have a period."""
    series = _on_grid(columns, steps)
    peaks = _peaks(series)
    return peaks[:, min(round(_PADDING * series.shape[1] / period), peaks.shape[1] - 1)] > _CLEAR_PEAK


def _on_grid(columns: FloatArray, steps: IntArray) -> FloatArray:
    """Sum the rows of each step. A step without any counts as zero."""
    is_early = steps < _MOST_STEPS
    return np.array([np.bincount(steps[is_early], column[is_early]) for column in columns])


def _peaks(series: FloatArray) -> FloatArray:
    """Return the periodograms over the local level of their noise, which an autoregression has first flattened."""
    length = series.shape[1]
    persistence = (series[:, 1:] * series[:, :-1]).sum(axis=1) / np.maximum((series**2).sum(axis=1), 1e-12)
    flattened = series[:, 1:] - persistence.clip(min=0)[:, np.newaxis] * series[:, :-1]
    flattened -= flattened.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(flattened, _PADDING * length)) ** 2
    noise = np.array(
        [median_filter(own[::_PADDING], _NEIGHBOURS, mode="mirror") for own in power]
    ) / math.log(2)
    noise = np.maximum(noise, 1e-3 * power.mean(axis=1, keepdims=True) + 1e-12)
    peaks = power / np.repeat(noise, _PADDING, axis=1)[:, : power.shape[1]]
    peaks[:, : _PADDING * _FEWEST_CYCLES] = 0
    return np.asarray(peaks)
