"""Tell a table's header from the title above it and the data below it."""

import re
from collections import Counter
from dataclasses import dataclass

from skewd.errors import InputError
from skewd.tables.grid import Record
from skewd.tables.options import WHITESPACE, ReadOptions, check_size
from skewd.tables.phrases import places, quote
from skewd.tables.spelling import PADDING, Kind, kind_of

_SAMPLE_CELLS = 20_000
_UNITS = re.compile(r"[(\[].*[)\]]|[%‰°$€£].?|[kcmµμn]?[mgslKVAWJN]|h|min|[hk]?Pa|ppm|\w{1,3}/\w{1,3}[²³]?|")


@dataclass(frozen=True)
class Top:
    """The top of a table."""

    header: Record | None
    first_line: int  # of the data
    width: int


def is_comment(cells: list[str]) -> bool:
    """Whether a row is a ruled line or a remark after ``#``. ``#N/A`` and ``#12`` start no remark."""
    first = cells[0] if cells else ""
    if (first or "".join(cells)).startswith(("---", "===", ":--")):
        return not "".join(cells).strip("-=:+ ")
    if not first.startswith("#") or kind_of(first) == "missing":
        return False
    return bool(re.match(r"#+(\s|$)", first)) or not any(kind_of(cell) == "number" for cell in cells[1:])


def find_top(
    sample: list[Record], options: ReadOptions, notes: list[str], unit: str, delimiter: str | None
) -> Top:
    """Find the header among the first rows that are not blank, and note what is skipped."""
    rows = _Rows(sample, options, unit, delimiter)
    if options.header_row == 0:
        header, start = None, rows.first_data
    elif options.header_row is not None:
        at = next((i for i, (line, _) in enumerate(sample) if line == options.header_row), None)
        if at is None:
            raise InputError(f"--header-row {options.header_row}: that {unit} is blank or beyond the end")
        header, start = at, at + 1
    else:
        header, start = rows.detect(notes)
    if options.header_row == 0:
        start = min([start, *(i for i in range(start) if rows.is_full(i) and not is_comment(sample[i][1]))])
    skipped = sample[: start if header is None else header]
    if skipped:
        text = quote(" ".join(cell for cell in skipped[0][1] if cell))
        notes.append(f"Skipped {places(unit, [line for line, _ in skipped])} above the table: {text}.")
    first_line = sample[start][0] if start < len(sample) else sample[-1][0] + 1
    if header is None:
        if options.header_row is None:
            notes.append(f"There is no header: {unit} {first_line} is data, and the columns are numbered.")
        return Top(None, first_line, rows.width)
    return Top((sample[header][0], rows.labels(header)), first_line, rows.width)


