"""A table's columns, each understood when it is first needed."""

import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.prepare.row_labels import Role, is_named_identifier, is_year, role_of
from skewd.tables.grid import Grid
from skewd.tables.missing_codes import suspected_codes
from skewd.tables.numbers import NumberReader, TextCells
from skewd.tables.options import ReadOptions
from skewd.tables.phrases import Doubt, missing_flag, quote
from skewd.tables.spelling import DATE, MISSING, PADDING

#: Cells of this mean length are text if so many of the first hold no number.
_PROSE_BYTES = 40
_PROSE_ROWS = 200


@dataclass(frozen=True)
class _Reading:
    role: Role
    values: FloatArray | None = None
    notes: tuple[str, ...] = ()
    fault: InputError | None = None


class Column:
    """One column. A fault in its cells is raised only when its values are asked for."""

    def __init__(self, name: str, position: int, reader: NumberReader, beside_year: bool) -> None:
        self.name, self.position = name, position
        labels = reader.grid.labels
        self.label = None if labels is None else _tidy(labels[position])
        self._reader, self._beside_year = reader, beside_year

    @property
    def role(self) -> Role:
        """What the column appears to be."""
        is_category = self.position in self._reader.grid.categorical and self._reading.role != "empty"
        return "text" if is_category else self._reading.role

    @property
    def fault(self) -> InputError | None:
        """Why the cells are not numbers."""
        return self._reading.fault

    @property
    def has_numbers(self) -> bool:
        """Whether :meth:`values` will succeed."""
        return self._reading.fault is None

    def values(self, notes: list[str]) -> FloatArray:
        """Return the numbers, with NaN where one is missing, and note how they were read."""
        if self._reading.fault is not None:
            raise self._reading.fault
        assert self._reading.values is not None
        notes += self._reading.notes
        return self._reading.values

    def labels(self) -> list[str | None]:
        """Return the cells of a column of text, stripped, with None where one is missing.

        Where the file declares the categories, ``none`` or ``unknown`` is one of them.
        """
        if self.role != "text":
            raise InputError(f"column {quote(self.name)} does not hold text")
        grid = self._reader.grid
        markers = {marker.strip().lower() for marker in self._reader.options.missing}
        markers |= {""} if self.position in grid.categorical else MISSING
        cells = pc.utf8_trim(grid.cells[self.position], PADDING).to_pylist()
        return [None if cell.lower() in markers else cell for cell in cells]

    @cached_property
    def _reading(self) -> _Reading:
        cells = self._reader.grid.cells[self.position]
        notes: list[str] = []
        if not pa.types.is_string(cells.type):
            values = np.array(cells.cast(pa.float64(), safe=False), dtype=np.float64)
            if np.isnan(values).all():
                return self._empty()
        else:
            if cells.nbytes > _PROSE_BYTES * len(
                cells
            ):  # judging all the cells would copy them several times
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
                return _Reading(
                    "identifier" if is_named_identifier(self.label) else "measurement", fault=fault
                )
        precision = np.float32 if pa.types.is_float32(cells.type) else np.float64
        values = self._reader.without_markers(values, precision, self.name, notes)
        notes += _doubts(values, precision, self.name)
        return _Reading(role_of(self.label, self.position, values, self._beside_year), values, tuple(notes))

    def _empty(self) -> _Reading:
        return _Reading("empty", fault=InputError(f"column {quote(self.name)} has no values"))

    def _text(self, text: TextCells) -> _Reading:
        row = int(text.strays.argmax())
        example, grid = text.text[row].as_py(), self._reader.grid
        role: Role = "date" if DATE.fullmatch(example) else "text"
        return _Reading(
            role,
            fault=InputError(
                f"column {quote(self.name)} holds {'dates' if role == 'date' else 'text'}, not numbers: "
                f"{grid.unit} {grid.lines[row]} has {quote(example)}"
            ),
        )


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
        reader, has_year = NumberReader(grid, options), any(map(is_year, labels))
        return cls(
            tuple(Column(name, j, reader, has_year) for j, name in enumerate(names)), (*notes, *repeated)
        )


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
