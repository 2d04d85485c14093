"""The columns by which a table is sorted. Sorting makes neighbouring rows alike, but leaves them independent."""

from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.limits import FEW_LEVELS
from skewd.stats.serial import have_one_sign

_ROWS_PER_CELL = 9  # with fewer, the last key counts as a trend within the cells of those before it


class Sorting(NamedTuple):
    keys: list[int]
    runs: IntArray  # numbers the stretches of rows within which no key starts again
    trends: list[int]  # columns that all only rise or fall, which no sorting would bring about


def find_sorting(columns: FloatArray, groups: IntArray) -> Sorting:
    """Find the keys, the outermost first. ``columns`` has a row for each column, and no missing value."""
    n = columns.shape[1]
    is_inside = np.diff(groups) == 0  # for each row but the last, whether the next is in the same cell
    runs = groups
    monotone = [j for j, column in enumerate(columns) if have_one_sign(np.diff(column)[is_inside])]
    trends = [j for j in monotone if np.unique(columns[j]).size > max(FEW_LEVELS, n / 2)]
    trends = trends if len(trends) > 1 else []
    keys: list[int] = []
    while is_inside.sum() >= n / 2:
        changes = {
            j: np.count_nonzero(np.diff(column)[is_inside])
            for j, column in enumerate(columns)
            if j not in trends and _is_key(column, is_inside)
        }
        if not changes:
            break
        keys.append(min(changes, key=changes.__getitem__))
        is_inside &= np.diff(columns[keys[-1]]) == 0
        if (~is_inside).sum() < n / _ROWS_PER_CELL:
            runs = _numbered(is_inside)
    keys += [j for j, column in enumerate(columns) if j not in keys and _repeats(column)]
    return Sorting(keys, runs, trends)


def _is_key(column: FloatArray, is_inside: np.ndarray) -> bool:
    """Whether, within each cell, a column is in order or has each of its values in one stretch."""
    steps = np.diff(column)
    if not steps[is_inside].any():
        return False
    if have_one_sign(steps[is_inside]):
        return True
    n_stretches = 1 + np.count_nonzero((steps != 0) | ~is_inside)
    if n_stretches > column.size / 2:
        return False
    return n_stretches == np.unique([_numbered(is_inside), column], axis=1).shape[1]


def _repeats(column: FloatArray) -> bool:
    """Whether a column goes through the same values again and again, as a factor of a full design does."""
    returns = 1 + np.flatnonzero((column[1:] == column[0]) & (column[:-1] != column[0]))
    return bool(returns.size and 2 * returns[0] <= column.size) and np.array_equal(
        column[returns[0] :], column[: -returns[0]]
    )


def _numbered(is_inside: np.ndarray) -> IntArray:
    return np.append(0, np.cumsum(~is_inside))
