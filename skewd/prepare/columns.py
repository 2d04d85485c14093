"""From what users pass, a table or single variables, to named columns."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from skewd.errors import InputError
from skewd.limits import MAX_COLUMNS, MAX_ROWS, MIN_ROWS
from skewd.prepare.frames import as_pandas, has_own_index
from skewd.prepare.kinds import DATES, FREE_TEXT, Column, Type, take_column
from skewd.prepare.layout import ROLES, Cells, Layout
from skewd.prepare.row_labels import role_of

MAX_GIVEN = 20
Types = Mapping[Any, Type] | None


def default_names(d: int) -> tuple[str, ...]:
    return tuple(f"x{j}" for j in range(d))


def columns_of_table(table: Any, types: Types = None) -> list[Column]:
    """Take an array or a data frame with one column per variable. An array's columns are x0, x1, ..."""
    return _take(_cells_of_table(table), types)


def table_with_layout(
    table: Any, types: Types, group: Any, time: Any, lags: int
) -> tuple[list[Column], Layout]:
    """Take a table, and the group and the time of its rows: each a column's name or position, or a value per row."""
    cells = _cells_of_table(table)
    columns = _take(cells, types)
    names = [column.name for column in columns]
    first = cells[0]
    roles: dict[str, Cells | None] = {}
    for role, choice in (("group", group), ("time", time)):
        if not isinstance(choice, str | Integral):
            roles[role] = _beside(
                choice, role, first if isinstance(table, pd.DataFrame) else (first[0], first[1].to_numpy())
            )
            continue
        position = position_of(choice, names, role)  # type: ignore[arg-type]
        roles[role] = cells[position]
        unusable = np.full(len(cells[position][1]), np.nan)
        columns[position] = Column(names[position], unusable, unusable=ROLES[role], is_declared=True)
    declared = {names[position_of(column, names, "types")]: kind for column, kind in (types or {}).items()}
    return columns, Layout.of(roles["group"], roles["time"], lags, declared)


def layout_of_pair(x: Any, group: Any, time: Any) -> Layout:
    """Take the group and the time of a pair's rows, each as a value per row."""
    x = as_pandas(x)
    first = (_name_of(x, "x"), x)
    for role, choice in (("group", group), ("time", time)):
        if isinstance(choice, str):
            raise InputError(f"{role} takes the column itself, such as table[{choice!r}], and not its name.")
    return Layout.of(_beside(group, "group", first), _beside(time, "time", first))


def _beside(values: Any, role: str, other: tuple[str, Any]) -> Cells | None:
    """Name a value per row, which must pair up with the rows of another column."""
    if values is None:
        return None
    values = as_pandas(values)
    name = str(values.name) if isinstance(values, pd.Index) and values.name else _name_of(values, role)
    return _paired([other, (name, values)])[1]


def _paired(named: Sequence[tuple[str, Any]]) -> list[Cells]:
    """Return some named columns as Series, if their rows can be paired by position."""
    cells = [(name, _as_series(values, name)) for name, values in named]
    for (name, values), (next_name, next_values) in pairwise(cells):
        if len(values) != len(next_values):
            raise InputError(f"{name!r} has {len(values)} values but {next_name!r} has {len(next_values)}.")
    indexed = [
        (name, v.index) for name, v in named if isinstance(v, pd.Series | pd.DataFrame) and has_own_index(v)
    ]
    for (name, index), (next_name, next_index) in pairwise(indexed):
        if not index.equals(next_index):
            raise InputError(
                f"{name!r} and {next_name!r} have different indexes. Align them, or pass arrays to pair by position."
            )
    return cells


def _cells_of_table(table: Any) -> list[Cells]:
    table = as_pandas(table)
    if not isinstance(table, pd.DataFrame):
        table = _as_array(table, "The rows of the table have unequal lengths.")
    if table.ndim != 2:
        raise InputError(f"The table must have rows and columns, but its shape is {table.shape}.")
    n, d = table.shape
    if not 2 <= d <= MAX_COLUMNS:
        raise InputError(
            f"A graph needs from 2 to {MAX_COLUMNS} columns, one per variable, but there are {d}."
        )
    if n < MIN_ROWS:
        raise InputError(f"At least {MIN_ROWS} rows are needed, not {n}.")
    frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(table, columns=default_names(d))
    names = list(map(str, frame.columns))
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two columns are named {repeated[0]!r}. Rename one.")
    return [(name, _as_series(frame.iloc[:, j], name)) for j, name in enumerate(names)]


