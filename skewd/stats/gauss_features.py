"""A sparse feature map for the Gaussian kernel on the line.

A Gaussian is the convolution of two narrower ones. Taking that integral on a grid gives each point 16
non-zero features whose inner products equal ``exp(-(a - b)²)`` to within 10⁻⁶, however heavy the tails. Sums
over all pairs of points then cost time and memory linear in n.
"""

import math

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import LANES, add_scaled

WIDTH = 16  # non-zero features per point
_STEP = 0.38  # grid spacing, in kernel widths
_REACH = WIDTH * _STEP  # points further apart share no feature
_NORM = math.sqrt(2 * _STEP / math.sqrt(math.pi))
_PROFILE = np.exp(-2 * (_STEP * (np.arange(WIDTH) - (WIDTH // 2 - 1))) ** 2)


def grid_positions(ordered: FloatArray, width: float) -> tuple[IntArray, FloatArray]:
    """Return each sorted point's first feature, and its offset from the grid.

    Empty stretches of the line are closed up, so the number of features is at most linear in n.
    """
    first = np.empty(ordered.size, np.int64)
    offset = np.empty(ordered.size)
    _write_positions(ordered, width, first, offset)
    return first, offset


def feature_rows(offset: FloatArray) -> FloatArray:
    """Return the non-zero features of each point."""
    features = np.empty((offset.size, WIDTH))
    _write_rows(offset, features)
    return features


@kernel
def _write_positions(ordered: FloatArray, width: float, first: IntArray, offset: FloatArray) -> None:
    origin = ordered[0]
    base = 0
    for i in range(ordered.size):
        if i > 0 and ordered[i] - ordered[i - 1] > _REACH * width:
            origin = ordered[i]
            base = first[i - 1] + WIDTH
        position = (ordered[i] - origin) / (width * _STEP)
        cell = int(position)
        first[i] = base + cell
        offset[i] = (position - cell) * _STEP


@kernel
def _write_rows(offset: FloatArray, features: FloatArray) -> None:
    """Neighbouring features differ by a known factor, so two exponentials serve for sixteen."""
    for i in range(offset.size):
        ratio = math.exp(4 * _STEP * offset[i])
        power = _NORM * math.exp(-2 * offset[i] * (offset[i] + _STEP * (WIDTH - 2)))
        for k in range(WIDTH):
            features[i, k] = power * _PROFILE[k]
            power *= ratio


def sum_by_group(first: IntArray, features: FloatArray, groups: IntArray, n_groups: int) -> FloatArray:
    """Return the whole feature vectors of sorted points, summed within each group."""
    sums = np.zeros((n_groups, first[-1] + WIDTH))
    _add_rows(first, features, groups, sums)
    return sums


@kernel
def _add_rows(first: IntArray, features: FloatArray, groups: IntArray, sums: FloatArray) -> None:
    for i in range(first.size):
        for k in range(0, WIDTH, LANES):
            add_scaled(sums, (groups[i], first[i] + k), 1.0, features, (i, k))
