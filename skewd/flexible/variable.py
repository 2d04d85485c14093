"""Single variables: made fit for a density, and scored on their own."""

import math

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.flexible.conditional import LEVEL_SD
from skewd.flexible.density import gaussian, log_spline


def prepare(table: FloatArray, max_rows: int, seed: int) -> list[FloatArray]:
    """Return each column standardised and untied, on a random sample if there are more than ``max_rows`` rows."""
    rng = np.random.default_rng(seed)
    if len(table) > max_rows:
        table = table[rng.choice(len(table), max_rows, replace=False)]
    # Without the rounding, a change of units in the last bit can grow to the second digit of a score.
    return [untie(standardise(column).round(9), rng) for column in table.T]


def untie(values: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Spread each tie over the gap to the nearest other value, or wider if it holds many of the rows.

    A density could otherwise spike on ties without bound, and the more coarsely recorded variable would
    tend to come out as the cause.
    """
    distinct, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    gaps = np.diff(distinct, prepend=-np.inf, append=np.inf)
    bulk = np.ptp(np.quantile(values, [0.16, 0.84])) or 1.0
    widths = np.maximum(np.minimum(gaps[:-1], gaps[1:]).clip(max=4), bulk * counts / values.size) * (
        counts > 1
    )
    # Oriented by the skew, so that a change of sign mirrors the result.
    offsets = (rng.random(values.size) - 0.5) * math.copysign(1, np.mean(values**3))
    return np.asarray(values + widths[inverse] * offsets)


def marginal_evidence(values: FloatArray) -> tuple[float, float]:
    """Return the log evidence of a Gaussian, and of the better of that and a free shape."""
    level_and_scale = math.log(LEVEL_SD**2 * values.size / math.sqrt(2))
    normal, free = (fit(values).evidence - level_and_scale for fit in (gaussian, log_spline))
    return normal, max(normal, free)
