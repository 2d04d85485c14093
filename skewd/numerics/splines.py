"""Cubic B-splines on any knots, stored as the four values per row that are not zero."""

from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray, IntArray

DEGREE = 3
ORDER = DEGREE + 1  # the number of splines that are not zero at a point


class Block(NamedTuple):
    """One basis at some rows. Row ``i`` has ``values[i]`` in the four columns from ``cells[i]`` on."""

    values: FloatArray  # (rows, 4)
    cells: IntArray  # the interval between knots that each row lies in
    size: int  # the number of columns


def splines_at(x: FloatArray, knots: FloatArray) -> Block:
    """Evaluate the splines by de Boor's recursion, continued as straight lines beyond the outer knots.

    SciPy has this too, but importing ``scipy.interpolate`` would add a tenth to a short command.
    """
    inside = x.clip(knots[0], knots[-1])
    cells = knots[1:-1].searchsorted(inside, side="right")
    all_knots = padded(knots)
    near = [all_knots[k:].take(cells) for k in range(1, 2 * DEGREE + 1)]  # three on either side of each x
    # The last step is linear in its argument. Three times the overshoot there gives the tangent at the end.
    arguments = (inside, inside, inside + DEGREE * (x - inside))

    values = np.zeros((ORDER, x.size))
    values[0] = 1
    for degree, at in enumerate(arguments, start=1):
        for k in reversed(range(degree)):
            left = near[DEGREE + k - degree]
            right = near[DEGREE + k]
            passed_on = values[k] * (at - left) / (right - left)
            values[k + 1] += passed_on
            values[k] -= passed_on
    return Block(np.ascontiguousarray(values.T), cells, knots.size - 1 + DEGREE)


def padded(knots: FloatArray) -> FloatArray:
    """Continue the knots for three intervals beyond each end."""
    steps = np.arange(1.0, ORDER)
    before = knots[0] - (knots[1] - knots[0]) * steps[::-1]
    after = knots[-1] + (knots[-1] - knots[-2]) * steps
    return np.concatenate([before, knots, after])
