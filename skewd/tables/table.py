"""A table's columns, each understood when it is first needed."""

import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.limits import has_few_labels
from skewd.tables.grid import Grid
from skewd.tables.missing_codes import suspected_codes
from skewd.tables.numbers import NumberReader, TextCells
from skewd.tables.options import ReadOptions
from skewd.tables.phrases import Doubt, missing_flag, quote
from skewd.tables.spelling import MISSING, PADDING

#: Cells of this mean length are text if so many of the first hold no number.
_PROSE_BYTES = 40
_PROSE_ROWS = 200


Content = Literal["numbers", "text", "nothing"]
#: Beside words, these are answers and not missing values.
_ALSO_WORDS = {"none", "nil"}
_BOOLEANS = {"true", "false", "yes", "no"}


@dataclass(frozen=True)
class _Reading:
    holds: Content
    values: FloatArray | None = None
    notes: tuple[str, ...] = ()
    fault: InputError | None = None
    example: str = ""  # of text


class Column:
    """One column. A fault in its cells is raised only when its values are asked for."""

    def __init__(self, name: str, position: int, reader: NumberReader) -> None:
        self.name = name
        self.position = position
        labels = reader.grid.labels
        self.label = None if labels is None else _tidy(labels[position])
        self._reader = reader
        self._cells = reader.grid.cells[position]
        self._declared_order = reader.grid.categorical.get(position)  # empty for categories without one

    def head(self, n: int) -> "Column":
        """Return the first cells as a column of their own, which is quick to judge."""
        first = Column(self.name, self.position, self._reader)
        first._cells = self._cells[:n]
        return first

    @property
    def holds(self) -> Content:
        """Numbers may have stray words among them. Declared categories, and few labels of any kind, are text."""
        holds = self._reading.holds
        return (
            "text"
            if holds == "numbers" and (self._declared_order is not None or self.has_few_labels)
            else holds
        )

    @property
    def example(self) -> str:
        """A cell of a column of text."""
        return self._reading.example

    @property
    def fault(self) -> InputError | None:
        """Why the cells are not numbers."""
        return self._reading.fault

    @property
    def has_numbers(self) -> bool:
        """Whether :meth:`values` will succeed."""
        return self._reading.fault is None

    @cached_property
    def has_few_labels(self) -> bool:
        """Whether it has few distinct cells, which are declared to be categories or are not all numbers."""
        if self._reading.holds == "nothing" or (self.has_numbers and self._declared_order is None):
            return False
        return has_few_labels(pc.count_distinct(self._cells).as_py(), len(self._cells))

    def values(self, notes: list[str]) -> FloatArray:
        """Return the numbers, with NaN where one is missing, and note how they were read."""
        if self._reading.fault is not None:
            raise self._reading.fault
        assert self._reading.values is not None
        notes += self._reading.notes
        return self._reading.values

    def series(self, notes: list[str], levels: Collection[str] = ()) -> pd.Series:
        """Return the cells as labels, in the type that the file declares. None of the ``levels`` means missing."""
        order = self._declared_order
        if not pa.types.is_string(self._cells.type) and self.has_numbers:
            return pd.Series(self.values(notes), dtype=None if order is None else "category")
        labels = pd.Series(self.labels(notes, levels), dtype=object)
        if order is None:
            return labels
        return labels.astype(pd.CategoricalDtype(order, ordered=True) if order else "category")

    def labels(self, notes: list[str] | None = None, levels: Collection[str] = ()) -> list[str | None]:
        """Return the cells, stripped, with None where one is missing. In declared categories only blanks are."""
        notes = [] if notes is None else notes
        cells = pc.utf8_trim(self._cells.cast(pa.string()).fill_null(""), PADDING)
        stated = {"", *(marker.strip().lower() for marker in self._reader.options.missing)}
        distinct = {cell for cell in pc.unique(cells).to_pylist() if cell.lower() not in stated}
        markers = {cell for cell in distinct if cell.lower() in MISSING and cell not in levels}
        if self._declared_order is None:
            for marker in sorted(_like_labels(markers, distinct - markers)):
                notes.append(
                    f"Column {quote(self.name)}: {quote(marker)} was taken as a level like the others. "
                    f"If it means a missing value, pass {missing_flag(marker)}"
                )
                markers.remove(marker)
            distinct -= markers
        if self._reading.holds == "numbers" and self.fault and not any(levels):
            notes.append(
                f"Column {quote(self.name)} has few distinct cells, not all of them plain numbers, so they were "
                "taken as labels. If one means a missing value, name it with --missing."
            )
        return [cell if cell in distinct else None for cell in cells.to_pylist()]

    @cached_property
    def _reading(self) -> _Reading:
        cells = self._cells
        notes: list[str] = []
        if not pa.types.is_string(cells.type):
            values = np.array(cells.cast(pa.float64(), safe=False), dtype=np.float64)
            if np.isnan(values).all():
                return self._empty()
        else:
            is_long = cells.nbytes > _PROSE_BYTES * len(cells)
            if is_long:  # judging all the cells would copy them several times
                first = TextCells(cells[:_PROSE_ROWS], self._reader.options)
                if (first.strays | first.missing).all() and first.strays.any():
                    return self._text(first)
            text = TextCells(cells, self._reader.options)
            if text.missing.all():
                return self._empty()
            if not text.is_numeric:
                return self._text(text)
            try:
                values = self._reader.convert(text, self.name, notes)
            except InputError as fault:
                return _Reading("numbers", fault=fault)
        precision = np.float32 if pa.types.is_float32(cells.type) else np.float64
        values = self._reader.without_markers(values, precision, self.name, notes)
        notes += _doubts(values, precision, self.name)
        return _Reading("numbers", values, tuple(notes))

    def _empty(self) -> _Reading:
        return _Reading("nothing", fault=InputError(f"column {quote(self.name)} has no values"))

    def _text(self, text: TextCells) -> _Reading:
        row = int(text.strays.argmax())
        example = text.text[row].as_py()
        place = f"{self._reader.grid.unit} {self._reader.grid.lines[row]}"
        fault = InputError(f"column {quote(self.name)} holds text, not numbers: {place} has {quote(example)}")
        return _Reading("text", fault=fault, example=example)


