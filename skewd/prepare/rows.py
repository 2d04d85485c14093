"""Turning what users pass into clean numbers, with every change reported and every refusal explained."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from skewd.arrays import FloatArray, standardise
from skewd.errors import InputError
from skewd.frames import as_pandas, has_own_index

MIN_ROWS = 20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 60
MIN_DISTINCT = 6
_FEW_ROWS = 100
_FEW_DISTINCT = 20
_HEAVY_TIES = 0.2  # the share of the rows at one value
_HEAVY_TAILS = 1 / 8  # the share of the range that holds the central 90 % of the values
_OUTLYING = 10  # in lengths of the range that holds the central 98 % of the values


@dataclass(frozen=True, eq=False)
class CleanTable:
    """Finite, varying columns with distinct names."""

    values: FloatArray
    names: tuple[str, ...]
    n_dropped: int
    warnings: tuple[str, ...]

    @property
    def x(self) -> FloatArray:
        return np.ascontiguousarray(self.values[:, 0])

    @property
    def y(self) -> FloatArray:
        return np.ascontiguousarray(self.values[:, 1])


def clean_pair(x: Any, y: Any, names: Sequence[str] | None = None) -> CleanTable:
    """Validate two continuous variables, which are paired by position."""
    columns = [as_pandas(x), as_pandas(y)]
    labels = pair_names(columns[0], columns[1], names)
    numbers = [as_numbers(column, label) for column, label in zip(columns, labels, strict=True)]
    check_pairing(columns, numbers, labels)
    return _clean(numbers, labels)


def pair_names(x: Any, y: Any, names: Sequence[str] | None) -> tuple[str, str]:
    """Return the names that were given, or else those of two Series, or else "x" and "y"."""
    if names is None:
        names = [name_of(x, "x"), name_of(y, "y")]
        names = names if names[0] != names[1] else ["x", "y"]
    if isinstance(names, str) or len(names) != 2:
        raise InputError(f"names must hold two names, not {names!r}.")
    return str(names[0]), str(names[1])


def check_pairing(columns: Sequence[Any], numbers: Sequence[FloatArray], names: Sequence[str]) -> None:
    """Refuse columns whose rows may not belong together."""
    for values, name in zip(numbers, names, strict=True):
        if values.size != numbers[0].size:
            raise InputError(f"{names[0]!r} has {numbers[0].size} values but {name!r} has {values.size}.")
    indexed = [
        (name, column.index)
        for name, column in zip(names, columns, strict=True)
        if isinstance(column, pd.Series | pd.DataFrame) and has_own_index(column)
    ]
    for (name, index), (next_name, next_index) in pairwise(indexed):
        if not index.equals(next_index):
            raise InputError(
                f"{name!r} and {next_name!r} have different indexes. Align them, or pass arrays to pair by position."
            )


def clean_table(table: Any) -> CleanTable:
    """Validate an array or DataFrame with one column per variable. An array's columns are x0, x1, ..."""
    table = as_pandas(table)
    if not isinstance(table, pd.DataFrame):
        try:
            array = table if isinstance(table, np.ndarray) else np.asarray(table)
        except ValueError:
            raise InputError("The rows of the table have unequal lengths.") from None
        if array.ndim != 2:
            raise InputError(f"The table must have rows and columns, but its shape is {array.shape}.")
    d = table.shape[1] if isinstance(table, pd.DataFrame) else array.shape[1]
    if not 2 <= d <= MAX_COLUMNS:
        raise InputError(
            f"A graph needs from 2 to {MAX_COLUMNS} columns, one per variable, but there are {d}."
        )
    if isinstance(table, pd.DataFrame):
        names, columns = tuple(map(str, table.columns)), [table.iloc[:, j] for j in range(d)]
    else:
        names, columns = tuple(f"x{j}" for j in range(d)), list(array.T)
    if len(set(names)) < d:
        raise InputError(
            f"Two columns are named {next(n for n in names if names.count(n) > 1)!r}. Rename one."
        )
    return _clean([as_numbers(column, name) for column, name in zip(columns, names, strict=True)], names)


def name_of(values: Any, default: str) -> str:
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        return str(values.columns[0])
    return str(values.name) if isinstance(values, pd.Series) and values.name is not None else default


