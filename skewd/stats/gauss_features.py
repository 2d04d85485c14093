"""A sparse feature map for the Gaussian kernel on the line.

A Gaussian is the convolution of two narrower ones. Taking that integral on a grid gives each point 16
non-zero features whose inner products equal ``exp(-(a - b)²)`` to within 10⁻⁶, however heavy the tails. Sums
over all pairs of points then cost time and memory linear in n.
"""

import math

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import inlined, kernel

WIDTH = 16  # non-zero features per point
_STEP = 0.38  # grid spacing, in kernel widths
_REACH = WIDTH * _STEP  # points further apart share no feature
_NORM = math.sqrt(2 * _STEP / math.sqrt(math.pi))
_PROFILE = np.exp(-2 * (_STEP * (np.arange(WIDTH) - (WIDTH // 2 - 1))) ** 2)


@kernel
def grid_positions(ordered: FloatArray, width: float) -> tuple[IntArray, FloatArray]:
    """Return each sorted point's first feature, and its offset from the grid.

    Empty stretches of the line are closed up, so the number of features is at most linear in n.
    """
    first = np.empty(ordered.size, np.int64)
    offset = np.empty(ordered.size)
    origin, base = ordered[0], 0
    for i in range(ordered.size):
        if i > 0 and ordered[i] - ordered[i - 1] > _REACH * width:
            origin, base = ordered[i], first[i - 1] + WIDTH
        position = (ordered[i] - origin) / (width * _STEP)
        cell = int(position)
        first[i] = base + cell
        offset[i] = (position - cell) * _STEP
    return first, offset


@inlined
def write_features(offset: float, out: FloatArray) -> None:
    """Write the non-zero features of one point, with two exponentials in place of sixteen."""
    ratio = math.exp(4 * _STEP * offset)
    even = _NORM * math.exp(-2 * offset * (offset + _STEP * (WIDTH - 2)))
    odd, squared = even * ratio, ratio * ratio
    for k in range(0, WIDTH, 2):
        out[k] = even * _PROFILE[k]
        out[k + 1] = odd * _PROFILE[k + 1]
        even *= squared
        odd *= squared
