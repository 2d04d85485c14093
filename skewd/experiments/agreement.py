"""Whether a recomputed row agrees with a stored one, given that another processor rounds differently.

Most methods damp a difference in the last bit. Some amplify it: a network trained for thousands of steps, an
evolution strategy, any search at a near tie. No fixed tolerance suits both, so a row outside the fixed one is
judged by how far the method itself moves when its data are nudged by a rounding error.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from skewd.arrays import FloatArray
from skewd.datasets.items import Graph, Item

Row = Mapping[str, Any]

TOLERANCE = 1e-4  # relative to the value, or to the typical size of its column if that is larger
EXACT = 1e-7  # relative to the value: the eight digits that are stored
NUDGE = 2e-7  # relative; a rounding error of the single precision in which the networks train
NUDGES = 4
#: A difference is put down to rounding up to this many times the largest that a nudge makes.
NUMBER_FACTOR = 10
GRAPH_FACTOR = 2
_NOT_COMPARED = ("experiment", "dataset", "method", "error")


def differences(stored: Row, fresh: Row, sizes: Mapping[str, float], tolerance: float) -> list[str]:
    """Return the columns that differ. Times are not compared, and of a failure only that it is one."""
    if _failed(stored) != _failed(fresh):
        return ["error"]
    return [
        column
        for column in dict.fromkeys([*stored, *fresh])
        if column not in _NOT_COMPARED
        and not column.endswith("seconds")
        and not _agree(stored.get(column), fresh.get(column), sizes.get(column, 0), tolerance)
    ]


def _agree(old: Any, new: Any, size: float, tolerance: float) -> bool:
    if is_blank(old) or is_blank(new):
        return is_blank(old) and is_blank(new)
    if _is_finite(old) and _is_finite(new):
        return bool(abs(new - old) <= tolerance * max(abs(new), size))
    return str(old) == str(new)  # a table holds lists and the like as text


def unexplained(stored: Row, reruns: Sequence[Row], sizes: Mapping[str, float]) -> list[str]:
    """Return the columns whose stored value is further from the reruns than rounding accounts for.

    The first rerun had the data as they are, and the others had them nudged. A rerun that failed says nothing
    about a stored value, and one that did not says nothing about a stored failure.
    """
    comparable = [rerun for rerun in reruns if _failed(rerun) == _failed(stored)]
    if not comparable:
        return ["error"]
    reference, *others = comparable
    return [
        column
        for column in differences(stored, reference, sizes, TOLERANCE)
        if not _is_in_reach(
            column, stored.get(column), reference.get(column), [o.get(column) for o in others]
        )
    ]


def _is_in_reach(column: str, stored: Any, reference: Any, nudged: list[Any]) -> bool:
    if column == "edges":
        moves = [len(_edges(value) ^ _edges(reference)) for value in nudged]
        return len(_edges(stored) ^ _edges(reference)) <= GRAPH_FACTOR * max(moves, default=0)
    if _is_finite(stored) and _is_finite(reference):
        moves = [abs(value - reference) for value in nudged if _is_finite(value)]
        return bool(abs(stored - reference) <= NUMBER_FACTOR * max(moves, default=0))
    return any(_agree(stored, value, 0, TOLERANCE) for value in nudged)


def nudge(item: Item, seed: int) -> Item:
    """Return the item with each value off by a rounding error. Equal values stay equal, and gaps stay gaps."""
    rng = np.random.default_rng(seed)

    def moved(values: FloatArray) -> FloatArray:
        distinct, positions = np.unique(values, return_inverse=True)
        return values * (1 + NUDGE * rng.uniform(-1, 1, distinct.size))[positions].reshape(values.shape)

    if isinstance(item, Graph):
        return replace(item, table=moved(item.table))
    return replace(item, x=moved(item.x), y=moved(item.y))


def _edges(value: Any) -> set[str]:
    return set() if is_blank(value) else set(value.split())


def _failed(row: Row) -> bool:
    return bool(row["error"])


def _is_finite(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def is_blank(value: Any) -> bool:
    """Whether a cell of a table holds nothing."""
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))
