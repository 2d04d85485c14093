"""Turn a column of cells into numbers, or say which cell stands in the way."""

import re
from collections import Counter
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.options import ReadOptions
from skewd.tables.phrases import listing, missing_flag, quote
from skewd.tables.spelling import (
    FOOTNOTE,
    FULL_WIDTH,
    GROUP_MARKS,
    MINUS_SIGNS,
    MISSING,
    PADDING,
    PLACEHOLDER,
    number_pattern,
    unit_of,
)

Mask = NDArray[np.bool_]

_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_PLAIN = r"[+-]?(?:[0-9]+(?:\.[0-9]+)?)(?:[eE][+-]?[0-9]+)?"
_SAMPLE_CELLS = 200
_MAX_MARKERS = 6


def _matches(cells: pa.ChunkedArray, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$"))


class TextCells:
    """A column of text, sorted into missing values, numbers under either decimal mark, and stray words."""

    def __init__(self, cells: pa.ChunkedArray, options: ReadOptions) -> None:
        self.options = options
        self.text = pc.utf8_trim(cells, PADDING)
        markers = sorted(MISSING | {marker.strip().lower() for marker in options.missing})
        self.missing = np.asarray(pc.is_in(pc.utf8_lower(self.text), pa.array(markers)))
        self.unit = ""
        self.digits = self.text
        self.footnoted = np.zeros_like(self.missing)
        is_plain = _matches(self.text, _PLAIN)
        if not (is_plain | self.missing).all():
            self.missing = self.missing | _matches(self.text, PLACEHOLDER)
        self.is_plain = bool((is_plain | self.missing).all())
        if not self.is_plain:
            self._strip_footnotes()
            self._strip_decoration()

    def _strip_footnotes(self) -> None:
        self.footnoted = _matches(self.text, f".*[0-9](?:{FOOTNOTE})")
        if self.footnoted.any():
            self.digits = pc.replace_substring_regex(self.text, f"(?:{FOOTNOTE})$", "")

    def _strip_decoration(self) -> None:
        """Remove the column's common unit, and spell every kind of minus as "-"."""
        present = self.digits.take(np.flatnonzero(~self.missing)[:_SAMPLE_CELLS]).to_pylist()
        units = Counter(unit for cell in present if (unit := unit_of(cell)) is not None)
        self.unit = max(units, key=lambda unit: (units[unit], not unit), default="")
        digits = pc.utf8_ltrim(self.digits, "'")  # a spreadsheet's mark for a number kept as text
        if pc.any(pc.match_substring_regex(digits, "[０-９]")).as_py():
            for wide, narrow in FULL_WIDTH.items():
                digits = pc.replace_substring(digits, chr(wide), chr(narrow))
        if self.unit:
            unit = re.escape(self.unit)
            blank = "[ \xa0\u202f]*"
            stripped = pc.replace_substring_regex(digits, f"{blank}{unit}{blank}", "", max_replacements=1)
            # 0.5 among percentages may mean 0.5 % or 50 %, so a cell without the unit is a stray.
            has_unit = pc.or_(pc.match_substring(digits, self.unit), pc.equal(digits, "0"))
            digits = pc.if_else(has_unit, stripped, "?")
        for pattern, replacement in ((f"[{MINUS_SIGNS}]", "-"), (r"^\((.+)\)$", r"-\1"), ("^(.+)-$", r"-\1")):
            if pc.any(pc.match_substring_regex(digits, pattern)).as_py():
                digits = pc.replace_substring_regex(digits, pattern, replacement)
        self.digits = digits

    def _group_marks(self, decimal: str) -> str:
        thousands = self.options.thousands
        if thousands is None or (thousands and thousands in GROUP_MARKS):
            return GROUP_MARKS + (_OTHER[decimal] if thousands is None else "")
        return thousands

    @cached_property
    def fits(self) -> dict[str, Mask]:
        """For each decimal mark that the options allow, the cells that are numbers under it."""
        stated = self.options.decimal or _OTHER.get(self.options.thousands or "")
        return {
            mark: _matches(self.digits, number_pattern(mark, self._group_marks(mark))) & ~self.missing
            for mark in stated or ".,"
        }

    @cached_property
    def strays(self) -> Mask:
        """The cells that are neither missing nor a number."""
        return ~np.logical_or.reduce([self.missing, *self.fits.values()])

    @cached_property
    def is_numeric(self) -> bool:
        """Whether these are numbers with some words among them, rather than the other way round."""
        numbers = ~self.strays & ~self.missing
        if not self.strays.any() or numbers.sum() >= self.strays.sum():
            return bool(numbers.any())
        words = pc.unique(self.text.filter(self.strays))
        if len(pc.unique(self.text.filter(numbers))) > len(words):
            return True
        # Numbers that contradict --decimal, or that have several units, must be reported too.
        sample = words[:_SAMPLE_CELLS].to_pylist()
        return sum(unit_of(word) is not None for word in sample) > len(sample) / 2

    def proven_marks(self) -> dict[str, int]:
        """Return the decimal marks that some cell needs, each with the first such cell."""
        if len(self.fits) == 1:
            return {}
        only = {mark: self.fits[mark] & ~self.fits[other] for mark, other in _OTHER.items()}
        return {mark: int(cells.argmax()) for mark, cells in only.items() if cells.any()}

    def to_numbers(self, decimal: str) -> FloatArray:
        """Convert under a decimal mark. What is not a number becomes NaN."""
        digits = pc.if_else(pa.array(self.fits[decimal]), self.digits, "nan")
        if not self.is_plain or decimal == ",":
            if marks := self._group_marks(decimal):
                digits = pc.replace_substring_regex(digits, f"[{marks}]", "")
            for old, new in ((",", "."), ("d", "e"), ("D", "e"), ("∞", "inf")):
                digits = pc.replace_substring(digits, old, new)
        return np.array(digits.cast(pa.float64()), dtype=np.float64)


class NumberReader:
    """Converts the columns of one file, which share a decimal mark unless their cells prove otherwise."""

    def __init__(self, grid: Grid, options: ReadOptions) -> None:
        self.grid, self.options = grid, options

    def convert(self, cells: TextCells, name: str, notes: list[str]) -> FloatArray:
        """Return the column's numbers, with NaN for missing values, and note every liberty taken."""
        if cells.strays.any():
            raise self._stray_error(cells, name)
        decimal = self._decimal_mark(cells, name, notes)
        if cells.footnoted.any():
            notes.append(
                f"Column {quote(name)}: dropped the mark after {cells.footnoted.sum():,} of its numbers, as in "
                f"{self._cell(cells, int(cells.footnoted.argmax()))}."
            )
        if cells.unit:
            notes.append(f"Column {quote(name)}: dropped the unit {quote(cells.unit)} from the numbers.")
        if (
            not cells.is_plain
            and (negative := _matches(cells.text, r".*\(.*|.*[0-9]-") & ~cells.missing).any()
        ):
            notes.append(
                f"Column {quote(name)}: read {self._cell(cells, int(negative.argmax()))} as negative."
            )
        if cells.missing.any():
            counts = Counter(cells.text.filter(cells.missing).to_pylist())
            spelled = [
                f"{count:,} {quote(text) if text else 'empty'}" for text, count in counts.most_common()
            ]
            notes.append(f"Column {quote(name)} has missing values: {listing(spelled)}.")
        return cells.to_numbers(decimal)

    def without_markers(self, values: FloatArray, precision: type, name: str, notes: list[str]) -> FloatArray:
        """Apply numeric markers of a missing value by value, so that -999 covers -999.0."""
        for marker in self.options.missing:
            if re.fullmatch(_PLAIN, marker) and (marked := values == precision(marker)).any():
                values = np.where(marked, np.nan, values)
                notes.append(f"Column {quote(name)} has missing values: {marked.sum():,} {quote(marker)}.")
        return values

    def _decimal_mark(self, cells: TextCells, name: str, notes: list[str]) -> str:
        if len(cells.fits) == 1:
            return next(iter(cells.fits))
        proven = cells.proven_marks()
        if len(proven) == 2:
            raise InputError(
                f"column {quote(name)} has a decimal point in {self._cell(cells, proven['.'])} and a decimal "
                f"comma in {self._cell(cells, proven[','])}; make the column use one of them"
            )
        if proven:
            decimal = next(iter(proven))
            if decimal == ",":
                notes.append(
                    f"Column {quote(name)} has decimal commas, as in {self._cell(cells, proven[','])}."
                )
            if not cells.is_plain:
                grouped = _matches(cells.digits, f".*[{GROUP_MARKS}{_OTHER[decimal]}].*") & ~cells.missing
                if grouped.any():
                    example = self._cell(cells, int(grouped.argmax()))
                    notes.append(f"Column {quote(name)} has thousands separators, as in {example}.")
            return decimal
        marked = _matches(cells.digits, ".*[.,].*") & ~cells.missing
        return self._settle(cells, marked, name, notes) if marked.any() else "."

    def _settle(self, cells: TextCells, marked: Mask, name: str, notes: list[str]) -> str:
        """Decide about a column in which every mark is followed by three digits, as in 1,234."""
        first = int(marked.argmax())
        mark = "," if "," in cells.digits[first].as_py() else "."
        other = _matches(cells.digits, f".*[{_OTHER[mark]}].*") & ~cells.missing
        # If every number has the mark, the two readings differ only by a factor, which changes no answer.
        uniform = not other.any() and bool((marked | cells.missing | _matches(cells.digits, "0")).all())
        delimiter = self.grid.delimiter
        decimal = None
        if other.any():
            pass  # both 1,234 and 1.234
        elif len(self._file_marks) == 1 and (uniform or self._file_marks != {mark}):
            decimal = next(iter(self._file_marks))
        elif uniform and (mark == ",") == (delimiter == ";"):
            decimal = mark
        elif mark == delimiter and "," not in self._file_marks:
            decimal = "."
        example = self._cell(cells, first)
        if decimal is None:
            raise InputError(
                f"column {quote(name)} has {example}, where the {_MARK_NAMES[mark]} may mark decimals or "
                f"thousands; pass --decimal {mark} or --thousands {mark}"
            )
        if decimal != mark:
            notes.append(
                f"Column {quote(name)}: read the {_MARK_NAMES[mark]} in {example} as a thousands separator. "
                f"If it marks decimals, pass --decimal {mark}"
            )
        elif mark == ",":
            notes.append(
                f"Column {quote(name)}: read the comma in {example} as a decimal mark. "
                "If it separates thousands, pass --thousands ,"
            )
        return decimal

    @cached_property
    def _file_marks(self) -> set[str]:
        """The decimal marks that the first rows of the numeric columns prove."""
        texts = (cells for cells in self.grid.cells if pa.types.is_string(cells.type))
        samples = (TextCells(cells[:1000], self.options) for cells in texts)
        return {mark for sample in samples if sample.is_numeric for mark in sample.proven_marks()}

    def _cell(self, cells: TextCells, row: int) -> str:
        return f"{quote(cells.text[row].as_py())} ({self.grid.unit} {self.grid.lines[row]})"

    def _stray_error(self, cells: TextCells, name: str) -> InputError:
        rows = np.flatnonzero(cells.strays)
        word = cells.text[int(rows[0])].as_py()
        unit = unit_of(word)
        words = pc.unique(cells.text.filter(cells.strays))
        if unit is None and len(words) <= _MAX_MARKERS:
            flags = " ".join(map(missing_flag, words.to_pylist()))
            remedy = f"correct it, or pass {flags} if it means a missing value"
        elif unit is None:
            remedy = f"correct the {len(words):,} different words in the column"
        elif unit != cells.unit:
            remedy = "give all numbers of the column the same unit, or none"
        else:
            remedy = "check --decimal and --thousands"
        others = f", nor are {len(rows) - 1:,} more cells" if len(rows) > 2 else ""
        if len(rows) == 2:
            others = f", nor is {self._cell(cells, int(rows[1]))}"
        return InputError(
            f"in column {quote(name)}, {self._cell(cells, int(rows[0]))} is not "
            f"{'a number' if unit is None else 'written like the other numbers'}{others}; {remedy}"
        )
