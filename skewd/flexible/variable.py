"""A single variable, scored on its own."""

import math

from skewd.arrays import FloatArray
from skewd.flexible.density import gaussian
from skewd.flexible.log_spline import log_spline
from skewd.flexible.terms import LEVEL_SD

DECIMALS = 9  # without rounding, a change of units in the last bit can grow to the second digit of a score


def marginal_evidence(values: FloatArray) -> tuple[float, float]:
    """Return the log evidence of a Gaussian, and of the better of that and a free shape."""
    # The Occam factor of the level and the scale, by Laplace's method.
    level_and_scale = math.log(LEVEL_SD**2 * values.size / math.sqrt(2))
    normal = gaussian(values).evidence - level_and_scale
    free = log_spline(values).evidence - level_and_scale
    return normal, max(normal, free)
