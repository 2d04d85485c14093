"""The densities that a likelihood score can give a variable without causes."""

import math
from collections.abc import Callable

from skewd.arrays import FloatArray
from skewd.flexible.log_spline import log_spline
from skewd.stats.kde import kde_loglik

#: The log-likelihood of standardised values. The paper has the first two.
MARGINAL_LOGLIKS: dict[str, Callable[[FloatArray], float]] = {
    "gaussian": lambda values: -values.size * math.log(2 * math.pi * math.e) / 2,
    "kde": kde_loglik,
    "log_spline": lambda values: log_spline(values).loglik,
}
