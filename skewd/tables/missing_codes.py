"""Find numbers that may be codes for a missing value, such as -200 or 9999."""

import re

import numpy as np

from skewd.arrays import FloatArray, IntArray

_NINES = re.compile(r"(-99|-?9{3,})(\.9+)?")
_MAX_CODES = 4  # at one end, as in a survey's -9, -8 and -7
_NEIGHBOURS = 10
_GAP_IN_STEPS = 3
_GAP_IN_QUARTILE_RANGES = 0.5


def suspected_codes(values: FloatArray) -> dict[float, int]:
    """Return the repeated values that a wide gap parts from the rest, each with its count.

    >>> suspected_codes(np.array([3.0, 1, 2, 5, 4, 99, 2, 99, -9, -8, -9, -8]))
    {-9.0: 2, -8.0: 2, 99.0: 2}
    """
    distinct, counts = np.unique(values, return_counts=True)
    with np.errstate(over="ignore", invalid="ignore"):
        low = np.arange(_count_codes(distinct, counts))
        high = len(distinct) - 1 - np.arange(_count_codes(distinct[::-1], counts[::-1]))
    return {float(distinct[i]): int(counts[i]) for i in (*low, *high)}


def _count_codes(distinct: FloatArray, counts: IntArray) -> int:
    """Count the codes that these sorted values start with. A row of nines need not be repeated."""
    n_codes = 0
    for n_outer in range(1, min(_MAX_CODES, len(distinct) // 2) + 1):
        is_nines = bool(_NINES.fullmatch(f"{distinct[n_outer - 1]:.7g}"))
        if counts[n_outer - 1] < 2 and not is_nines:
            break
        rest = distinct[n_outer:]
        gap = abs(rest[0] - distinct[n_outer - 1])
        quartile_range = abs(rest[3 * len(rest) // 4] - rest[len(rest) // 4])
        step = np.abs(np.diff(rest[: min(_NEIGHBOURS, len(rest) // 2) + 1])).max(initial=0)
        is_apart = is_nines or (len(rest) > n_outer and gap > _GAP_IN_STEPS * step)
        if is_apart and gap > _GAP_IN_QUARTILE_RANGES * quartile_range:
            n_codes = n_outer
    return n_codes
