"""The columns that ``skewd pair`` asks about, and those that it adjusts for."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from skewd.cli._choose import choose_pair, find_column
from skewd.errors import InputError
from skewd.limits import FEW_LEVELS
from skewd.tables.table import Column, Table


class PairColumns(NamedTuple):
    names: tuple[str, ...]
    x: Any  # numbers, or the labels of categories
    y: Any
    given: dict[str, Any]
    notes: list[str]


def pair_columns(table: Table, x: str | None, y: str | None, given: Sequence[str]) -> PairColumns:
    others = [find_column(table.columns, name) for name in given]
    named = [find_column(table.columns, name) for name in (x, y) if name is not None]
    chosen = [*named, *others]
    if repeated := [column for column in others if chosen.count(column) > 1]:
        raise InputError(f"column {repeated[0].name!r} is chosen twice")
    if len(set(named)) == 2 and any(map(_has_few_categories, named)):
        names = tuple(column.name for column in named)
        notes = list(table.notes)
        first, second = (
            column.labels() if _has_few_categories(column) else column.values(notes) for column in named
        )
    else:
        selection = choose_pair(table, x, y, besides=others)
        names = selection.names
        notes = list(selection.notes)
        first, second = selection.values.T
    n_rows = len(first)  # without a last row of totals
    cells = {
        column.name: (column.labels() if column.role == "text" else column.values(notes))[:n_rows]
        for column in others
    }
    return PairColumns(names, first, second, cells, notes)


def _has_few_categories(column: Column) -> bool:
    return column.role == "text" and 2 <= len(set(column.labels()) - {None}) <= FEW_LEVELS
