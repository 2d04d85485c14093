"""log Φ and its derivatives, accurate in both tails and several times faster than through ``erfc``."""

import math

import numpy as np
from numpy.polynomial import polynomial
from scipy.special import log_ndtr

from skewd.numerics.compiled import inlined

_LOW, _HIGH, _PER_UNIT, _DEGREE = -12.0, 8.5, 8, 6
_LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)


def _tabulate() -> np.ndarray:
    """Interpolate log Φ on each short interval, at Chebyshev points that include both ends."""
    nodes = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
    starts = np.arange(_LOW * _PER_UNIT, _HIGH * _PER_UNIT + 1)
    return np.ascontiguousarray(
        polynomial.polyfit(nodes, log_ndtr((starts + nodes[:, None]) / _PER_UNIT), _DEGREE).T
    )


_TABLE = _tabulate()


@inlined
def log_cdf(u: float) -> tuple[float, float, float]:
    """Return log Φ(u), the ratio φ(u)/Φ(u), which is its derivative, and its second derivative."""
    if not u >= _LOW:  # Laplace's continued fraction; NaN comes here too
        tail = 0.0
        for k in range(8, 0, -1):
            tail = k / (tail - u)
        ratio = tail - u
        return -0.5 * u * u - _LOG_SQRT_2PI - math.log(ratio), ratio, -ratio * tail
    u = min(u, _HIGH)
    position = (u - _LOW) * _PER_UNIT
    cell = np.uint32(position)
    t = position - cell
    value, slope = _TABLE[cell, _DEGREE], 0.0
    for k in range(_DEGREE - 1, -1, -1):
        slope = slope * t + value
        value = value * t + _TABLE[cell, k]
    ratio = slope * _PER_UNIT
    return value, ratio, -ratio * (u + ratio)
