"""Choose the columns to analyse, and say which were left out and why."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.prepare.row_labels import is_counter
from skewd.tables.phrases import listing, quote
from skewd.tables.table import Column, Table

_DESCRIPTIONS = {
    "measurement": "numbers",
    "counter": "row numbers",
    "date": "dates or times",
    "index": "a row index",
    "identifier": "identifiers",
    "text": "text",
    "empty": "empty",
}


@dataclass(frozen=True)
class Selection:
    """The numbers to analyse, with NaN where one is missing, and all notes on how they were read."""

    names: tuple[str, ...]
    values: FloatArray
    notes: tuple[str, ...]
    # The columns of text, whose values are NaN.
    labels: dict[str, list[str | None]] = field(default_factory=dict)


def choose_pair(
    table: Table, x: str | None = None, y: str | None = None, besides: Sequence[Column] = ()
) -> Selection:
    """Take the columns that are named, and for the others the only ones that can be meant besides some."""
    named = [None if name is None else find_column(table.columns, name) for name in (x, y)]
    taken = [column for column in named if column is not None]
    notes = list(table.notes)
    if len(taken) == 2:
        return _select(taken, notes)
    others = [column for column in table.columns if column not in taken and column not in besides]
    found = _measurements(others, 2 - len(taken), notes)
    if len(found) != 2 - len(taken):
        raise _no_choice(table, len(found) + len(taken), "--x and --y")
    _note_left_out([column for column in others if column not in found], "--x and --y", notes)
    return _select([column or found.pop(0) for column in named], notes)


def choose_columns(table: Table, names: Sequence[str] | None = None, with_text: bool = False) -> Selection:
    """Take the columns that are named, or else all measurements; ``with_text``, also the columns of text."""
    notes = list(table.notes)
    if names:
        if len(names) == 1 and "," in names[0] and not _matching(table.columns, names[0]):
            names = names[0].split(",")
        return _select([find_column(table.columns, name) for name in names], notes, with_text)
    text = [column for column in table.columns if with_text and column.role == "text"]
    numbers = _measurements([column for column in table.columns if column not in text], 2, notes)
    found = [column for column in table.columns if column in numbers or column in text]
    if len(found) < 2:
        raise _no_choice(table, len(found), "--columns")
    _note_left_out([column for column in table.columns if column not in found], "--columns", notes)
    return _select(found, notes, with_text)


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


def _measurements(columns: Sequence[Column], needed: int, notes: list[str]) -> list[Column]:
    """Return the measurements. A year, a count from 1 or numbered categories make up for too few."""
    found = [column for column in columns if column.role == "measurement"]
    doubtful = [
        column for column in columns if column.role in ("counter", "date", "text") and column.has_numbers
    ]
    if len(found) < needed and len(found) + len(doubtful) == needed:
        for column in doubtful:
            notes.append(
                f"Column {quote(column.name)} looks like {_DESCRIPTIONS[column.role]}. "
                "It was used, as there is no other column of numbers."
            )
        return sorted(found + doubtful, key=lambda column: column.position)
    notes += [
        f"Column {quote(column.name)} just counts the rows. It was used as a measurement."
        for column in found
        if column.has_numbers and is_counter(np.nan_to_num(column.values([]), posinf=0, neginf=0))
    ]
    return found


def _described(columns: Sequence[Column]) -> str:
    shown = [column for column in columns if column.label or column.role != "empty"]
    return listing([f"{quote(column.name)} ({_DESCRIPTIONS[column.role]})" for column in shown], 30)


def _note_left_out(columns: Sequence[Column], flags: str, notes: list[str]) -> None:
    if described := _described(columns):
        hint = f" To use other columns, pass {flags}." if any(c.has_numbers for c in columns) else ""
        notes.append(f"Left out {described}.{hint}")


def _no_choice(table: Table, n_found: int, flags: str) -> InputError:
    if n_found > 2 or sum(column.has_numbers for column in table.columns) >= 2:
        remedy = f"choose with {flags}"
    elif len(table.columns) == 1:
        remedy = "no delimiter parts it into more"
    else:
        faults = (column.fault for column in table.columns if column.label or column.role != "empty")
        remedy = next((str(fault) for fault in faults if fault), "add another")
    problem = f"{n_found} columns could be meant" if n_found > 2 else "two columns of measurements are needed"
    return InputError(f"{problem}, and the table has {_described(table.columns) or 'no values'}; {remedy}")


def _select(columns: Sequence[Column], notes: list[str], with_text: bool = False) -> Selection:
    for i, column in enumerate(columns):
        if column in columns[:i]:
            raise InputError(f"column {quote(column.name)} is chosen twice")
    labels = {column.name: column.labels() for column in columns if with_text and column.role == "text"}
    values = np.column_stack(
        [np.full(len(labels[c.name]), np.nan) if c.name in labels else c.values(notes) for c in columns]
    )
    if _ends_in_totals(values):
        values = values[:-1]
        labels = {name: cells[:-1] for name, cells in labels.items()}
        notes.append("Skipped the last row, which is the sum of the rows above it.")
    return Selection(tuple(column.name for column in columns), values, tuple(notes), labels)


def _ends_in_totals(values: FloatArray) -> bool:
    above, last = values[:-1], values[-1]
    with np.errstate(all="ignore"):
        sums = np.isclose(np.nansum(above, axis=0), last, rtol=1e-6, atol=0) & np.isfinite(last)
    return bool((sums & (last != 0) & (np.count_nonzero(above, axis=0) >= 10)).sum() >= 2)
