"""Find the header: of the rows of words just above the block of numbers, the one that names its columns."""

import re
from collections.abc import Container
from dataclasses import dataclass, replace
from itertools import pairwise

from skewd.errors import InputError
from skewd.tables.block import Block, is_blank, is_comment
from skewd.tables.grid import Record
from skewd.tables.options import WHITESPACE, ReadOptions, Unsettled
from skewd.tables.phrases import missing_flag, quote, skipped
from skewd.tables.spelling import PADDING, Kind, is_description, kind_of

#: What may stand before the names: NumPy's ``#``, or NIST's ``Data:``.
_LEADS = re.compile(r"#+|%|//|!|#?(data|columns|fields|variables|names):", re.IGNORECASE)
_YEAR = re.compile(r"(1[89]|2[01])\d\d")


@dataclass(frozen=True)
class Row:
    """A row near the top of the file, as the block of numbers sees it."""

    line: int
    cells: list[str]
    names: list[str]  # the cells, without the mark of a comment
    kinds: list[Kind]  # of those in the columns of numbers
    is_remark: bool  # marked as one, by "#" or as in "Station: Oslo"
    is_prose: bool
    is_full: bool  # reaches across the table, as a title does not
    follows_blank: bool

    @property
    def is_words(self) -> bool:
        return self.is_prose or ("text" in self.kinds and "number" not in self.kinds)