def columns_of_pair(
    x: Any, y: Any, names: Sequence[str] | None, given: Any, types: Types = None
) -> list[Column]:
    """Take two variables and those to adjust for. Their rows are paired by position."""
    pair = [as_pandas(x), as_pandas(y)]
    if names is None:
        names = [_name_of(pair[0], "x"), _name_of(pair[1], "y")]
        names = names if names[0] != names[1] else ["x", "y"]
    if isinstance(names, str) or len(names) != 2:
        raise InputError(f"names must hold two names, not {names!r}.")
    others = _given_columns(as_pandas(given))
    named = [*zip(map(str, names), pair, strict=True), *others]
    if repeated := [name for name, _ in others if [other for other, _ in named].count(name) > 1]:
        raise InputError(f"{repeated[0]!r} is named twice among the pair and the given columns.")
    cells = _paired(named)
    columns = _take(cells, types)
    for j, (name, values) in enumerate(cells):
        # The user chose these columns, so text that a graph would leave out names groups. So does any given text.
        is_given_numerals = j >= 2 and columns[j].kind == "number" and not columns[j].is_declared
        is_text = (columns[j].unusable in (DATES, FREE_TEXT) or is_given_numerals) and _is_text(values)
        if is_text or (is_given_numerals and _numbers_groups(columns[j])):
            columns[j] = take_column(values, name, "category")
    return [*columns[:2], *(column for column in columns[2:] if not (column.is_declared and column.unusable))]


def _numbers_groups(column: Column) -> bool:
    """Whether a column is named as identifiers are, and holds whole numbers that repeat."""
    known = column.values[np.isfinite(column.values)]
    is_label = role_of(column.name, 1, known, beside_year=False) in ("identifier", "codes")
    return is_label and np.unique(known).size <= known.size / 2


def _is_text(values: pd.Series) -> bool:
    return pd.api.types.infer_dtype(values, skipna=True) == "string"


def _take(cells: list[Cells], types: Types) -> list[Column]:
    names = [name for name, _ in cells]
    if not isinstance(types, Mapping | None):
        raise InputError(
            f'types must map columns to their types, as in {{{names[0]!r}: "category"}}, not {types!r}.'
        )
    declared = {position_of(column, names, "types"): kind for column, kind in (types or {}).items()}
    return [take_column(values, name, declared.get(j)) for j, (name, values) in enumerate(cells)]


def position_of(column: str | int, names: Sequence[str], where: str) -> int:
    """Find a column by its name, or else by its position."""
    if str(column) in names:
        return names.index(str(column))
    if isinstance(column, Integral) and 0 <= int(column) < len(names):
        return int(column)
    raise InputError(f"{where} names {column!r}, which is none of the columns {', '.join(names)}.")


def _given_columns(given: Any) -> list[tuple[str, Any]]:
    """Name each column of a table, a mapping, a list of columns or a single column."""
    if given is None:
        return []
    is_short_list = isinstance(given, list | tuple) and len(given) <= MAX_GIVEN
    if isinstance(given, str) or (is_short_list and given and isinstance(given[0], str)):
        raise InputError(
            f"given takes the columns themselves, such as table[{given!r}], and not their names."
        )
    if isinstance(given, pd.DataFrame | Mapping):
        named = [(str(name), as_pandas(column)) for name, column in given.items()]
    else:
        if not (is_short_list and all(np.ndim(item) == 1 for item in given)):
            if isinstance(given, list | tuple) and np.ndim(given[0]) == 1:
                given = np.array(given, dtype=object)
            given = list(given.T) if isinstance(given, np.ndarray) and given.ndim == 2 else [given]
        named = [(_name_of(column, f"z{j}"), column) for j, column in enumerate(map(as_pandas, given))]
    if len(named) > MAX_GIVEN:
        raise InputError(f"At most {MAX_GIVEN} columns can be adjusted for, not {len(named)}.")
    return named


def _name_of(values: Any, default: str) -> str:
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        return str(values.columns[0])
    return str(values.name) if isinstance(values, pd.Series) and values.name is not None else default


def _as_series(values: Any, name: str) -> pd.Series:
    """What is masked counts as missing."""
    if isinstance(values, pd.DataFrame) and values.shape[1] == 1:
        values = values.iloc[:, 0]
    if not isinstance(values, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        values = _as_array(values, f"{name!r} is not a flat sequence of numbers.")
        values = values[:, 0] if values.shape[1:] == (1,) else values
    if values.ndim != 1:
        raise InputError(f"{name!r} must be one column of numbers, but its shape is {values.shape}.")
    if len(values) > MAX_ROWS:
        raise InputError(
            f"{len(values):,} rows are more than the limit of {MAX_ROWS:,}. Pass a random sample."
        )
    return pd.Series(values)


def _as_array(values: Any, complaint: str) -> np.ndarray:
    try:
        array = values if np.ma.isMaskedArray(values) else np.asarray(values)
    except ValueError:
        raise InputError(complaint) from None
    # NumPy would spell the missing values of a list of text.
    return np.asarray(values, object) if array.dtype.kind == "U" else array
