"""What a column is: numbers, ordered levels or categories. It is decided here, once, for pairs and for graphs.

The user's word counts first, then the type that the column was stored with, and then what its cells look like.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from pandas.api import types

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.limits import MAX_CATEGORIES, MIN_DISTINCT, has_few_labels
from skewd.prepare.labels import in_numbered_order, is_date, no_and_yes, seconds_of, usual_spellings

#: "number", "category", "ignore", "ordered:a,b,c", or a list of levels in their order.
Type = str | Sequence[object]
_JUDGED_LABELS = 200
DATES = "holds dates or times"
FREE_TEXT = "is free text or an identifier"


@dataclass(eq=False)
class Column:
    """``values`` are the numbers, or places among the ``levels``, with NaN where one is missing."""

    name: str
    values: FloatArray
    kind: Literal["number", "ordered", "category"] = "number"
    levels: tuple[str, ...] = ()
    unusable: str = ""  # why it is no variable, to follow "which"
    is_declared: bool = False  # by the user, who then wants it used
    warnings: list[str] = field(default_factory=list)

    @property
    def type(self) -> str:
        """How it was taken, as a user would declare that."""
        return f"ordered:{','.join(self.levels)}" if self.kind == "ordered" else self.kind


def take_column(cells: pd.Series, name: str, declared: Type | None = None) -> Column:
    cells = cells.infer_objects()
    if types.is_complex_dtype(cells):
        raise InputError(f"{name!r} holds complex values. Convert them to real numbers first.")
    if declared is not None:
        column = _as_declared(cells, name, declared)
        column.is_declared = True
        return column
    if _holds_moments(cells):
        return _unusable(cells, name, DATES)
    if types.is_numeric_dtype(cells) or cells.dtype.kind == "m":
        return Column(name, _stored_numbers(cells))
    labels = _labels(cells)
    if isinstance(cells.dtype, pd.CategoricalDtype):
        if cells.cat.ordered:
            return _with_levels(labels, name, "ordered", _labels(cells.cat.categories.to_series()).dropna())
        if labels.nunique() <= MAX_CATEGORIES:
            return _as_answers(labels, name) or _with_levels(labels, name, "category")
    return _by_spelling(labels, name)


def _by_spelling(labels: pd.Series, name: str) -> Column:
    numbers = _spelled_numbers(labels)
    is_text = (labels.notna() & (labels != "nan")).to_numpy() & np.isnan(numbers)
    if not is_text.any():
        return Column(name, numbers)
    distinct = labels.dropna().unique()
    judged = distinct[:_JUDGED_LABELS]
    if all(seconds_of(label) is not None for label in judged):
        seconds = _spelled_seconds(labels)
        is_a_clock = pd.Series(seconds).dropna().is_monotonic_increasing
        if not is_a_clock and np.isfinite(seconds).sum() == labels.count():
            return Column(name, seconds)
    are_occasions = distinct.size < MIN_DISTINCT and has_few_labels(distinct.size, labels.count())
    if sum(map(is_date, judged)) > len(judged) / 2 and not are_occasions:  # such as two dates of sowing
        return _unusable(labels, name, DATES)
    if not has_few_labels(distinct.size, labels.count()):
        if is_text.sum() < labels.count() / 2 and np.unique(numbers).size > MAX_CATEGORIES:
            position = int(is_text.argmax())
            stray = f"{labels.iloc[position]!r} at position {position}"
            return _unusable(labels, name, f"is mostly numbers, but holds {stray}, which is not a number")
        if distinct.size > labels.count() / 2:
            return _unusable(labels, name, FREE_TEXT)
    return _as_answers(labels, name) or _as_words(labels, name)


def _as_answers(labels: pd.Series, name: str) -> Column | None:
    answers = no_and_yes(labels.dropna().unique())
    return _with_levels(labels.str.casefold(), name, "ordered", answers) if answers else None


def _as_words(labels: pd.Series, name: str) -> Column:
    respelled = usual_spellings(list(labels.value_counts().index))
    labels = labels.map(lambda label: respelled.get(label, label)) if respelled else labels
    present = sorted(labels.dropna().unique())
    is_numbered = 2 < len(present) <= MAX_CATEGORIES and not any(map(is_date, present))
    order = in_numbered_order(present) if is_numbered else None
    column = _with_levels(labels, name, "ordered" if order else "category", order)
    if respelled:
        rare, usual = next(iter(respelled.items()))
        column.warnings.append(f"In {name!r}, spellings such as {rare!r} and {usual!r} count as one level.")
    return column


def _as_declared(cells: pd.Series, name: str, declared: Type) -> Column:
    if isinstance(declared, str) and declared.startswith("ordered:"):
        declared = declared.removeprefix("ordered:").split(",")
    if isinstance(declared, list | tuple):
        return _in_declared_order(_labels(cells), name, list(_labels(pd.Series(declared, dtype=object))))
    if not isinstance(declared, str) or declared not in ("number", "category", "ignore"):
        raise InputError(
            f"The type of {name!r} must be number, category, ordered:a,b,c or ignore, not {declared!r}."
        )
    if declared == "ignore":
        return _unusable(cells, name, "you chose to ignore")
    if declared == "category":
        return _with_levels(_labels(cells), name, "category")
    if types.is_numeric_dtype(cells) or cells.dtype.kind in "mM":
        return Column(name, _stored_numbers(cells))
    labels = _labels(cells)
    seconds = _spelled_seconds(labels)
    numbers = np.where(np.isnan(seconds), _spelled_numbers(labels), seconds)
    if (strays := labels[np.isnan(numbers) & (labels != "nan")].dropna()).size:
        raise InputError(f"{name!r} is declared to be numbers, but holds {strays.iloc[0]!r}.")
    return Column(name, numbers)


def _in_declared_order(labels: pd.Series, name: str, levels: list[str]) -> Column:
    if len(set(levels)) < max(len(levels), 2) or any(map(pd.isna, levels)):
        raise InputError(f"The order of {name!r} needs two levels or more, each named once.")
    by_lower_case = {level.casefold(): level for level in levels}
    labels = labels.map(
        lambda text: text if text in levels else by_lower_case.get(text.casefold(), text), "ignore"
    )
    if unlisted := sorted(set(labels.dropna()) - set(levels)):
        raise InputError(f"The order of {name!r} lacks {', '.join(map(repr, unlisted[:MAX_CATEGORIES]))}.")
    return _with_levels(labels, name, "ordered", levels)


def _holds_moments(cells: pd.Series) -> bool:
    return cells.dtype.kind == "M" or types.infer_dtype(cells) in ("date", "datetime", "time", "period")


def _stored_numbers(cells: pd.Series) -> FloatArray:
    """Durations are in seconds, and so are dates, from the earliest on."""
    if cells.dtype.kind in "mM":
        cells = (cells - cells.min() if cells.dtype.kind == "M" else cells).dt.total_seconds()
    return _floats(cells)


def _spelled_numbers(labels: pd.Series) -> FloatArray:
    return _floats(pd.to_numeric(labels, errors="coerce"))


def _spelled_seconds(labels: pd.Series) -> FloatArray:
    return _floats(labels.map(seconds_of, na_action="ignore"))


def _floats(numbers: pd.Series) -> FloatArray:
    return np.asarray(numbers.to_numpy(float, na_value=np.nan))


def _labels(cells: pd.Series) -> pd.Series:
    """Return the values as text, with None where one is missing or blank. A whole number has no decimals."""

    def spelled(value: object) -> str:
        return str(value).removesuffix(".0") if isinstance(value, float) else str(value).strip()

    text = cells.astype(object).map(spelled).astype(object)
    return text.where(cells.notna() & (text != ""), None)


def _with_levels(
    labels: pd.Series, name: str, kind: Literal["ordered", "category"], levels: Sequence[str] | None = None
) -> Column:
    in_order = tuple(sorted(labels.dropna().unique()) if levels is None else levels)
    places = labels.map({level: place for place, level in enumerate(in_order)})
    return Column(name, _floats(places), kind, in_order)


def _unusable(cells: pd.Series, name: str, reason: str) -> Column:
    return Column(name, np.full(len(cells), np.nan), unusable=reason)
