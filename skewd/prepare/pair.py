"""Two variables and those to adjust for, ready for a rule, with every change reported."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from skewd.arrays import FloatArray, standardise
from skewd.errors import InputError
from skewd.limits import FEW_LEVELS
from skewd.prepare.dependence import Dependence
from skewd.prepare.designs import on_the_design
from skewd.prepare.kinds import Column
from skewd.prepare.layout import Layout
from skewd.prepare.rows import complete_rows, continuous_rows, require_variation
from skewd.stats.exact import is_function

_MOST_GIVEN_CATEGORIES = 200
_ROWS_PER_CATEGORY = 3


@dataclass(frozen=True, eq=False)
class PreparedPair:
    """The rows that are complete in all the columns."""

    x: FloatArray
    y: FloatArray
    names: tuple[str, str]
    n_dropped: int = 0
    warnings: Sequence[str] = ()
    given: Sequence[Column] = field(default_factory=list)
    types: dict[str, str] = field(default_factory=dict)
    layout: Layout = field(default_factory=Layout)
    dependence: Dependence | None = None
    level_names: tuple[tuple[str, ...], ...] = ((), ())  # of x and of y, from the smallest value up


def prepare_pair(
    columns: Sequence[Column], only_continuous: bool, layout: Layout | None = None
) -> PreparedPair:
    """``columns`` are the pair, and then those to adjust for."""
    columns = [*(_as_member(column, only_continuous) for column in columns[:2]), *columns[2:]]
    rows = (continuous_rows if only_continuous else complete_rows)(columns)
    layout = (layout or Layout()).on(rows.kept)
    arranged, notes = layout.arranged(rows.kept.size)
    layout = layout.on(arranged)
    kept = np.ascontiguousarray(rows.values[arranged].T)
    x, y, *others = (replace(column, values=values) for column, values in zip(columns, kept, strict=True))
    for column, other in ((x, y), (y, x)):
        require_variation(column.values, column.name)
        if column.kind == "category" and _count(column) > 2:
            column.values = _ordered_by_mean(column.values, other.values)
            rows.warnings.append(
                f"The categories of {column.name!r} were ordered by their mean of {other.name!r}."
            )
    dependence = Dependence.of(np.column_stack([x.values, y.values]), layout)
    for column in (x, y):
        if reason := dependence.absorbs(column.values):
            raise InputError(f"{column.name!r} {reason}, so allowing for that leaves nothing of it.")
    given = []
    for column in others:
        if _count(column) == 1:
            rows.warnings.append(f"{column.name!r} is constant, so there was nothing to adjust for.")
        else:
            _check_given(column, (x, y))
            given.append(column)
    types = {column.name: column.type for column in columns}
    warnings = on_the_design(columns) + rows.warnings + notes
    n_dropped = columns[0].values.size - arranged.size
    level_names = (_level_names(x, kept[0]), _level_names(y, kept[1]))
    return PreparedPair(
        x.values,
        y.values,
        (x.name, y.name),
        n_dropped,
        warnings,
        given,
        types,
        layout,
        dependence,
        level_names,
    )


def _level_names(column: Column, codes: FloatArray) -> tuple[str, ...]:
    """``codes`` are the places among the column's levels, which its values may no longer be."""
    first_rows = np.unique(column.values, return_index=True)[1]
    return tuple(column.levels[int(code)] for code in codes[first_rows]) if column.levels else ()


def _as_member(column: Column, only_continuous: bool) -> Column:
    """Levels that the rule cannot take as such may still be numbers."""
    has_too_many = column.kind == "category" and len(column.levels) > FEW_LEVELS
    if not (has_too_many or (only_continuous and column.levels)):
        return column
    numbers = pd.to_numeric(pd.Series(column.levels), errors="coerce")
    if numbers.notna().all() and not column.is_declared:
        return Column(column.name, pd.Series(column.values).map(numbers).to_numpy(float))
    if has_too_many:
        raise InputError(
            f"{column.name!r} has {len(column.levels):,} categories, such as {column.levels[0]!r}, which is not a "
            f"number. One of a pair can have at most {FEW_LEVELS}."
        )
    return column


def _count(column: Column) -> int:
    return np.unique(column.values).size


def _ordered_by_mean(codes: FloatArray, other: FloatArray) -> FloatArray:
    """This order gives the categories their best chance to be the effect."""
    _, level, counts = np.unique(codes, return_inverse=True, return_counts=True)
    means = np.bincount(level, standardise(other)) / counts
    return means.argsort().argsort()[level].astype(float)


def _check_given(given: Column, pair: Sequence[Column]) -> None:
    most = min(_MOST_GIVEN_CATEGORIES, given.values.size // _ROWS_PER_CATEGORY)
    if given.kind == "category" and _count(given) > most:
        raise InputError(
            f"{given.name!r} has {_count(given):,} categories, and at most {most} can be adjusted for here. "
            "If they are groups of rows, pass them with --group (in Python, group=)."
        )
    for column in pair:
        if is_function(standardise(given.values), standardise(column.values)):
            raise InputError(
                f"{column.name!r} is an exact function of {given.name!r}, so adjusting for that leaves nothing of it."
            )
