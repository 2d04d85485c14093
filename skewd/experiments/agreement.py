"""Whether a recomputed row agrees with a stored one, given that another processor rounds differently.

Most methods damp a difference in the last bit. Some amplify it: a network trained for thousands of steps, an
evolution strategy, any search at a near tie. No fixed tolerance suits both, so a row outside the fixed one is
judged by how far the method itself moves when its data are nudged by a rounding error.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from skewd.arrays import FloatArray
from skewd.datasets.items import Graph, Item

Row = Mapping[str, Any]

TOLERANCE = 1e-4  # relative to the value, or to the typical size of its column if that is larger
EXACT = 1e-7  # the eight digits that are stored
NUDGE = 2e-7  # relative; a rounding error of the single precision in which the networks train
NUDGES = 4
NOISE_FACTOR = 10  # a difference is put down to rounding up to this many times what a nudge does
_LABELS = ("experiment", "dataset", "method")


def differences(stored: Row, fresh: Row, sizes: Mapping[str, float], tolerance: float) -> list[str]:
    """Return the columns that differ. Times are not compared, and of a failure only that it is one."""
    if bool(stored["error"]) != bool(fresh["error"]):
        return ["error"]
    differing = []
    for column in dict.fromkeys([*stored, *fresh]):
        old, new = stored.get(column), fresh.get(column)
        if column in (*_LABELS, "error") or column.endswith("seconds") or (_is_blank(old) and _is_blank(new)):
            continue
        if _is_blank(old) or _is_blank(new) or isinstance(old, str) or isinstance(new, str):
            agrees = old == new
        else:
            agrees = abs(fresh[column] - stored[column]) <= tolerance * max(
                abs(fresh[column]), sizes.get(column, 0)
            )
        if not agrees:
            differing.append(column)
    return differing


def is_explained(column: str, stored: Row, fresh: Row, nudged: Row) -> bool:
    """Whether the nudge moves the result enough to account for the stored value of a column."""
    if column == "error":
        return bool(nudged["error"]) != bool(fresh["error"])
    if (stored.get("edges") or "") != fresh.get("edges", ""):  # the other columns follow from the graph
        return bool(nudged.get("edges", "") != fresh.get("edges", ""))
    values = [row.get(column) for row in (stored, fresh, nudged)]
    if any(_is_blank(value) or isinstance(value, str) for value in values):
        return False
    return bool(abs(stored[column] - fresh[column]) <= NOISE_FACTOR * abs(nudged[column] - fresh[column]))


def nudge(item: Item, seed: int) -> Item:
    """Return the item with each value off by a rounding error. Equal values stay equal."""
    rng = np.random.default_rng(seed)

    def moved(values: FloatArray) -> FloatArray:
        distinct, positions = np.unique(values, return_inverse=True)
        return values * (1 + NUDGE * rng.uniform(-1, 1, distinct.size))[positions].reshape(values.shape)

    if isinstance(item, Graph):
        return replace(item, table=moved(item.table))
    return replace(item, x=moved(item.x), y=moved(item.y))


def _is_blank(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))
