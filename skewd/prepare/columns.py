"""Turning the columns that users pass into numbers: measurements as they are, and categories as codes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.frames import as_pandas
from skewd.graphs.finding import default_names
from skewd.graphs.nodes.columns import MixedTable
from skewd.prepare.rows import MAX_ROWS, MIN_ROWS

MAX_COLUMNS = 200
MAX_CATEGORIES = 20
_LARGEST_POOL = 0.8  # the share of the rows that the pooled categories may hold
_NO_AND_YES = (("no", "yes"), ("n", "y"), ("false", "true"), ("f", "t"), ("off", "on"))


@dataclass
class Reading:
    """A table as numbers, why some of its columns cannot be nodes, and what else the user should know."""

    table: MixedTable
    unusable: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class _Unusable(Exception):
    """A column that cannot be a node. The message completes "Left out 'name', which ..."."""


def read_columns(data: Any) -> Reading:
    """Read an array or a data frame with one column per variable. An array's columns are x0, x1, ..."""
    frame = _as_frame(as_pandas(data))
    names = tuple(map(str, frame.columns))
    _check_size(*frame.shape)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two columns are named {repeated[0]!r}. Rename one.")
    reading = Reading(MixedTable(np.full(frame.shape, np.nan, order="F"), names, np.zeros(len(names), bool)))
    for j in range(len(names)):
        try:
            _read_column(frame.iloc[:, j].infer_objects(), j, reading)
        except _Unusable as reason:
            reading.unusable[j] = str(reason)
    return reading


def _as_frame(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    try:
        array = data if isinstance(data, np.ndarray) else np.asarray(data)
    except ValueError:
        raise InputError("The rows of the table have unequal lengths.") from None
    if array.ndim != 2:
        raise InputError(f"The table must have rows and columns, but its shape is {array.shape}.")
    _check_size(*array.shape)
    return pd.DataFrame(array, columns=default_names(array.shape[1]))


def _check_size(n: int, d: int) -> None:
    if not 2 <= d <= MAX_COLUMNS:
        raise InputError(
            f"A graph needs from 2 to {MAX_COLUMNS} columns, one per variable, but there are {d}."
        )
    if n < MIN_ROWS:
        raise InputError(f"At least {MIN_ROWS} rows are needed, not {n}.")
    if n > MAX_ROWS:
        raise InputError(f"{n:,} rows are more than the limit of {MAX_ROWS:,}. Pass a random sample.")


def _read_column(column: pd.Series, position: int, reading: Reading) -> None:
    if column.dtype.kind in "mM" or types.infer_dtype(column) in ("date", "datetime", "time", "period"):
        raise _Unusable("holds dates or times")
    if types.is_complex_dtype(column):
        raise InputError(
            f"{reading.table.names[position]!r} holds complex values. Convert them to real numbers first."
        )
    values = _ordered_values(column)
    if values is None:
        values, pooled = _category_codes(_labels(column))
        reading.table.is_nominal[position] = True
        if pooled:
            reading.warnings.append(
                f"The {pooled:,} rarest categories of {reading.table.names[position]!r} count as one."
            )
    reading.table.values[:, position] = values


def _ordered_values(column: pd.Series) -> FloatArray | None:
    """Return a column as floats if its values have an order, with NaN for whatever is missing."""
    if types.is_numeric_dtype(column):
        return np.asarray(column.to_numpy(float, na_value=np.nan))
    if isinstance(column.dtype, pd.CategoricalDtype):
        if column.cat.ordered:
            return np.where(column.notna(), column.cat.codes, np.nan)
        if column.nunique() <= MAX_CATEGORIES:
            return _yes_or_no(_labels(column))
    labels = _labels(column)
    numbers = np.asarray(pd.to_numeric(labels, errors="coerce").to_numpy(float, na_value=np.nan))
    is_text = (labels.notna() & (labels != "nan")).to_numpy() & np.isnan(numbers)
    if not is_text.any():
        return numbers
    if is_text.sum() < labels.count() / 2 and np.unique(numbers).size > MAX_CATEGORIES:
        raise _Unusable(f"is mostly numbers, but holds {labels[is_text].iloc[0]!r}")
    return _yes_or_no(labels)


def _labels(column: pd.Series) -> pd.Series:
    """Return the values as text, with None where one is missing or blank."""
    text = column.astype(object).map(str).astype(object).str.strip()
    return text.where(column.notna() & (text != ""), None)


def _yes_or_no(labels: pd.Series) -> FloatArray | None:
    answers = labels.str.casefold()
    present = set(answers.dropna())
    for no, yes in _NO_AND_YES:
        if present <= {no, yes}:
            return np.asarray(answers.map({no: 0.0, yes: 1.0}).to_numpy(float))
    return None


def _category_codes(labels: pd.Series) -> tuple[FloatArray, int]:
    """Number the categories by frequency, then by first appearance, so that their spelling cannot matter.

    Return the codes, and how many of the rarest categories share the last one.
    """
    codes = pd.factorize(labels)[0]
    counts = np.bincount(codes[codes >= 0])
    if counts.size > counts.sum() / 2:
        raise _Unusable("is free text or an identifier")
    by_frequency = np.argsort(-counts, kind="stable")
    pooled = counts[by_frequency[MAX_CATEGORIES - 1 :]] if counts.size > MAX_CATEGORIES else counts[:0]
    if pooled.sum() > _LARGEST_POOL * counts.sum():
        raise _Unusable(f"has {counts.size:,} categories, too many to model")
    places = np.minimum(by_frequency.argsort(), MAX_CATEGORIES - 1)
    return np.where(codes >= 0, places[codes], np.nan), pooled.size
