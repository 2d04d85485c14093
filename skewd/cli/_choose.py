"""Choose the columns of a file to analyse, and say which were left out and why."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.prepare.advice import JUDGED_ROWS, on_undeclared
from skewd.prepare.kinds import take_column
from skewd.prepare.labels import is_date, seconds_of
from skewd.prepare.row_labels import (
    counts_up,
    is_named_group,
    is_named_identifier,
    is_named_time,
    is_year,
    role_of,
)
from skewd.tables.phrases import listing, quote
from skewd.tables.table import Column, Table

_DESCRIPTIONS = {
    "measurement": "numbers",
    "declared": "as declared",
    "ignored": "ignored",
    "counter": "row numbers",
    "date": "dates or times",
    "duration": "durations",
    "index": "a row index",
    "identifier": "identifiers",
    "codes": "codes of categories",
    "named": "named like identifiers or dates",
    "years": "years",
    "text": "text",
    "empty": "empty",
}
_MEASURED = ("measurement", "declared")
#: These make up for too few measurements.
_DOUBTFUL = ("counter", "date", "text", "duration", "years", "named")
#: A graph takes these too, unless its method is for continuous columns.
_NOT_CONTINUOUS = ("text", "codes")
_JUDGED_ROWS = 1000


@dataclass(frozen=True)
class Selection:
    """The columns to analyse, and all notes on how they were read."""

    names: tuple[str, ...]
    values: FloatArray  # NaN where a number is missing, and throughout a column of labels
    notes: tuple[str, ...]
    labels: dict[str, pd.Series] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)  # that the user declared
    roles: dict[str, pd.Series] = field(default_factory=dict)  # the named cells of the group and of the time
    advice: Sequence[str] = ()  # on other columns that seem to have those roles

    def cells(self) -> dict[str, pd.Series]:
        numbers = zip(self.names, self.values.T, strict=True)
        return {
            name: self.labels[name] if name in self.labels else pd.Series(values) for name, values in numbers
        }


def choose_pair(
    table: Table,
    x: str | None = None,
    y: str | None = None,
    given: Sequence[str] = (),
    types: Mapping[str, str] | None = None,
    roles: Mapping[str, str | None] | None = None,
) -> Selection:
    """Take the columns that are named, and for the others the only ones that can be meant. The given ones follow."""
    chooser = _Chooser(table, types or {}, roles or {}, "--x and --y")
    named = [None if name is None else find_column(table.columns, name) for name in (x, y)]
    others = [find_column(table.columns, name) for name in given]
    found = []
    if needed := named.count(None):
        free = [column for column in chooser.free if column not in (*named, *others)]
        found = chooser.among(free, _MEASURED, needed)
        if len(found) != needed:
            raise chooser.no_choice(len(found) + 2 - needed)
        chooser.notes += [
            f"Column {quote(column.name)} just counts the rows. It was used as a measurement."
            for column in found
            if chooser.role(column) == "measurement" and column.has_numbers and counts_up(column.values([]))
        ]
        chooser.note_left_out([column for column in free if column not in found])
    pair = [column or found.pop(0) for column in named]
    as_labels = [column for column in pair if column.has_few_labels or chooser.role(column) == "duration"]
    return chooser.select([*pair, *others], [*as_labels, *others])


def choose_columns(
    table: Table,
    names: Sequence[str] | None = None,
    with_text: bool = False,
    types: Mapping[str, str] | None = None,
    roles: Mapping[str, str | None] | None = None,
) -> Selection:
    """Take the columns that are named, or else all measurements; ``with_text``, also the columns of text."""
    chooser = _Chooser(table, types or {}, roles or {}, "--columns")
    if names:
        if len(names) == 1 and "," in names[0] and not _matching(table.columns, names[0]):
            names = names[0].split(",")
        found = [column for name in names if (column := find_column(table.columns, name)) in chooser.free]
    else:
        usable = (*_MEASURED, "duration", "years", "named", *(_NOT_CONTINUOUS if with_text else ()))
        found = chooser.among(chooser.free, usable, 2)
        if len(found) < 2:
            raise chooser.no_choice(len(found))
        chooser.note_left_out([column for column in chooser.free if column not in found])
    return chooser.select(
        found, [column for column in found if with_text or chooser.role(column) == "duration"]
    )


class _Chooser:
    """One choice from a table. ``flags`` are those with which the user can choose."""

    def __init__(
        self, table: Table, types: Mapping[str, str], roles: Mapping[str, str | None], flags: str
    ) -> None:
        self._table = table
        self._layout = {
            role: find_column(table.columns, name) for role, name in roles.items() if name is not None
        }
        self.free = [column for column in table.columns if column not in self._layout.values()]
        self._types = {find_column(table.columns, name).name: kind for name, kind in types.items()}
        self._flags = flags
        self._has_year = any(is_year(column.label or "") for column in table.columns)
        self._roles: dict[Column, str] = {}
        self.notes = list(table.notes)

    def role(self, column: Column) -> str:
        """What the column appears to be."""
        if column not in self._roles:
            self._roles[column] = self._judge(column)
        return self._roles[column]

    def among(self, columns: Sequence[Column], roles: Sequence[str], needed: int) -> list[Column]:
        found = [column for column in columns if self.role(column) in roles]
        doubtful = [
            column
            for column in columns
            if column not in found and self.role(column) in _DOUBTFUL
            if column.has_numbers or self.role(column) == "duration"
        ]
        if len(found) < needed and len(found) + len(doubtful) > needed:
            doubtful = [column for column in doubtful if self.role(column) != "named"]
        if len(found) >= needed or len(found) + len(doubtful) != needed:
            return found
        self.notes += [
            f"Column {self._described([column])} was used, as there is no other column of numbers."
            for column in doubtful
        ]
        return sorted(found + doubtful, key=lambda column: column.position)

    def note_left_out(self, columns: Sequence[Column]) -> None:
        if described := self._described(columns):
            hint = (
                f" To use other columns, pass {self._flags}." if any(c.has_numbers for c in columns) else ""
            )
            self.notes.append(f"Left out {described}.{hint}")

    def no_choice(self, n_found: int) -> InputError:
        columns = self._table.columns
        if n_found > 2 or sum(column.has_numbers or column.has_few_labels for column in columns) >= 2:
            remedy = f"choose with {self._flags}"
        elif len(columns) == 1:
            remedy = "no delimiter parts it into more"
        else:
            faults = (column.fault for column in columns if column.label or column.holds != "nothing")
            remedy = next((str(fault) for fault in faults if fault), "add another")
        problem = (
            f"{n_found} columns could be meant" if n_found > 2 else "two columns of measurements are needed"
        )
        return InputError(f"{problem}, and the table has {self._described(columns) or 'no values'}; {remedy}")

    def select(self, columns: Sequence[Column], may_be_labels: Sequence[Column]) -> Selection:
        labels = {}
        for i, column in enumerate(columns):
            if column in columns[:i] or column not in self.free:
                raise InputError(f"column {quote(column.name)} is chosen twice")
            if (cells := self._labels(column, column in may_be_labels)) is not None:
                labels[column.name] = cells
        values = np.column_stack(
            [
                np.full(len(labels[c.name]), np.nan) if c.name in labels else c.values(self.notes)
                for c in columns
            ]
        )
        roles = {role: self._layout_cells(column, self.notes) for role, column in self._layout.items()}
        if _ends_in_totals(values):
            roles = {role: cells[:-1] for role, cells in roles.items()}
            values = values[:-1]
            labels = {name: cells[:-1] for name, cells in labels.items()}
            self.notes.append("Skipped the last row, which is the sum of the rows above it.")
        names = tuple(column.name for column in columns)
        types = {name: kind for name, kind in self._types.items() if name in names}
        selection = Selection(names, values, tuple(self.notes), labels, types, roles)
        return replace(selection, advice=self._advice(selection))

    def _layout_cells(self, column: Column, notes: list[str]) -> pd.Series:
        """Return the cells of a column that groups or dates the rows. Levels keep their declared order."""
        declared = self._types.get(column.name, "")
        if declared.startswith("ordered:"):
            places = take_column(
                column.series(notes, declared.partition(":")[2].split(",")), column.name, declared
            )
            return pd.Series(places.values, name=column.name)
        is_numbers = column.holds == "numbers" and not column.fault
        return (pd.Series(column.values(notes)) if is_numbers else column.series(notes)).rename(column.name)

    def _advice(self, selection: Selection) -> list[str]:
        """Look for the groups and the time among the columns that were not chosen."""
        n = min(len(selection.values), JUDGED_ROWS)
        spare = [
            take_column(self._layout_cells(column, []), column.name)
            for column in (column.head(n) for column in self.free if column.name not in selection.names)
            if self.role(column) not in ("empty", "ignored")
            if self.role(column) != "measurement" or is_named_group(column.name) or is_named_time(column.name)
        ]
        variables = (
            [take_column(cells[:n], name) for name, cells in selection.cells().items()] if spare else []
        )
        variables = [column for column in variables if not is_named_group(column.name)]
        return on_undeclared(spare, variables, self._layout.keys())

    def _labels(self, column: Column, may_be_labels: bool) -> pd.Series | None:
        """Return a column's cells if it is not to be read as numbers."""
        declared = self._types.get(column.name)
        if declared == "number":
            is_duration = column.holds == "text" and self._role_of_text(column) == "duration"
            return column.series(self.notes) if is_duration else None
        if declared:
            return column.series(self.notes, levels=declared.partition(":")[2].split(","))
        if may_be_labels and self.role(column) == "codes":
            return pd.Series(column.values(self.notes), dtype="category")
        return column.series(self.notes) if may_be_labels and column.holds == "text" else None

    def _judge(self, column: Column) -> str:
        if declared := self._types.get(column.name):
            return "ignored" if declared == "ignore" else "declared"
        if column.holds != "numbers":
            return "empty" if column.holds == "nothing" else self._role_of_text(column)
        if column.fault:
            return "identifier" if is_named_identifier(column.label) else "measurement"
        return role_of(column.label, column.position, column.values([]), self._has_year)

    def _role_of_text(self, column: Column) -> str:
        if not (is_date(column.example) or seconds_of(column.example) is not None):
            return "text"
        taken = take_column(column.series([])[:_JUDGED_ROWS], column.name)
        return "date" if taken.unusable else "duration" if taken.kind == "number" else "text"

    def _described(self, columns: Sequence[Column]) -> str:
        shown = [column for column in columns if column.label or column.holds != "nothing"]
        return listing([f"{quote(column.name)} ({_DESCRIPTIONS[self.role(column)]})" for column in shown], 30)


