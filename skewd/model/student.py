"""Heavy-tailed noises: Student's t, and the skew-t of Azzalini and Capitanio (2003).

Their tail parameter is 1/nu, since the likelihood is nearly a parabola in that when the tails are light.
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import betaln, digamma, stdtr, zeta

from skewd.arrays import FloatArray
from skewd.model.skew_normal import SHAPE_BOUND
from skewd.numerics.compiled import inlined, kernel
from skewd.numerics.noise import (
    BY_SHAPE,
    BY_SHAPE_SHAPE,
    BY_SHAPE_TAIL,
    BY_TAIL,
    BY_TAIL_TAIL,
    BY_Z,
    BY_Z_SHAPE,
    BY_Z_TAIL,
    BY_Z_Z,
    LOG_DENSITY,
)

_MOST_DEGREES = 100.0  # of freedom; the fewest is 1
_TAIL_RANGE = (1 / _MOST_DEGREES, 1.0)
_FIRST_TAIL = 0.1

# The skew-t's factor is tabulated: a polynomial on each interval of r / (1 + |r|), times a series in log nu.
_INTERVALS = 64
_DEGREE = 6
_SERIES_TERMS = 24
_REACH = (SHAPE_BOUND + 1) / (SHAPE_BOUND + 2)  # |r| never exceeds the shape
_HALF_LOG_RANGE = math.log(_MOST_DEGREES) / 2


class StudentT:
    """Symmetric noise with nu degrees of freedom. Its one shape is 1/nu."""

    n_shapes = 1
    is_skewed = False
    symmetric_start = (_FIRST_TAIL,)
    ranges = (_TAIL_RANGE,)

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        nu = 1 / theta[-1]
        _write_student(z, nu, _log_constant(nu), terms)


class SkewT:
    """The density ``2 t(z; nu) T(r √(nu + 1); nu + 1)``, with ``r = lambda z / √(nu + z²)``.

    Theta ends with 1/nu and lambda. As nu grows, this becomes the skew-normal.
    """

    n_shapes = 2
    is_skewed = True
    symmetric_start = (_FIRST_TAIL, 0.0)
    ranges = (_TAIL_RANGE, (-SHAPE_BOUND, SHAPE_BOUND))

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        nu = 1 / theta[-2]
        factor = (_series_at(nu) @ _factor_table()).reshape(3, _INTERVALS, _DEGREE + 1)
        _write_skew_t(z, nu, theta[-1], _log_constant(nu), factor, terms)


def _log_constant(nu: float) -> tuple[float, float, float]:
    """Return the logarithm of the t density at zero, and its two derivatives by nu."""
    return (
        -betaln(nu / 2, 0.5) - math.log(nu) / 2,
        (digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / nu) / 2,
        (zeta(2, (nu + 1) / 2) - zeta(2, nu / 2)) / 4 + 1 / (2 * nu**2),
    )


@inlined
def _student(
    z: float, nu: float, constant: tuple[float, float, float]
) -> tuple[float, float, float, float, float, float]:
    """Return the t log-density, and its derivatives by z, z z, nu, z nu and nu nu."""
    inverse = 1 / (nu + z * z)
    log_base = math.log(1 + z * z / nu)
    log_base_by_nu = inverse - 1 / nu
    power = (nu + 1) / 2
    return (
        constant[0] - power * log_base,
        -2 * power * z * inverse,
        -2 * power * (nu - z * z) * inverse * inverse,
        constant[1] - log_base / 2 - power * log_base_by_nu,
        z * (1 - z * z) * inverse * inverse,
        constant[2] - log_base_by_nu - power * (1 / (nu * nu) - inverse * inverse),
    )


@kernel
def _write_student(
    noise: FloatArray, nu: float, constant: tuple[float, float, float], terms: FloatArray
) -> None:
    nu_by_tail = -nu * nu
    for i in range(noise.size):
        value, by_z, by_z_z, by_nu, by_z_nu, by_nu_nu = _student(noise[i], nu, constant)
        terms[LOG_DENSITY, i] = value
        terms[BY_Z, i] = by_z
        terms[BY_Z_Z, i] = by_z_z
        terms[BY_SHAPE, i] = by_nu * nu_by_tail
        terms[BY_Z_SHAPE, i] = by_z_nu * nu_by_tail
        terms[BY_SHAPE_SHAPE, i] = (by_nu_nu * nu_by_tail - 2 * nu * by_nu) * nu_by_tail


@kernel
def _write_skew_t(
    noise: FloatArray,
    nu: float,
    shape: float,
    constant: tuple[float, float, float],
    factor: FloatArray,
    terms: FloatArray,
) -> None:
    """Add to the t's terms those of F(r, nu), the logarithm of the skewing factor, at ``r = shape * u``."""
    nu_by_tail = -nu * nu
    for i in range(noise.size):
        z = noise[i]
        value, by_z, by_z_z, by_nu, by_z_nu, by_nu_nu = _student(z, nu, constant)
        inverse = 1 / (nu + z * z)
        root = math.sqrt(inverse)
        u = z * root
        u_z = nu * inverse * root
        u_z_z = -3 * z * inverse * u_z
        u_nu = -u * inverse / 2
        u_z_nu = inverse * (root - 1.5 * u_z)
        u_nu_nu = -1.5 * inverse * u_nu

        r = shape * u
        f, f_r, f_nu, f_r_nu, f_nu_nu = _skewing_factor(factor, r)
        f_r_r = -f_r * ((nu + 2) * r / (1 + r * r) + f_r)
        slope_by_nu = f_r_nu + f_r_r * shape * u_nu  # of f_r, through r too
        by_nu += f_nu + f_r * shape * u_nu
        by_z_nu += shape * (slope_by_nu * u_z + f_r * u_z_nu)
        by_nu_nu += f_nu_nu + shape * ((f_r_nu + slope_by_nu) * u_nu + f_r * u_nu_nu)

        terms[LOG_DENSITY, i] = value + f
        terms[BY_Z, i] = by_z + f_r * shape * u_z
        terms[BY_Z_Z, i] = by_z_z + shape * (f_r_r * shape * u_z * u_z + f_r * u_z_z)
        terms[BY_SHAPE, i] = f_r * u
        terms[BY_Z_SHAPE, i] = (f_r_r * r + f_r) * u_z
        terms[BY_SHAPE_SHAPE, i] = f_r_r * u * u
        terms[BY_TAIL, i] = by_nu * nu_by_tail
        terms[BY_Z_TAIL, i] = by_z_nu * nu_by_tail
        terms[BY_SHAPE_TAIL, i] = (slope_by_nu * u + f_r * u_nu) * nu_by_tail
        terms[BY_TAIL_TAIL, i] = (by_nu_nu * nu_by_tail - 2 * nu * by_nu) * nu_by_tail


