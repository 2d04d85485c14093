"""Cubic B-splines on unequally spaced knots."""

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel


def interval_count(n: int, at_thousand: int) -> int:
    """The number of intervals between knots, which grows with the fifth root of n."""
    return max(4, round(at_thousand * (n / 1000) ** 0.2))


def blended_knots(x: FloatArray, intervals: int) -> FloatArray:
    """Place knots halfway between equal spacing and the quantiles: none is empty, and the tails keep some."""
    values, counts = np.unique(x, return_counts=True)
    if values.size == 1:
        return values + np.linspace(-1, 1, intervals + 1)
    ranks = counts.cumsum() - counts / 2
    position = (ranks - ranks[0]) / np.ptp(ranks) + (values - values[0]) / np.ptp(values)
    return np.interp(np.linspace(0, 2, intervals + 1), position, values)


def padded(knots: FloatArray) -> FloatArray:
    """Continue the knots for three intervals beyond each end."""
    steps = np.arange(1.0, 4.0)
    before, after = (
        knots[0] - (knots[1] - knots[0]) * steps[::-1],
        knots[-1] + (knots[-1] - knots[-2]) * steps,
    )
    return np.concatenate([before, knots, after])


@kernel
def spline_rows(x: FloatArray, all_knots: FloatArray) -> tuple[FloatArray, IntArray]:
    """Return the four non-zero splines at each x by de Boor's recursion, and the interval that x is in."""
    values, cells = np.empty((x.size, 4)), np.empty(x.size, np.int64)
    for i in range(x.size):
        cell = 0
        for k in range(4, all_knots.size - 4):
            cell += x[i] >= all_knots[k]
        cells[i], values[i, 0] = cell, 1.0
        for degree in range(1, 4):
            carry = 0.0
            for k in range(degree):
                right, left = all_knots[cell + 4 + k], all_knots[cell + 4 + k - degree]
                share = values[i, k] / (right - left)
                values[i, k], carry = carry + (right - x[i]) * share, (x[i] - left) * share
            values[i, degree] = carry
    return values, cells
