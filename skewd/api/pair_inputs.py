"""Checking the data and the settings of a question about a pair."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from skewd.arrays import FloatArray, standardise
from skewd.errors import InputError
from skewd.flexible.recorded import FEW_LEVELS
from skewd.flexible.regression import Covariate
from skewd.frames import as_pandas
from skewd.model.solvers import Solver
from skewd.pairs.auto.confidence import MIN_CONFIDENCE
from skewd.pairs.decide import RULES, CleanPair, Question
from skewd.pairs.pair import given_column
from skewd.pairs.rules import PaperModel
from skewd.prepare.rows import (
    as_numbers,
    check_pairing,
    check_variation,
    keep_usable_rows,
    name_of,
    pair_names,
)
from skewd.seeds import as_seed
from skewd.stats.exact import is_function

MAX_GIVEN = 20
MAX_CATEGORIES = 200
_ROWS_PER_CATEGORY = 3


def check_question(
    rule: str,
    *,
    min_confidence: float | None,
    bootstrap: int,
    progress: Callable[[int, int], None] | None,
    random_state: int | None,
    solver: str | Solver = "newton",
) -> Question:
    if rule not in RULES:
        raise InputError(f"Unknown rule {rule!r}: choose one of {', '.join(RULES)}.")
    if not isinstance(bootstrap, Integral) or bootstrap < 0:
        raise InputError(f"bootstrap must be a number of resamples, not {bootstrap!r}.")
    if min_confidence is None:
        min_confidence = MIN_CONFIDENCE
    elif not (isinstance(min_confidence, Real) and 0.5 <= float(min_confidence) <= 1):
        raise InputError(f"The least confidence must be a probability from 0.5 to 1, not {min_confidence!r}.")
    elif rule != "auto" and min_confidence > 0.5:
        raise InputError(f"Only the rule auto has a confidence, so the rule {rule} cannot be held to one.")
    model = PaperModel(Solver.named(solver))
    return Question(rule, model, as_seed(random_state), float(min_confidence), int(bootstrap), progress)


def check_data(x: Any, y: Any, names: Sequence[str] | None, given: Any, rule: str) -> CleanPair:
    """Return the rows that are complete in all the columns."""
    x = as_pandas(x)
    y = as_pandas(y)
    labels = pair_names(x, y, names)
    others = _given_columns(given, labels)
    if others and rule != "auto":
        raise InputError(
            f"Only the rule auto can adjust for other columns; the rule {rule} is the paper's, for two."
        )

    columns = [x, y, *others.values()]
    all_names = (*labels, *others)
    codes = [_category_codes(column) for column in columns]
    for j in (0, 1):
        if codes[j] is not None and not (rule == "auto" and _count(codes[j]) in range(2, FEW_LEVELS + 1)):
            codes[j] = None  # so that its text is refused by name
    numbers = [
        as_numbers(column, name) if coded is None else coded
        for column, name, coded in zip(columns, all_names, codes, strict=True)
    ]
    check_pairing(columns, numbers, all_names)
    is_category = [coded is not None for coded in codes]
    table = keep_usable_rows(numbers, all_names, is_category)

    warnings = list(table.warnings)
    pair = [table.x, table.y]
    for j in (0, 1):
        warnings += check_variation(pair[j], labels[j], is_continuous=rule != "auto")
        if (
            is_category[j]
            and _count(pair[j]) > 2
            and not getattr(getattr(columns[j], "dtype", None), "ordered", False)
        ):
            pair[j] = _ordered_by_mean(pair[j], pair[1 - j])
            warnings.append(
                f"The categories of {labels[j]!r} were ordered by their mean of {labels[1 - j]!r}."
            )
    predictors = {}
    for j, name in enumerate(others, start=2):
        if _count(table.values[:, j]) == 1:
            warnings.append(f"{name!r} is constant, so there was nothing to adjust for.")
        else:
            predictors[name] = _checked_given(
                table.values[:, j], name, is_category[j], dict(zip(labels, pair, strict=True))
            )
    return CleanPair(pair[0], pair[1], labels, table.n_dropped, warnings, predictors)


def _given_columns(given: Any, taken: Sequence[str]) -> dict[str, Any]:
    """Name each column of a table, a mapping, a list of columns or a single column."""
    given = as_pandas(given)
    if given is None:
        return {}
    if isinstance(given, str) or (
        isinstance(given, list | tuple) and 0 < len(given) <= MAX_GIVEN and isinstance(given[0], str)
    ):
        raise InputError(
            f"given takes the columns themselves, such as table[{given!r}], and not their names."
        )
    if isinstance(given, pd.DataFrame | Mapping):
        named = [(str(name), as_pandas(column)) for name, column in given.items()]
    else:
        columns = [as_pandas(column) for column in _columns_of(given)]
        named = [(name_of(column, f"z{j}"), column) for j, column in enumerate(columns)]
    if len(named) > MAX_GIVEN:
        raise InputError(f"At most {MAX_GIVEN} columns can be adjusted for, not {len(named)}.")
    names = [*taken, *(name for name, _ in named)]
    if repeated := [name for name, _ in named if names.count(name) > 1]:
        raise InputError(f"{repeated[0]!r} is named twice among the pair and the given columns.")
    return dict(named)


def _columns_of(given: Any) -> list[Any]:
    if (
        isinstance(given, list | tuple)
        and len(given) <= MAX_GIVEN
        and all(np.ndim(item) == 1 for item in given)
    ):
        return list(given)
    if isinstance(given, list | tuple) and np.ndim(given[0]) == 1:
        given = np.array(given, dtype=object)
    return list(given.T) if isinstance(given, np.ndarray) and given.ndim == 2 else [given]


def _category_codes(column: Any) -> FloatArray | None:
    """Number the categories of a column of text, with NaN for a gap. Return None for any other column."""
    if isinstance(column, pd.DataFrame) and column.shape[1] == 1:
        column = column.iloc[:, 0]
    if not isinstance(
        column, pd.Series | pd.Index | pd.api.extensions.ExtensionArray | np.ndarray | list | tuple
    ):
        return None
    if isinstance(column, np.ndarray) and (column.ndim != 1 or column.dtype.kind not in "OUS"):
        return None
    series = pd.Series(column)
    if isinstance(series.dtype, pd.CategoricalDtype):
        if pd.api.types.is_numeric_dtype(series.dtype.categories):
            return None
    elif pd.api.types.infer_dtype(series, skipna=True) != "string":
        return None
    codes = pd.factorize(series, sort=True)[0]
    return np.where(codes < 0, np.nan, codes)


def _count(values: FloatArray | None) -> int:
    return 0 if values is None else np.unique(values[np.isfinite(values)]).size


def _ordered_by_mean(codes: FloatArray, other: FloatArray) -> FloatArray:
    """This order gives the categories their best chance to be the effect."""
    _, level, counts = np.unique(codes, return_inverse=True, return_counts=True)
    means = np.bincount(level, standardise(other)) / counts
    return means.argsort().argsort()[level].astype(float)


def _checked_given(
    values: FloatArray, name: str, is_category: bool, pair: dict[str, FloatArray]
) -> Covariate:
    most = min(MAX_CATEGORIES, values.size // _ROWS_PER_CATEGORY)
    if is_category and _count(values) > most:
        raise InputError(
            f"{name!r} has {_count(values):,} categories, and at most {most} can be adjusted for here."
        )
    for label, variable in pair.items():
        if is_function(standardise(values), standardise(variable)):
            raise InputError(
                f"{label!r} is an exact function of {name!r}, so adjusting for that leaves nothing of it."
            )
    return given_column(values, is_category)
