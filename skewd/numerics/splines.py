"""Cubic B-splines on any knots, stored as the four values per row that are not zero."""

from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel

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
    block = Block(np.empty((x.size, ORDER)), np.empty(x.size, np.int64), knots.size - 1 + DEGREE)
    _de_boor(np.array(x, float), padded(knots), block.values, block.cells)
    return block


@kernel
def _de_boor(x: FloatArray, all_knots: FloatArray, values: FloatArray, cells: IntArray) -> None:
    low = all_knots[DEGREE]
    high = all_knots[-ORDER]
    for i in range(x.size):
        inside = low if x[i] < low else high if x[i] > high else x[i]
        cell = 0
        for k in range(ORDER, all_knots.size - ORDER):
            cell += inside >= all_knots[k]
        cells[i] = cell
        values[i, 0] = 1.0
        for degree in range(1, ORDER):
            # The last step is linear in its argument. Three times the overshoot there gives the tangent at the end.
            at = inside if degree < DEGREE else inside + DEGREE * (x[i] - inside)
            passed_on = 0.0
            for k in range(degree):
                right = all_knots[cell + ORDER + k]
                left = all_knots[cell + ORDER + k - degree]
                share = values[i, k] / (right - left)
                values[i, k] = passed_on + (right - at) * share
                passed_on = (at - left) * share
            values[i, degree] = passed_on


def padded(knots: FloatArray) -> FloatArray:
    """Continue the knots for three intervals beyond each end."""
    steps = np.arange(1.0, ORDER)
    before = knots[0] - (knots[1] - knots[0]) * steps[::-1]
    after = knots[-1] + (knots[-1] - knots[-2]) * steps
    return np.concatenate([before, knots, after])
