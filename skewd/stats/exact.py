"""Recognising a relation without noise. All functions take standardised variables."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skewd.arrays import FloatArray
from skewd.limits import FEW_LEVELS

_NOISELESS = 1e-5  # relative to the range of the central 90 % of the distinct values
_CENTRAL = (0.05, 0.95)
_REPLICATES = 3  # from this many rows per value on, equal answers to equal values prove a function
_SMOOTH_SHARE = 0.8  # of the points, which leaves room for kinks
_NEIGHBOURS = (0, 1, 3, 4)  # of the middle one of five points
_MIDDLE = 2


def is_monotone(x: FloatArray, y: FloatArray) -> bool:
    """This finds a function whose values were rounded. Few levels can be in order despite plenty of noise."""
    in_order = any(np.all(np.diff(signed[np.lexsort((signed, x))]) >= 0) for signed in (y, -y))
    return in_order and min(np.unique(x).size, np.unique(y).size) > FEW_LEVELS


def is_function(x: FloatArray, y: FloatArray) -> bool:
    """Whether tied x have equal y, and the cubic through four neighbours nearly always predicts y where it varies."""
    knots, first, level, counts = np.unique(x, return_index=True, return_inverse=True, return_counts=True)
    values = y[first]
    tolerance = _NOISELESS * np.ptp(np.quantile(np.unique(values), _CENTRAL))
    if np.abs(y - values[level]).max() > tolerance:
        return False
    if np.median(counts) >= _REPLICATES:
        return True
    if knots.size <= len(_NEIGHBOURS):
        return False
    places = sliding_window_view(knots, len(_NEIGHBOURS) + 1).T
    heights = sliding_window_view(values, len(_NEIGHBOURS) + 1).T
    varies = heights.max(axis=0) > heights.min(axis=0)  # a stretch of zeros is no evidence
    errors = np.abs(heights[_MIDDLE] - _lagrange(places, heights))[varies]
    return bool(errors.size and np.quantile(errors, _SMOOTH_SHARE) <= tolerance)


def _lagrange(places: FloatArray, heights: FloatArray) -> FloatArray:
    predicted = np.zeros(places.shape[1])
    for a in _NEIGHBOURS:
        factors = [(places[_MIDDLE] - places[b]) / (places[a] - places[b]) for b in _NEIGHBOURS if b != a]
        predicted += heights[a] * np.prod(factors, axis=0)
    return predicted
