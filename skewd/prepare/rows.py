"""Which values count as missing, and the complete rows that most methods need."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from skewd.arrays import FloatArray, IntArray, standardise
from skewd.errors import InputError
from skewd.limits import MIN_DISTINCT, MIN_ROWS
from skewd.prepare.kinds import Column

FEW_ROWS = 100
_FEW_DISTINCT = 20
_HEAVY_TIES = 0.2  # the share of the rows at one value
_HEAVY_TAILS = 1 / 8  # the share of the range that holds the central 90 % of the values
_OUTLYING = 10  # in lengths of the range that holds the central 98 % of the values


@dataclass(frozen=True, eq=False)
class CompleteRows:
    values: FloatArray
    n_dropped: int
    warnings: list[str]
    kept: IntArray  # their places among all rows


def complete_rows(columns: Sequence[Column]) -> CompleteRows:
    """Leave out the rows with a missing value or an extreme outlier, and say so."""
    for column in columns:
        if column.unusable:
            raise InputError(f"Cannot use {column.name!r}, which {column.unusable}.")
    values = np.column_stack([column.values for column in columns])
    warnings = [warning for column in columns for warning in column.warnings]
    total = len(values)
    is_missing = ~np.isfinite(values)
    if is_missing.any():
        missing = zip(columns, is_missing.sum(axis=0), strict=True)
        counts = ", ".join(f"{count} in {column.name!r}" for column, count in missing if count)
        values = values[~is_missing.any(axis=1)]
        warnings.append(f"Left out {_rows(total - len(values))} with a missing or infinite value ({counts}).")
    if len(values) < MIN_ROWS:
        raise InputError(
            " ".join([f"At least {MIN_ROWS} complete rows are needed, not {len(values)}.", *warnings])
        )

    is_kept = np.ones(len(values), bool)
    for column, known in zip(columns, values.T, strict=True):
        if (far := extremes(replace(column, values=known))).any():
            worst = known[far][np.abs(known[far]).argmax()]
            warnings.append(
                f"Left out {_rows(far.sum())} where {column.name!r} is an extreme outlier, such as {worst:.6g}."
            )
            is_kept &= ~far
    kept = np.flatnonzero(~is_missing.any(axis=1))[is_kept]
    return CompleteRows(values[is_kept], total - kept.size, [*warnings, *on_few_rows(kept.size)], kept)


def continuous_rows(columns: Sequence[Column]) -> CompleteRows:
    """The same, for a method that takes every column as continuous."""
    rows = complete_rows(columns)
    for column, values in zip(columns, rows.values.T, strict=True):
        require_variation(values, column.name)
        if column.kind == "category":
            raise InputError(
                f"{column.name!r} holds categories such as {column.levels[0]!r}, which are not numbers. "
                "This method models continuous variables; the default one takes categories too."
            )
        rows.warnings.extend(_on_continuity(values, column.name))
    return rows


def on_few_rows(n: int, needed: int = FEW_ROWS) -> list[str]:
    return [f"With only {n} rows the answer is uncertain; a few hundred are advisable."] if n < needed else []


def extremes(column: Column) -> np.ndarray:
    """Flag infinite values, and those so far out that they alone would set the knots and the scale."""
    is_extreme = np.isinf(column.values)
    is_finite = np.isfinite(column.values)
    if column.kind == "number" and is_finite.sum() >= MIN_ROWS:
        scaled = column.values[is_finite] / 64  # so that the reach cannot overflow
        tail = max(1, scaled.size // 100)
        low, high = np.partition(scaled, [tail, scaled.size - 1 - tail])[[tail, -1 - tail]]
        reach = _OUTLYING * (high - low)
        is_extreme[is_finite] = (reach > 0) & ((scaled < low - reach) | (scaled > high + reach))
    return is_extreme


def require_variation(values: FloatArray, name: str) -> None:
    if values.min() == values.max():
        raise InputError(f"{name!r} is constant, so it can be neither cause nor effect.")


def _on_continuity(values: FloatArray, name: str) -> list[str]:
    counts = np.unique(values, return_counts=True)[1]
    if counts.size < MIN_DISTINCT:
        raise InputError(
            f"{name!r} is not continuous: it takes only {counts.size} distinct values. "
            f"This method models continuous variables and needs at least {MIN_DISTINCT}; the default one does not."
        )
    if counts.size < min(_FEW_DISTINCT, values.size / 2):
        return [
            f"{name!r} takes only {counts.size} distinct values; so coarse a scale can mislead this method."
        ]
    if counts.max() > _HEAVY_TIES * values.size:
        return [
            f"{counts.max() / values.size:.0%} of {name!r} is one value; such heavy ties can mislead this method."
        ]
    standardised = standardise(values)
    if np.ptp(np.quantile(standardised, [0.05, 0.95])) < _HEAVY_TAILS * np.ptp(standardised):
        return [
            f"{name!r} has very heavy tails, which leave most of the knots empty. Its logarithm may fit better."
        ]
    return []


def _rows(count: int) -> str:
    return f"{count:,} row{'' if count == 1 else 's'}"