def as_numbers(values: Any, name: str) -> FloatArray:
    """Convert one variable to floats, with NaN for whatever is missing or masked."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name!r} is not a flat sequence of numbers.") from None
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise InputError(f"{name!r} must be one column of numbers, but its shape is {array.shape}.")
    if array.size > MAX_ROWS:
        raise InputError(
            f"{array.size:,} rows are more than the limit of {MAX_ROWS:,}. Pass a random sample."
        )
    if array.dtype.kind in "cmM":
        raise InputError(f"{name!r} holds {array.dtype} values. Convert them to real numbers first.")
    if array.dtype.kind not in "biuf":
        array = np.where(pd.isna(array), np.nan, array.astype(object))
        for position, value in enumerate(array):
            if isinstance(value, str | bytes | complex) or not hasattr(value, "__float__"):
                raise InputError(f"{name!r} holds {value!r} at position {position}, which is not a number.")
    numbers = array.astype(np.float64)
    if np.ma.isMaskedArray(values):
        numbers[np.ma.getmaskarray(values).reshape(-1)] = np.nan
    return numbers


def _clean(columns: list[FloatArray], names: tuple[str, ...]) -> CleanTable:
    table = keep_usable_rows(columns, names, is_category=[False] * len(names))
    warnings = list(table.warnings)
    for name, column in zip(names, table.values.T, strict=True):
        warnings += check_variation(column, name, is_continuous=True)
    return replace(table, warnings=tuple(warnings))


def keep_usable_rows(
    columns: list[FloatArray], names: tuple[str, ...], is_category: Sequence[bool]
) -> CleanTable:
    """Leave out the rows with a gap or an extreme outlier, and say so."""
    values = np.column_stack(columns)
    warnings = []
    total = len(values)
    unusable = ~np.isfinite(values)
    if unusable.any():
        counts = ", ".join(
            f"{count} in {name!r}" for name, count in zip(names, unusable.sum(axis=0), strict=True) if count
        )
        values = values[~unusable.any(axis=1)]
        warnings.append(f"Left out {_rows(total - len(values))} with a missing or infinite value ({counts}).")
    if len(values) < MIN_ROWS:
        raise InputError(
            " ".join([f"At least {MIN_ROWS} complete rows are needed, not {len(values)}.", *warnings])
        )

    outlying = np.column_stack([outliers(column) for column in values.T]) & ~np.array(is_category)
    for name, column, far in zip(names, values.T, outlying.T, strict=True):
        if far.any():
            worst = column[far][np.abs(column[far]).argmax()]
            warnings.append(
                f"Left out {_rows(far.sum())} where {name!r} is an extreme outlier, such as {worst:.6g}."
            )
    values = values[~outlying.any(axis=1)]

    if len(values) < _FEW_ROWS:
        warnings.append(f"With only {len(values)} rows the answer is uncertain; a few hundred are advisable.")
    return CleanTable(values, names, total - len(values), tuple(warnings))


def outliers(column: FloatArray) -> np.ndarray:
    """Flag values so far out that they alone would set the knots and the scale."""
    tail = max(1, column.size // 100)
    low, high = np.partition(column / 64, [tail, column.size - 1 - tail])[[tail, -1 - tail]]
    reach = _OUTLYING * (high - low)
    return (reach > 0) & ((column / 64 < low - reach) | (column / 64 > high + reach))


def check_variation(column: FloatArray, name: str, is_continuous: bool) -> list[str]:
    """Refuse a constant. For a method that takes the column as continuous, say how far it is from that."""
    counts = np.unique(column, return_counts=True)[1]
    if counts.size == 1:
        raise InputError(f"{name!r} is constant, so it can be neither cause nor effect.")
    if not is_continuous:
        return []
    if counts.size < MIN_DISTINCT:
        raise InputError(
            f"{name!r} takes only {counts.size} distinct values. "
            f"This method models continuous variables and needs at least {MIN_DISTINCT}; the default one does not."
        )
    if counts.size < min(_FEW_DISTINCT, column.size / 2):
        return [
            f"{name!r} takes only {counts.size} distinct values; so coarse a scale can mislead this method."
        ]
    if counts.max() > _HEAVY_TIES * column.size:
        return [
            f"{counts.max() / column.size:.0%} of {name!r} is one value; such heavy ties can mislead this method."
        ]
    standardised = standardise(column)
    if np.ptp(np.quantile(standardised, [0.05, 0.95])) < _HEAVY_TAILS * np.ptp(standardised):
        return [
            f"{name!r} has very heavy tails, which leave most of the knots empty. Its logarithm may fit better."
        ]
    return []


def _rows(count: int) -> str:
    return f"{count:,} row{'' if count == 1 else 's'}"
