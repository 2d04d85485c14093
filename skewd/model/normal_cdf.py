"""log Φ and its derivatives, accurate in both tails and several times faster than through ``erfc``."""

import math

import numpy as np
from scipy.special import log_ndtr

from skewd.numerics.compiled import inlined

# Between these ends, log Φ is a polynomial on each short interval. Above them it is zero to 10⁻¹⁷.
_LOW = -12.0
_HIGH = 8.5
_INTERVALS_PER_UNIT = 8
_DEGREE = 6
_FRACTION_DEPTH = 8
_LOG_SQRT_2PI = 0.5 * math.log(2 * math.pi)


def _tabulate() -> np.ndarray:
    """Interpolate log Φ on each interval, at Chebyshev points that include both ends."""
    nodes = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
    starts = np.arange(_LOW * _INTERVALS_PER_UNIT, _HIGH * _INTERVALS_PER_UNIT + 1)
    values = log_ndtr((starts + nodes[:, np.newaxis]) / _INTERVALS_PER_UNIT)
    return np.ascontiguousarray(np.linalg.solve(np.vander(nodes, increasing=True), values).T)


_COEFFICIENTS = _tabulate()


@inlined
def log_cdf(u: float) -> tuple[float, float, float]:
    """Return log Φ(u), its derivative φ(u)/Φ(u), and its second derivative."""
    if not u >= _LOW:  # Laplace's continued fraction; NaN comes here too
        tail = 0.0
        for k in range(_FRACTION_DEPTH, 0, -1):
            tail = k / (tail - u)
        ratio = tail - u
        return -0.5 * u * u - _LOG_SQRT_2PI - math.log(ratio), ratio, -ratio * tail
    u = u if u < _HIGH else _HIGH
    position = (u - _LOW) * _INTERVALS_PER_UNIT
    interval = np.uint32(position)
    offset = position - interval
    value = _COEFFICIENTS[interval, _DEGREE]
    slope = 0.0
    for k in range(_DEGREE - 1, -1, -1):  # Horner's scheme
        slope = slope * offset + value
        value = value * offset + _COEFFICIENTS[interval, k]
    ratio = slope * _INTERVALS_PER_UNIT
    return value, ratio, -ratio * (u + ratio)