class Top:
    """The top of a table: its ``header``, if it has one, and the ``first_line`` of its data."""

    def __init__(
        self,
        head: list[Record],
        options: ReadOptions,
        notes: list[str],
        unit: str,
        delimiter: str | None,
        sentences: Container[int],
    ) -> None:
        self.block = Block(head, is_sheet=delimiter is None)
        self.options = options
        self.unit = unit
        self.delimiter = delimiter
        self._sentences = sentences
        self._upper_header: Row | None = None
        rows = self._down_to_block(head)
        self.header = self._header_of_words(rows)
        if self.header is None:
            data = self._data_without_header(rows)
            self.header = self._header_of_numbers(rows, data[0])
        if self.header is not None:
            data = [row for row in rows if row.line > self.header.line and not self._is_heading(row)]
        self.first_line = data[0].line if data else rows[-1].line + 1
        self.above = [row for row in rows if row.line < self.first_line]
        self._explain(notes)

    def _down_to_block(self, head: list[Record]) -> list[Row]:
        """Return the rows down to the first as wide as the block that has two numbers and no stray word."""
        rows = []
        for (_, before), (line, cells) in pairwise([(0, []), *head]):
            if not is_blank(cells):
                rows.append(row := self._judged(line, cells, is_blank(before)))
                is_data = self._fits(cells) and "text" not in row.kinds and not is_comment(cells)
                enough = row.kinds.count("number") >= min(2, len(row.kinds))
                if is_data and enough and line > (self.options.header_row or 0):
                    break
        return rows

    def _judged(self, line: int, cells: list[str], follows_blank: bool) -> Row:
        names = [cell.strip(PADDING) for cell in cells]
        is_remark = is_comment(cells) or names[0].endswith(":")
        is_spaced = self.delimiter == WHITESPACE
        names_row_numbers = names[0] == "#" and (
            not is_spaced or (self._fits(cells) and self.block.is_numbered)
        )
        is_remark = is_remark and not names_row_numbers
        while is_spaced and not names_row_numbers and _LEADS.fullmatch(names[0]):
            is_remark = True
            names = names[1:] or [""]
        names[0] = re.sub(r"^#+\s*(?=[^\W\d])(?!of\b)", "", names[0])
        n_filled = sum(map(bool, names))
        n_numeric = len(self.block.numeric)
        is_full = n_filled >= max(min(2, n_numeric), n_numeric / 2)
        # A delimiter that cuts a sentence into one piece a column is evidence enough, and spaces are not.
        is_cut = not (is_spaced or is_remark) and len(cells) > max(self.block.numeric, default=0)
        kinds = self.block.kinds(names, self.options.missing)
        is_prose = line in self._sentences and not is_cut and kinds.count("number") < 2
        return Row(line, cells, names, kinds, is_remark, is_prose, is_full, follows_blank)

    def _fits(self, cells: list[str]) -> bool:
        return self.delimiter is None or len(cells) == self.block.width

    def _is_heading(self, row: Row) -> bool:
        """Whether a row between the header and the block is no data."""
        if "number" in map(kind_of, row.cells):
            return row.is_words
        is_units = all(map(is_description, row.names)) and "text" in map(kind_of, row.names)
        return row.is_words or is_units or (self.delimiter == WHITESPACE and not self._fits(row.cells))

    def _header_of_words(self, rows: list[Row]) -> Row | None:
        """Go up from the block. A comment counts only if no other row does."""
        if self.options.header_row:
            for row in rows:
                if row.line == self.options.header_row:
                    return row
            raise InputError(
                f"--header-row {self.options.header_row}: that {self.unit} is blank, skipped or beyond the end"
            )
        if self.options.header_row == 0 or self.options.names:
            return None
        if not self.block.numeric:
            return rows[-1]
        words = [row for row in rows if row.is_words]
        for is_remark in (False, True):
            candidates = [row for row in words if row.is_remark == is_remark and self._may_name(row, rows)]
            if candidates and not any(self._parts(row, candidates[-1]) for row in words):
                return self._topmost(candidates, rows)
        first = rows[0]
        if len(rows) == 2 and first.is_words and first.is_full and not (first.is_remark or first.is_prose):
            raise miscounted(first.line, len(first.names), self.block.width)
        return None

    def _may_name(self, row: Row, rows: list[Row]) -> bool:
        """Where spaces or a comment hold the names, there must be one for each column."""
        above = rows[max(0, rows.index(row) - 1)]
        amid_data = "number" in above.kinds and "text" not in above.kinds and self._fits(above.cells)
        if row.is_prose or not row.is_full or (amid_data and "missing" in row.kinds):
            return False
        if row.is_remark:
            return self._fits(row.names) and all(row.names[1:] or row.names)
        text = " ".join(row.names)
        # Annual data often stand under a title in sentence case.
        is_title = text == text.capitalize() and bool(_YEAR.fullmatch(self.block.rows[0][0]))
        as_r_writes = len(row.names) == self.block.width - 1 and self.block.has_row_names and not is_title
        return self.delimiter != WHITESPACE or self._fits(row.names) or as_r_writes

    def _parts(self, row: Row, header: Row) -> bool:
        """Whether a row lies between a header that only its number of words vouches for, and the block."""
        if row.line <= header.line or self._is_units(row):
            return False
        if header.is_remark:
            return row.is_full
        is_text = row.is_prose or row.is_remark or len(row.names) > self.block.width
        return self.delimiter == WHITESPACE and is_text and not is_comment(row.cells)

    def _topmost(self, candidates: list[Row], rows: list[Row]) -> Row:
        """Go on up while a row only describes the one above it, as units, formats and questions do."""
        lower = candidates[-1]
        is_sure = lower.is_remark
        for upper in reversed(rows[: rows.index(lower)]):
            is_preamble = upper.line in self._sentences and not self._is_units(lower)
            if upper not in candidates or lower.follows_blank or is_preamble:
                break
            n_new = len(self._new_names(lower, upper))
            if n_new and (names := self._joined_names(upper, lower)):
                self._upper_header = upper
                return replace(lower, names=names)
            if n_new and self._reach(lower) > self._reach(upper):
                break
            if 2 * n_new >= len(self.block.numeric) and self._reach(lower) == self._reach(upper):
                if is_sure:
                    break
                raise Unsettled(
                    f"{self._shown(upper)} and {self._shown(lower)} could each be the header",
                    {f"--header-row {row.line}": {"header_row": row.line} for row in (upper, lower)},
                )
            is_sure = is_sure or not n_new  # the row above the units is the header
            lower = upper
        if set(map(kind_of, self.block.under_numbers(lower.names))) == {"number"}:
            raise self._names_or_data(lower, "holds numbers unlike those below it")
        return lower

    def _joined_names(self, upper: Row, lower: Row) -> list[str]:
        """Join two rows if the upper names groups of columns: it repeats a name, or has merged cells."""
        if self.delimiter == WHITESPACE or upper.is_remark or len(upper.names) > len(lower.names):
            return []
        written = upper.names + [""] * (len(lower.names) - len(upper.names))
        names = []
        group = ""
        for above, name in zip(written, lower.names, strict=True):
            group = above or group
            names.append(f"{group} {name}".strip())

        def repeats(cells: list[str]) -> bool:
            filled = list(filter(None, self.block.under_numbers(cells)))
            return len(set(filled)) < len(filled)

        are_both_needed = repeats(lower.names) or (
            repeats(written) and all(self.block.under_numbers(written))
        )
        return names if are_both_needed and not repeats(names) and not self._is_units(lower) else []

    def _new_names(self, lower: Row, upper: Row) -> set[str]:
        names = {
            re.sub(r"\W", "", name)
            for name in self.block.under_numbers(lower.names)
            if not is_description(name)
        }
        return names - {re.sub(r"\W", "", name) for name in upper.names}

    def _is_units(self, row: Row) -> bool:
        return 2 * sum(map(is_description, row.names)) > len(row.names)

    def _reach(self, row: Row) -> tuple[bool, int]:
        return not any(row.names[self.block.width :]), sum(map(bool, row.names))

    def _data_without_header(self, rows: list[Row]) -> list[Row]:
        """Go up from the block through the rows with gaps or stray words, as far as a title."""
        data = rows[-1:]
        for row in reversed(rows[:-1]):
            if is_comment(row.cells):
                continue
            fits = self._fits(row.cells)
            reaches = row.is_full and (fits or self.delimiter != WHITESPACE)
            if row.is_words or row.is_remark or not (reaches or (fits and "number" in row.kinds)):
                break
            data.insert(0, row)
        return data

    def _header_of_numbers(self, rows: list[Row], first: Row) -> Row | None:
        """Judge a first row with numbers, which may still be names: years, doses or pandas' 0, 1, 2."""
        if self.options.header_row == 0:
            return None
        if "text" in first.kinds:
            raise self._names_or_data(first, "mixes words and numbers")
        if first.names == ["", *map(str, range(self.block.width - 1))] and self.block.width > 2:
            return first
        names = self.block.under_numbers(first.names)
        below = [
            self.block.under_numbers(row) for row in self.block.rows if row != self.block.padded(first.cells)
        ]
        if (
            below
            and len(set(names)) == len(names) > 1
            and all(re.fullmatch("[0-9]+", name) for name in names)
        ):
            is_years = all(map(_YEAR.fullmatch, names))
            steps = {int(after) - int(before) for before, after in pairwise(names)}
            if (
                is_years
                and len(names) > 2
                and steps in ({1}, {-1})
                and not all(map(_YEAR.fullmatch, below[-1]))
            ):
                return first
            whole = [sum(map(str.isdigit, column)) > len(below) / 20 for column in zip(*below, strict=True)]
            years_below = any(_YEAR.fullmatch(cell) for row in below for cell in row)
            is_counting = names == [str(j) for j in range(len(names))] and not all(whole)
            if not any(whole) or is_counting or (is_years and not years_below):
                raise self._names_or_data(first, "holds numbers unlike those below it")
        title = rows[max(0, rows.index(first) - 1)]
        is_one_name = len(title.cells) == 1 and not title.is_remark and not self.options.names
        is_cut_number = self.block.width == 2 and all(
            cell.isdigit() for row in self.block.rows for cell in row
        )
        if self.delimiter == "," and is_one_name and is_cut_number:
            raise Unsettled(
                f"{self._shown(title)} names one column, whose numbers would have decimal commas",
                {"--no-header if it is a title above two columns": {"header_row": 0}},
            )
        return None

    def _explain(self, notes: list[str]) -> None:
        header_line = self.header.line if self.header else self.first_line
        top_line = self._upper_header.line if self._upper_header else header_line
        if top_line < header_line:
            notes.append(f"Joined the names in {self.unit}s {top_line} and {header_line}.")
        for where, rows in (
            (
                "above the table",
                [row for row in self.above if row.line < header_line and row.line != top_line],
            ),
            ("below the header, as units or remarks", [row for row in self.above if row.line > header_line]),
        ):
            if rows:
                notes.append(skipped(self.unit, [(row.line, row.cells) for row in rows], where))
        if self.options.header_row is not None or self.options.names:
            return
        if self.header is None:
            notes.append(
                f"There is no header: {self.unit} {self.first_line} is data, and the columns are numbered. "
                "To name them, pass --names."
            )
        elif self.header.is_remark:
            notes.append(f"Took the names from the comment on {self._shown(self.header)}.")
        elif not self.header.is_words and self.block.numeric:
            notes.append(f"Took the numbers of {self._shown(self.header)} as names.")

    def _shown(self, row: Row) -> str:
        return f"{self.unit} {row.line} ({quote((self.delimiter or ',').join(row.cells))})"

    def _names_or_data(self, row: Row, why: str) -> Unsettled:
        words = [cell for cell in self.block.under_numbers(row.names) if kind_of(cell) == "text"]
        declared = "".join(f" {missing_flag(word)}" for word in dict.fromkeys(words))
        as_data = {"header_row": 0, "missing": (*self.options.missing, *words)}
        return Unsettled(
            f"{self._shown(row)} {why}",
            {
                f"--header-row {row.line} if it names the columns": {"header_row": row.line},
                **({} if row.is_words else {f"--no-header{declared} if it is data": as_data}),
                f"--skip-rows {row.line} if it is neither": {"skip_rows": row.line},
            },
        )


def miscounted(line: int, n_names: int, width: int) -> Unsettled:
    """Return the error for a header that spaces cut into too many or too few names."""
    return Unsettled(
        f"line {line} has {n_names} names for {width} columns; a name with spaces needs quotation marks",
        {
            f"--names with {width} names": {"names": tuple(map(str, range(width)))},
            f"--header-row {line} if the first column holds row names": {"header_row": line},
            "--no-header to number the columns": {"header_row": 0},
        },
    )
