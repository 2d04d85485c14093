"""Single variables: made fit for a density, and scored on their own."""

import math

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.density import gaussian
from skewd.flexible.log_spline import log_spline
from skewd.flexible.terms import LEVEL_SD

DECIMALS = 9  # without rounding, a change of units in the last bit can grow to the second digit of a score
_WIDEST_GAP = 4.0  # in standard deviations
_BULK = (0.16, 0.84)  # the quantiles that lie one standard deviation from a Gaussian's mean


def prepare(table: FloatArray, max_rows: int, seed: int) -> list[FloatArray]:
    """Return each standardised column untied, on a random sample if there are more than ``max_rows`` rows."""
    rng = np.random.default_rng(seed)
    if len(table) > max_rows:
        table = table[rng.choice(len(table), max_rows, replace=False)]
    return [untie(column.round(DECIMALS), rng) for column in table.T]


def untie(values: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Spread each tie over the gap to the nearest other value, or wider if it holds many of the rows.

    A density could otherwise spike on ties without bound, and the more coarsely recorded variable would
    tend to come out as the cause.
    """
    distinct, level, counts = np.unique(values, return_inverse=True, return_counts=True)
    gaps = np.diff(distinct, prepend=-np.inf, append=np.inf)
    nearest_gap = np.minimum(gaps[:-1], gaps[1:]).clip(max=_WIDEST_GAP)
    bulk = np.ptp(np.quantile(values, _BULK)) or 1.0
    widths = np.where(counts > 1, np.maximum(nearest_gap, bulk * counts / values.size), 0.0)
    # Oriented by the skew, so that a change of sign mirrors the result.
    offsets = (rng.random(values.size) - 0.5) * math.copysign(1, np.mean(values**3))
    return np.asarray(values + widths[level] * offsets)


def marginal_evidence(values: FloatArray) -> tuple[float, float]:
    """Return the log evidence of a Gaussian, and of the better of that and a free shape."""
    level_and_scale = math.log(
        LEVEL_SD**2 * values.size / math.sqrt(2)
    )  # their Occam factor, by Laplace's method
    normal = gaussian(values).evidence - level_and_scale
    free = log_spline(values).evidence - level_and_scale
    return normal, max(normal, free)