def _like_labels(markers: set[str], labels: set[str]) -> set[str]:
    """Return the markers of a missing value that are written as the labels are: None beside Mild, NA beside EU."""
    if not labels or {label.lower() for label in labels} <= _BOOLEANS:
        return set()
    are_codes = all(len(label) == len("NA") and label.isalpha() and label.isupper() for label in labels)
    return {marker for marker in markers if marker.lower() in _ALSO_WORDS or (marker == "NA" and are_codes)}


@dataclass(frozen=True)
class Table:
    """The columns of a file, and the notes on how its rows were found."""

    columns: tuple[Column, ...]
    notes: tuple[str, ...]

    @classmethod
    def from_grid(cls, grid: Grid, options: ReadOptions, notes: list[str]) -> "Table":
        """Name the columns. One without a name, or with another's, is told by its position."""
        labels = [_tidy(label) for label in grid.labels or [""] * len(grid.cells)]
        counts = Counter(labels)
        names = [
            label if label and counts[label] == 1 else f"{label} (column {j})" if label else f"column {j}"
            for j, label in enumerate(labels, start=1)
        ]
        repeated = [
            f"{counts[label]} columns are named {quote(label)}."
            for label in counts
            if label and counts[label] > 1
        ]
        reader = NumberReader(grid, options)
        return cls(tuple(Column(name, j, reader) for j, name in enumerate(names)), (*notes, *repeated))


def _tidy(label: str) -> str:
    return " ".join(unicodedata.normalize("NFC", label.strip(PADDING)).split())


def _doubts(values: FloatArray, precision: type, name: str) -> list[Doubt]:
    """Point out numbers that may not mean what they say."""
    finite = values[np.isfinite(values)]
    doubts = []
    if infinite := int(np.isinf(values).sum()):
        doubts.append(f"Column {quote(name)} has {infinite:,} infinite values, which count as missing.")
    for value, count in suspected_codes(finite).items():
        code = str(precision(value)).removesuffix(".0")
        doubts.append(
            f"Column {quote(name)} has {code} in {count:,} of its rows, far from its other values. "
            f"It was used as a number; if it means missing, pass {missing_flag(code)}"
        )
    return [Doubt(doubt) for doubt in doubts]