@inlined
def _skewing_factor(factor: FloatArray, r: float) -> tuple[float, float, float, float, float]:
    """Return ``log 2 T(r √(nu + 1); nu + 1)``, and its derivatives by r, nu, r nu and nu nu."""
    shrink = 1 / (1 + abs(r))
    position = (r * shrink / _REACH + 1) * _INTERVALS / 2
    interval = np.uint32(position if 0 <= position < _INTERVALS else 0)  # NaN must not index
    offset = position - interval
    value = by_nu = by_nu_nu = slope = slope_by_nu = 0.0
    for k in range(_DEGREE, -1, -1):  # Horner's scheme
        slope = slope * offset + value
        slope_by_nu = slope_by_nu * offset + by_nu
        value = value * offset + factor[0, interval, k]
        by_nu = by_nu * offset + factor[1, interval, k]
        by_nu_nu = by_nu_nu * offset + factor[2, interval, k]
    position_by_r = shrink * shrink / _REACH * _INTERVALS / 2
    return value, slope * position_by_r, by_nu, slope_by_nu * position_by_r, by_nu_nu


@cache
def _factor_table() -> FloatArray:
    """Interpolate the skewing factor at Chebyshev points. Each term of the series gets one row."""
    offsets = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
    shrunk = _REACH * (2 * (np.arange(_INTERVALS)[:, np.newaxis] + offsets) / _INTERVALS - 1)
    r = shrunk / (1 - np.abs(shrunk))
    nodes = chebyshev.chebpts1(_SERIES_TERMS)
    degrees = np.exp((nodes + 1) * _HALF_LOG_RANGE)[:, np.newaxis, np.newaxis] + 1
    values = np.log(2 * stdtr(degrees, r * np.sqrt(degrees)))
    polynomials = values @ np.linalg.inv(np.vander(offsets, increasing=True)).T
    series = chebyshev.chebvander(nodes, _SERIES_TERMS - 1)
    return np.linalg.solve(series, polynomials.reshape(_SERIES_TERMS, -1)).astype(float)


@kernel
def _series_at(nu: float) -> FloatArray:
    """Return the Chebyshev polynomials of the scaled log nu, and their two derivatives by nu, as three rows."""
    x = math.log(nu) / _HALF_LOG_RANGE - 1
    x_by_nu = 1 / (nu * _HALF_LOG_RANGE)
    x_by_nu_nu = -x_by_nu / nu
    series = np.zeros((3, _SERIES_TERMS))
    series[0, 0] = 1.0
    series[0, 1], series[1, 1], series[2, 1] = x, x_by_nu, x_by_nu_nu
    for k in range(2, _SERIES_TERMS):
        value, first, second = series[0, k - 1], series[1, k - 1], series[2, k - 1]
        series[0, k] = 2 * x * value - series[0, k - 2]
        series[1, k] = 2 * (x * first + x_by_nu * value) - series[1, k - 2]
        series[2, k] = 2 * (x * second + 2 * x_by_nu * first + x_by_nu_nu * value) - series[2, k - 2]
    return series
