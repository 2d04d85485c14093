"""Recognising a relation without noise. All functions take standardised variables."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skewd.arrays import FloatArray
from skewd.limits import FEW_LEVELS
from skewd.stats.serial import is_sorted

_NOISELESS = 1e-5  # relative to the range of the central 90 % of the distinct values
_CENTRAL = (0.05, 0.95)
_REPLICATES = 3  # from this many rows per value on, equal answers to equal values prove a function
_SMOOTH_SHARE = 0.8  # of the points, which leaves room for kinks
_NEIGHBOURS = (0, 1, 3, 4)  # of the middle one of five points
_MIDDLE = 2
_STRIDES = 25  # across the range
_ROUNDING_ERROR = 0.6  # in steps; rounding alone gives a median of about 0.3


def is_monotone(x: FloatArray, y: FloatArray) -> bool:
    """This finds a function whose values were rounded. Three things are in order without being one.

    Few levels are, despite plenty of noise. So are two amounts of which one is zero wherever the other varies. And so
    are any two running totals, so rows that come in order must also lie on a smooth curve.
    """
    if not any(np.all(np.diff(signed[np.lexsort((signed, x))]) >= 0) for signed in (y, -y)):
        return False
    both_vary = (x != _commonest(x)) & (y != _commonest(y))
    if min(np.unique(x[both_vary]).size, np.unique(y[both_vary]).size) < FEW_LEVELS:
        return False
    return not is_sorted(x) or _is_smooth_but_for_rounding(x, y)


def is_function(x: FloatArray, y: FloatArray, by_lookup: bool = True) -> bool:
    """Whether tied x have equal y, and the cubic through four neighbours nearly always predicts y where it varies.

    With ``by_lookup``, many ties are enough, as when x numbers some persons and y is their age.
    """
    knots, first, level, counts = np.unique(x, return_index=True, return_inverse=True, return_counts=True)
    values = y[first]
    tolerance = _NOISELESS * np.ptp(np.quantile(np.unique(values), _CENTRAL))
    if np.abs(y - values[level]).max() > tolerance:
        return False
    if by_lookup and np.median(counts) >= _REPLICATES:
        return True
    if knots.size <= len(_NEIGHBOURS):
        return False
    places = sliding_window_view(knots, len(_NEIGHBOURS) + 1).T
    heights = sliding_window_view(values, len(_NEIGHBOURS) + 1).T
    varies = heights.max(axis=0) > heights.min(axis=0)  # a stretch of zeros is no evidence
    errors = np.abs(heights[_MIDDLE] - _lagrange(places, heights))[varies]
    return bool(errors.size and np.quantile(errors, _SMOOTH_SHARE) <= tolerance)


def _commonest(values: FloatArray) -> float:
    distinct, counts = np.unique(values, return_counts=True)
    return float(distinct[counts.argmax()])


def _is_smooth_but_for_rounding(x: FloatArray, y: FloatArray) -> bool:
    """Whether a cubic through distant neighbours predicts y about as well as the steps between values allow."""
    knots, first = np.unique(x, return_index=True)
    stride = max(1, knots.size // _STRIDES)
    places = sliding_window_view(knots, len(_NEIGHBOURS) * stride + 1).T[::stride]
    heights = sliding_window_view(y[first], len(_NEIGHBOURS) * stride + 1).T[::stride]
    slopes = (heights[-1] - heights[0]) / (places[-1] - places[0])
    rounding = np.hypot(np.diff(np.unique(y)).min(), slopes * np.diff(knots).min())
    return bool(np.median(np.abs(heights[_MIDDLE] - _lagrange(places, heights)) / rounding) < _ROUNDING_ERROR)


def _lagrange(places: FloatArray, heights: FloatArray) -> FloatArray:
    predicted = np.zeros(places.shape[1])
    for a in _NEIGHBOURS:
        factors = [(places[_MIDDLE] - places[b]) / (places[a] - places[b]) for b in _NEIGHBOURS if b != a]
        predicted += heights[a] * np.prod(factors, axis=0)
    return predicted