class _Rows:
    """The first rows of a table, judged by which columns hold numbers further down."""

    def __init__(self, sample: list[Record], options: ReadOptions, unit: str, delimiter: str | None) -> None:
        self.sample, self.markers, self.unit, self.delimiter = sample, options.missing, unit, delimiter
        rows = [cells for _, cells in sample if not is_comment(cells)] or [sample[0][1]]
        check_size(0, len(rows[-1]))
        rows = rows[len(rows) // 2 :][-max(10, _SAMPLE_CELLS // len(rows[-1])) :]
        rows = [row for row in rows if any(kind_of(cell) == "number" for cell in row)] or rows
        widths = Counter(map(len, rows))
        # A worksheet does not store the empty cells that end a row.
        self.width = max(widths) if delimiter is None else max(widths, key=lambda w: (widths[w], w))
        self.body = [self._padded(row) for row in rows]
        counts = [Counter(map(kind_of, column)) for column in zip(*self.body, strict=True)]
        self.numeric = [j for j, count in enumerate(counts) if count["number"] >= max(count["text"], 1)]
        self.first_data = next((i for i in range(len(sample)) if self._is_data(i)), len(sample))

    def labels(self, i: int) -> list[str]:
        """Row ``i`` as a header, without the ``#`` that NumPy puts before one."""
        cells = [cell.strip(PADDING) for cell in self.sample[i][1]]
        if cells[0] == "#" and self.delimiter == WHITESPACE and len(cells) > self.width:
            return cells[1:]
        return [re.sub(r"^#\s*(?=[^\W\d])(?!of\b)", "", cells[0]), *cells[1:]]

    def is_full(self, i: int) -> bool:
        """Whether row ``i`` reaches across the table, as a header does and a title does not."""
        filled = sum(map(bool, self.labels(i)))
        return filled >= min(2, len(self.numeric)) and filled >= len(self.numeric) / 2

    def detect(self, notes: list[str]) -> tuple[int | None, int]:
        """Return the positions of the header, if there is one, and of the first row of data."""
        if not self.numeric or self.first_data == len(self.sample):
            return 0, 1
        above = [i for i in range(self.first_data) if self._could_be_header(i)]
        plain = [i for i in above if not self._is_remark(i)]
        worded = [i for i in plain if "number" not in self._kinds(i)]
        if worded:
            return self._choose(worded, notes)
        if plain:
            raise self._unsure(plain[-1], "mixes words and numbers")
        if above and len(self.labels(above[-1])) == self.width and "number" not in self._kinds(above[-1]):
            return above[-1], above[-1] + 1
        return self._numeric_header()

    def _choose(self, candidates: list[int], notes: list[str]) -> tuple[int, int]:
        def reach(i: int) -> tuple[bool, int]:
            return len(self.labels(i)) == self.width, self._kinds(i).count("text")

        last = candidates[-1]
        line = self.sample[last][0]
        if len(candidates) == 1 or self.sample[last - 1][0] < line - 1 or candidates[-2] != last - 1:
            return last, last + 1
        if all(_UNITS.fullmatch(cell) or kind_of(cell) == "missing" for cell in self._numeric_cells(last)):
            notes.append(f"Skipped {self.unit} {line}, which holds the units.")
            return last - 1, last + 1
        if reach(last) > reach(last - 1):
            return last, last + 1
        raise InputError(
            f"{self.unit} {line - 1} ({self._shown(last - 1)}) and {self.unit} {line} ({self._shown(last)}) "
            f"could each be the header; pass --header-row {line} to skip what is above it, or delete one"
        )

    def _numeric_header(self) -> tuple[int | None, int]:
        """Judge a first row of numbers, which may still be names: years, doses or pandas' 0, 1, 2."""
        first = self.first_data
        while first and self.is_full(first - 1) and "text" not in self._kinds(first - 1):
            if self._is_remark(first - 1):
                break
            first -= 1
        cells = self._padded(self.labels(first))
        if cells == ["", *map(str, range(self.width - 1))] and self.width > 2:
            return first, first + 1
        names = [cells[j] for j in self.numeric]
        if len(set(names)) == len(names) > 1 and all(re.fullmatch("[0-9]+", name) for name in names):
            below = [[row[j].strip() for row in self.body] for j in self.numeric]
            alike = [sum(cell.isdigit() for cell in column) > len(column) / 20 for column in below]
            years = all(1800 <= int(name) <= 2200 for name in names if len(name) < 9)
            near = any(re.fullmatch(r"(1[89]|2[01])\d\d", cell) for column in below for cell in column)
            counting = names == [str(j) for j in range(len(names))] and not all(alike)
            if not any(alike) or counting or (years and not near):
                raise self._unsure(first, "holds numbers unlike those below it")
        if first and self.delimiter == "," and all(cell.isdigit() for row in self.body for cell in row):
            line, title = self.sample[first - 1]
            if len(title) == 1 and self.width == 2 and not is_comment(title):
                raise InputError(
                    f"line {line} ({quote(title[0])}) names one column, whose numbers would have decimal "
                    "commas; if it is a title above two columns, pass --no-header"
                )
        return None, first

    def _is_data(self, i: int) -> bool:
        kinds = self._kinds(i)
        numbers = kinds.count("number")
        if is_comment(self.sample[i][1]) or (numbers < min(2, len(kinds)) and self._words_follow(i)):
            return False
        return numbers > 0 and "text" not in kinds

    def _words_follow(self, i: int) -> bool:
        """Whether a header comes just below row ``i``, which would make a lone number part of the title."""
        later = range(i + 1, min(i + 4, len(self.sample)))
        return any(set(self._kinds(j)) == {"text"} and self.is_full(j) for j in later)

    def _could_be_header(self, i: int) -> bool:
        return self.is_full(i) and "text" in self._kinds(i)

    def _is_remark(self, i: int) -> bool:
        cells = self.sample[i][1]
        if cells[0].strip() == "#" and self.delimiter != WHITESPACE:
            return False  # the name of a column of row numbers
        return is_comment(cells) or cells[0].strip().endswith(":")

    def _padded(self, cells: list[str]) -> list[str]:
        return (cells + [""] * self.width)[: self.width]

    def _numeric_cells(self, i: int) -> list[str]:
        cells = self._padded(self.labels(i))
        return [cells[j] for j in self.numeric]

    def _kinds(self, i: int) -> list[Kind]:
        cells = self._numeric_cells(i)
        kinds = [kind_of(cell, self.markers) for cell in cells]
        if "text" not in kinds:
            return kinds
        # Beside words, "2nd" is a name as well.
        return [
            "text" if re.fullmatch(r"\d+[^\W\d]+", cell) else k for cell, k in zip(cells, kinds, strict=True)
        ]

    def _shown(self, i: int) -> str:
        return quote((self.delimiter or ",").join(self.sample[i][1]))

    def _unsure(self, i: int, why: str) -> InputError:
        line = self.sample[i][0]
        return InputError(
            f"{self.unit} {line} ({self._shown(i)}) {why}; pass --header-row {line} if it names the columns, "
            "or --no-header if it is data"
        )