def find_column(columns: Sequence[Column], name: str) -> Column:
    """Find a column by its name, in any letter case and without accents if need be, or by its position."""
    matches = _matching(columns, name)
    if len(matches) > 1:
        positions = listing([column.position + 1 for column in matches])
        raise InputError(f"{quote(name)} fits the columns {positions}; give the position instead of the name")
    if matches:
        return matches[0]
    if re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= len(columns):
        return columns[int(name) - 1]
    raise InputError(
        f"there is no column {quote(name)}; the columns are {listing([quote(c.name) for c in columns], 30)}"
    )


def _matching(columns: Sequence[Column], name: str) -> list[Column]:
    for spell in (lambda text: unicodedata.normalize("NFC", text), str.casefold, _bare):
        wanted = spell(name.strip())
        if matches := [c for c in columns if wanted in (spell(c.name), spell(c.label or c.name))]:
            return matches
    return []


def _bare(name: str) -> str:
    letters = (letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return re.sub(r"[\s_]+", " ", "".join(letters)).casefold()


def _ends_in_totals(values: FloatArray) -> bool:
    above, last = values[:-1], values[-1]
    with np.errstate(all="ignore"):
        sums = np.isclose(np.nansum(above, axis=0), last, rtol=1e-6, atol=0) & np.isfinite(last)
    return bool((sums & (last != 0) & (np.count_nonzero(above, axis=0) >= 10)).sum() >= 2)
