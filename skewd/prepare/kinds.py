"""What a column is: numbers, ordered levels or categories. It is decided here, once, for pairs and for graphs."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from pandas.api import types

from skewd.arrays import FloatArray
from skewd.errors import InputError

MAX_CATEGORIES = 20
_NO_AND_YES = (("no", "yes"), ("n", "y"), ("false", "true"), ("f", "t"), ("off", "on"))


@dataclass(eq=False)
class Column:
    """``values`` are the numbers, or places among the ``levels``, with NaN where one is missing."""

    name: str
    values: FloatArray
    kind: Literal["number", "ordered", "category"] = "number"
    levels: tuple[str, ...] = ()
    unusable: str = ""  # why it is no variable, to follow "which"
    warnings: list[str] = field(default_factory=list)


def take_column(cells: pd.Series, name: str) -> Column:
    cells = cells.infer_objects()
    if cells.dtype.kind in "mM" or types.infer_dtype(cells) in ("date", "datetime", "time", "period"):
        return _unusable(cells, name, "holds dates or times")
    if types.is_complex_dtype(cells):
        raise InputError(f"{name!r} holds complex values. Convert them to real numbers first.")
    if types.is_numeric_dtype(cells):
        return Column(name, np.asarray(cells.to_numpy(float, na_value=np.nan)))
    labels = _labels(cells)
    is_categorical = isinstance(cells.dtype, pd.CategoricalDtype)
    if is_categorical and cells.cat.ordered:
        return _with_levels(labels, name, "ordered", list(_labels(cells.cat.categories.to_series()).dropna()))
    present = sorted(labels.dropna().unique())
    if not (is_categorical and len(present) <= MAX_CATEGORIES):
        numbers = np.asarray(pd.to_numeric(labels, errors="coerce").to_numpy(float, na_value=np.nan))
        is_text = (labels.notna() & (labels != "nan")).to_numpy() & np.isnan(numbers)
        if not is_text.any():
            return Column(name, numbers)
        if is_text.sum() < labels.count() / 2 and np.unique(numbers).size > MAX_CATEGORIES:
            return _unusable(cells, name, f"is mostly numbers, but holds {labels[is_text].iloc[0]!r}")
    if len(present) > labels.count() / 2:
        return _unusable(cells, name, "is free text or an identifier")
    for answers in _NO_AND_YES:
        if {label.casefold() for label in present} <= set(answers):
            return _with_levels(labels.str.casefold(), name, "ordered", list(answers))
    return _with_levels(labels, name, "category", present)


def _labels(cells: pd.Series) -> pd.Series:
    """Return the values as text, with None where one is missing or blank."""
    text = cells.astype(object).map(str).astype(object).str.strip()
    return text.where(cells.notna() & (text != ""), None)


def _with_levels(
    labels: pd.Series, name: str, kind: Literal["ordered", "category"], levels: list[str]
) -> Column:
    places = labels.map({level: place for place, level in enumerate(levels)})
    return Column(name, np.asarray(places.to_numpy(float, na_value=np.nan)), kind, tuple(levels))


def _unusable(cells: pd.Series, name: str, reason: str) -> Column:
    return Column(name, np.full(len(cells), np.nan), unusable=reason)
