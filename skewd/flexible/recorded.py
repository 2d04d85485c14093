"""A variable as it was recorded: each tied value stands for an interval of a latent continuous variable.

One likelihood then covers rounding, counts, ratings and yes/no columns. A pile at either end, such as a ceiling
or many zeros, is an interval that is open on that side. The intervals of few levels fill the whole line, and
the thresholds between them are fitted. Fitting them for up to 30 levels made SkewD-Auto worse on real pairs.
"""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.limits import FEW_LEVELS

# An end value is called a floor or a ceiling from this share of the rows, and this multiple of its neighbours' rows.
_PILE_SHARE = 0.04
_PILE_HEIGHT = 3
# In standard deviations of the variable:
_NEGLIGIBLE_WIDTH = 0.01
_OPEN_END = 1e6
_BULK = (0.16, 0.84)  # the quantiles that lie one standard deviation from a Gaussian's mean


@dataclass(frozen=True, eq=False)
class Recorded:
    """Standardised values. Those in ``rows`` are known only to lie between ``ends[0]`` and ``ends[1]``."""

    values: FloatArray
    rows: IntArray
    ends: FloatArray
    counts: IntArray  # of each distinct value
    is_threshold: FloatArray  # [end, interval, k] is 1 if that end is the k-th threshold that may shift

    @classmethod
    def exact(cls, values: FloatArray) -> "Recorded":
        no_rows = np.empty(0, np.int64)
        counts = np.ones(values.size, np.int64)
        return cls(np.ascontiguousarray(values), no_rows, np.empty((2, 0)), counts, np.empty((2, 0, 0)))

    @classmethod
    def of(cls, values: FloatArray) -> "Recorded":
        values = np.ascontiguousarray(values)
        distinct, level, counts = np.unique(values, return_inverse=True, return_counts=True)
        if distinct.size <= FEW_LEVELS:
            thresholds = (distinct[:-1] + distinct[1:]) / 2
            ends = np.array([np.append(-_OPEN_END, thresholds), np.append(thresholds, _OPEN_END)])
            is_threshold = np.array([np.eye(distinct.size, thresholds.size, k) for k in (-1, 0)])
            # The outer two thresholds stay, and so give the latent variable its units.
            is_threshold = is_threshold[..., 1:-1]
            return cls(values, np.arange(values.size), ends[:, level], counts, is_threshold[:, level])
        ends = _intervals_of_ties(distinct, counts, bulk=float(np.ptp(np.quantile(values, _BULK))) or 1.0)
        (rows,) = np.nonzero((ends[1] - ends[0] > _NEGLIGIBLE_WIDTH)[level])
        return cls(values, rows, ends[:, level[rows]], counts, np.empty((2, rows.size, 0)))

    def at(self, mask: np.ndarray) -> "Recorded":
        """Keep some rows, with their intervals as they are."""
        kept = mask[self.rows]
        new_place = mask.cumsum() - 1
        return Recorded(
            self.values[mask],
            new_place[self.rows[kept]],
            self.ends[:, kept],
            self.counts,
            self.is_threshold[:, kept],
        )

    def piles(self) -> list[np.ndarray]:
        """Mark the rows at a floor, and those at a ceiling, if there is one."""
        ends = ((self.values.min(), self.counts[:4]), (self.values.max(), self.counts[:-5:-1]))
        return [
            self.values == value
            for value, (count, *further_in) in ends
            if not self.has_few_levels
            and count >= max(_PILE_SHARE * self.values.size, _PILE_HEIGHT * max(further_in))
        ]

    def unclipped_count(self) -> float:
        """Estimate how many distinct values there would be without a floor or a ceiling."""
        return self.counts.size / (1 - sum(pile.mean() for pile in self.piles()))

    @property
    def n_thresholds(self) -> int:
        return self.is_threshold.shape[-1]

    @property
    def has_few_levels(self) -> bool:
        return self.counts.size <= FEW_LEVELS

    @property
    def is_binary(self) -> bool:
        return self.counts.size == 2


def _intervals_of_ties(distinct: FloatArray, counts: IntArray, bulk: float) -> FloatArray:
    """Give each tie the gap to the nearest other value, or more if it holds so many rows that it would be a spike."""
    gaps = np.diff(distinct, prepend=-np.inf, append=np.inf)
    nearest_gap = np.minimum(gaps[:-1], gaps[1:])
    widths = np.where(counts > 1, np.maximum(nearest_gap, bulk * counts / counts.sum()), 0.0)
    ends = np.array([distinct - widths / 2, distinct + widths / 2])
    if widths[0] > _NEGLIGIBLE_WIDTH:
        ends[:, 0] = -_OPEN_END, distinct[0] + nearest_gap[0] / 2
    if widths[-1] > _NEGLIGIBLE_WIDTH:
        ends[:, -1] = distinct[-1] - nearest_gap[-1] / 2, _OPEN_END
    return ends
