"""One spline of one variable: knots that follow the data, and a prior on its coefficients."""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.flexible.prior import Prior
from skewd.numerics.splines import DEGREE, ORDER, Block, padded, splines_at

# The standard deviations of the prior on a spline's straight part, for standardised data.
LEVEL_SD = 10.0
_SLOPE_SD = 2.0
_NO_SD = 1e-4
_FEWEST_INTERVALS = 4


@dataclass(frozen=True)
class Resolution:
    """How fine a spline is: its intervals at 1,000 rows, and the regions with a smoothness of their own."""

    intervals: int
    regions: int

    def intervals_at(self, n_rows: int) -> int:
        """The number of intervals between knots, which grows with the fifth root of n."""
        return max(_FEWEST_INTERVALS, round(self.intervals * (n_rows / 1000) ** (1 / 5)))


@dataclass(frozen=True, eq=False)
class Term:
    """One summand of the location or of the log squared scale."""

    block: Block
    prior: Prior

    @classmethod
    def of(cls, x: FloatArray, resolution: Resolution) -> "Term":
        """A spline of a standardised variable."""
        knots = blended_knots(x, resolution.intervals_at(x.size))
        all_knots = padded(knots)
        greville_points = (all_knots[1:-3] + all_knots[2:-2] + all_knots[3:-1]) / 3
        return cls(splines_at(x, knots), Prior.of(greville_points, resolution.regions, _SLOPE_SD, LEVEL_SD))

    @classmethod
    def of_levels(cls, levels: IntArray) -> "Term":
        """A coefficient for each of the levels 0, 1, ..., shrunk towards their mean. One level gives a constant."""
        values = np.zeros((levels.size, ORDER))
        values[:, 0] = 1
        count = int(levels.max()) + 1
        return cls(Block(values, levels, count + DEGREE), Prior.of_levels(count, DEGREE, LEVEL_SD))

    @classmethod
    def zero(cls, n_rows: int) -> "Term":
        """A constant that its prior holds at zero."""
        constant = cls.of_levels(np.zeros(n_rows, np.int64))
        return cls(constant.block, Prior.of_levels(1, DEGREE, _NO_SD))


def blended_knots(x: FloatArray, intervals: int) -> FloatArray:
    """Place knots halfway between equal spacing and the quantiles: none is empty, and the tails keep some."""
    values, counts = np.unique(x, return_counts=True)
    if values.size == 1:
        return values + np.linspace(-1, 1, intervals + 1)
    ranks = counts.cumsum() - counts / 2
    by_rank = (ranks - ranks[0]) / np.ptp(ranks)
    by_value = (values - values[0]) / np.ptp(values)
    return np.interp(np.linspace(0, 2, intervals + 1), by_rank + by_value, values)
