"""The cases in which the data cannot tell cause from effect, each with its reason in words."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import chdtrc

from skewd.arrays import FloatArray, standardise
from skewd.limits import MIN_DISTINCT
from skewd.pairs.auto.rule import AutoFits
from skewd.pairs.pair import StandardPair
from skewd.prepare.dependence import Dependence
from skewd.stats.exact import is_function, is_monotone
from skewd.stats.hsic import Kernel, hsic_test
from skewd.stats.serial import variance_inflation

INDEPENDENCE_LEVEL = 0.01
GAUSSIAN_LEVEL = 0.005  # for each of two tests
_SERIAL_STRICTNESS = 20  # the test of two series' levels is only approximate, so it must pass a lower level
_MOMENT_DEGREES = (3, 4)


def why_not_fitted(pair: StandardPair) -> str | None:
    """Return the reason why there is no noise to model, if there is none."""
    if is_function(pair.x, pair.y) or is_function(pair.y, pair.x):
        return "One variable is an exact function of the other, and without noise there is nothing to tell them apart."
    if is_monotone(pair.x, pair.y):
        return "The relation is perfectly monotone: exact but for rounding, or with too little noise to show."
    return None


def why_undecided(
    pair: StandardPair, fits: AutoFits | None = None, given_names: Sequence[str] = ()
) -> str | None:
    """Return the reason why a noisy relation has no direction, or None if it may have one.

    With other columns given, the checks are made on what ``fits`` leave of each variable.
    """
    x, y, dependence = pair.x, pair.y, pair.dependence
    if fits and given_names:
        x, y = _adjusted(fits)
        dependence = dependence.on(np.sort(fits.forward.rows))
    pvalue = _independence_pvalue(
        x, y, dependence, is_white=bool(fits and pair.is_serial and fits.has_white_noise())
    )
    if pvalue > INDEPENDENCE_LEVEL:
        return _independent(pvalue, pair, given_names)
    if max(np.unique(pair.x).size, np.unique(pair.y).size) < MIN_DISTINCT:
        return "Both variables take so few values that either direction can reproduce their table of counts."
    if dependence.background:
        x, y = dependence.background.remove(np.array([x, y]))
    if _is_linear_gaussian(standardise(x), standardise(y)):
        return "The relation looks linear with Gaussian noise, which fits both directions equally well."
    return None


def _independent(pvalue: float, pair: StandardPair, given_names: Sequence[str]) -> str:
    finding = f"look independent (HSIC test, p = {pvalue:.2g})"
    if pair.dependence.background:
        finding = f"look independent (p = {pvalue:.2g}) once the groups or the time are allowed for"
    elif pair.is_serial:
        finding += " once the serial dependence of the rows is allowed for"
    if not given_names:
        return f"The variables {finding}, so neither seems to cause the other."
    columns = ", ".join(map(repr, given_names))
    return f"Given {columns}, the variables {finding}: that explains any link between them."


def _adjusted(fits: AutoFits) -> tuple[FloatArray, FloatArray]:
    in_time = np.argsort(fits.forward.rows)
    return standardise(fits.forward.own_noise()[in_time]), standardise(fits.backward.own_noise()[in_time])


def _independence_pvalue(x: FloatArray, y: FloatArray, dependence: Dependence, is_white: bool) -> float:
    """Two series are related if their innovations are, or if their levels are beyond what so few swings allow.

    If one follows the other with noise that ``is_white``, the rows count in full.
    """
    background = dependence.background

    def test(a: FloatArray, b: FloatArray, inflation: float = 1.0) -> float:
        if background:
            return background.independence_pvalue(a, b, inflation)
        return Kernel(a).test(Kernel(b), inflation).pvalue

    if dependence.inflation is None or (is_white and dependence.cycles is None):
        return test(x, y)
    of_innovations = test(dependence.innovations(x), dependence.innovations(y))
    if dependence.cycles is not None:
        return of_innovations
    inflation = variance_inflation(*(background.remove(np.array([x, y])) if background else (x, y)))
    return min(of_innovations, _SERIAL_STRICTNESS * test(x, y, inflation))


def _is_linear_gaussian(x: FloatArray, y: FloatArray) -> bool:
    """Test for a bivariate normal, on the principal axes so that x and y are treated alike.

    The axes must be independent, and their nine Hermite moments of degree 3 and 4 must be zero.
    """
    u = standardise(x + y)
    v = standardise(x - y)
    degrees = np.arange(max(_MOMENT_DEGREES) + 1)
    norms = np.sqrt([math.factorial(degree) for degree in degrees])
    moments = (hermevander(u, degrees[-1]) / norms).T @ (hermevander(v, degrees[-1]) / norms) / x.size
    tested = moments[np.isin(np.add.outer(degrees, degrees), _MOMENT_DEGREES)]
    if chdtrc(tested.size, x.size * tested @ tested) <= GAUSSIAN_LEVEL:
        return False
    return hsic_test(u, v).pvalue > GAUSSIAN_LEVEL
