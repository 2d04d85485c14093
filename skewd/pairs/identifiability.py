"""The three cases in which the data cannot tell cause from effect. All take standardised variables."""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import chdtrc

from skewd.arrays import FloatArray, standardise
from skewd.stats.hsic import hsic_test

INDEPENDENCE_LEVEL = 0.01
GAUSSIAN_LEVEL = 0.005  # for each of two tests
_NOISELESS = 1e-5  # relative to the variable's spread

EXACT = (
    "One variable is an exact function of the other, and without noise there is nothing to tell them apart."
)
INDEPENDENT = "The variables look independent (HSIC test, p = {:.2g}), so neither seems to cause the other."
LINEAR_GAUSSIAN = "The relation looks linear with Gaussian noise, which fits both directions equally well."


def is_exact(x: FloatArray, y: FloatArray) -> bool:
    """Whether the relation is perfectly monotone, or one variable is a smooth function of the other."""
    monotone = any(np.all(np.diff(signed[np.lexsort((signed, x))]) >= 0) for signed in (y, -y))
    return monotone or _is_function(x, y) or _is_function(y, x)


def why_undecided(x: FloatArray, y: FloatArray) -> str | None:
    """Return the reason why a noisy relation has no direction, or None if it may have one."""
    pvalue = hsic_test(x, y).pvalue
    if pvalue > INDEPENDENCE_LEVEL:
        return INDEPENDENT.format(pvalue)
    return LINEAR_GAUSSIAN if _is_linear_gaussian(x, y) else None


def _is_function(x: FloatArray, y: FloatArray) -> bool:
    """Whether tied x have equal y, and the cubic through four neighbours nearly always predicts y."""
    knots, first, inverse = np.unique(x, return_index=True, return_inverse=True)
    values, tolerance = y[first], _NOISELESS * np.ptp(np.quantile(y, [0.05, 0.95]))
    if np.abs(y - values[inverse]).max() > tolerance:
        return False
    if knots.size <= x.size / 2:
        return True
    shifted = [slice(k, knots.size - 4 + k) for k in range(5)]
    middle = shifted.pop(2)
    predicted = sum(
        values[a]
        * np.prod([(knots[middle] - knots[b]) / (knots[a] - knots[b]) for b in shifted if b != a], axis=0)
        for a in shifted
    )
    return bool(np.quantile(np.abs(values[middle] - predicted), 0.8) <= tolerance)


def _is_linear_gaussian(x: FloatArray, y: FloatArray) -> bool:
    """Test for a bivariate normal, on the principal axes so that x and y are treated alike.

    The axes must be independent, and their nine Hermite moments of degree 3 and 4 must be zero.
    """
    u, v = standardise(x + y), standardise(x - y)
    norms = np.sqrt([math.factorial(k) for k in range(5)])
    moments = (hermevander(u, 4) / norms).T @ (hermevander(v, 4) / norms) / x.size
    degree = np.add.outer(np.arange(5), np.arange(5))
    statistic = x.size * (moments[(degree == 3) | (degree == 4)] ** 2).sum()
    return chdtrc(9, statistic) > GAUSSIAN_LEVEL and hsic_test(u, v).pvalue > GAUSSIAN_LEVEL
