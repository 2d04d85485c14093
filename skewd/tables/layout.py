"""Gather the rows of a text file or a worksheet into columns, leaving out what is not data."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skewd.errors import InputError
from skewd.tables.grid import Grid, Record
from skewd.tables.header import Top, find_top, is_comment
from skewd.tables.options import WHITESPACE, ReadOptions, check_size
from skewd.tables.phrases import places, quote
from skewd.tables.spelling import PADDING, kind_of

#: How many rows are looked at to find the delimiter and the header.
SAMPLE_ROWS = 200
_FOOTER_ROWS = 20
_CHUNK_CELLS = 20_000
_BLANK = "Skipped blank {}."
_TOTAL = r"^(grand |sub-?)?(total|sum|summe|gesamt)\b| total$"
_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|std|stdev|sd|min|max|count"
    r"|summe|gesamt|insgesamt|mittelwert|somme|moyenne|totale|totaal|suma",
    re.IGNORECASE,
)


def lay_out(
    records: Iterable[Record], options: ReadOptions, notes: list[str], unit: str, delimiter: str | None = None
) -> Grid:
    """Find the table among the records. Every row that is left out or padded gets a note."""
    records = iter(records)
    sample: list[Record] = []
    filled: list[Record] = []
    for record in records:
        sample.append(record)
        if not _is_blank(record[1]):
            filled.append(record)
        if len(filled) >= SAMPLE_ROWS + (options.header_row or 0):
            break
    if not filled:
        raise InputError("the file is empty")
    top = find_top(filled, options, notes, unit, delimiter)
    body = _Body(top, unit, delimiter)
    rows = chain((record for record in sample if record[0] >= top.first_line), records)
    pending: list[Record] = []
    while chunk := list(islice(rows, max(100, _CHUNK_CELLS // top.width))):
        pending += body.without_gaps(chunk)
        body.add(pending[:-_FOOTER_ROWS])
        pending = pending[-_FOOTER_ROWS:]
    footer = _footer(pending)
    body.add(pending[: len(pending) - len(footer)])
    if footer:
        text = quote(" ".join(cell for cell in footer[0][1] if cell))
        notes.append(f"Skipped {places(unit, [line for line, _ in footer])} below the table: {text}.")
    return body.finish(notes)


def _is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip(PADDING)


def _footer(last: list[Record]) -> list[Record]:
    """Return the remarks and totals that end the table."""

    def is_summary(cells: list[str]) -> bool:
        return any(_SUMMARY.fullmatch(cell.strip(PADDING + ":")) for cell in cells[:2])

    def is_remark(i: int) -> bool:
        line, cells = last[i]
        kinds = [kind_of(cell) for cell in cells]
        words = [cell for cell in cells if cell.strip(PADDING)]
        if kind_of(words[0]) != "text":
            return False
        set_apart = line > last[i - 1][0] + 1 or words[0].endswith(":")
        return len(words) == 1 or (kinds.count("number") < 2 and (set_apart or len(cells) != len(last[0][1])))

    # Where the rows above are labelled "mean" or "max" too, those are values of a text column.
    totals = not any(is_summary(cells) for _, cells in last[: len(last) // 2])
    start = len(last)
    while start > 1 and (is_remark(start - 1) or (totals and is_summary(last[start - 1][1]))):
        start -= 1
    return last[start:]


class _Body:
    """The rows of data, stored as Arrow text a chunk at a time to keep memory low."""

    def __init__(self, top: Top, unit: str, delimiter: str | None) -> None:
        self.unit, self.delimiter = unit, delimiter
        self.header_line = top.header[0] if top.header else 0
        self.labels = top.header[1] if top.header else None
        self.width = top.width
        if self.labels is not None:
            self._fit_header(self.labels)
        self.chunks: list[list[pa.Array]] = [[] for _ in range(self.width)]
        self.lines = array("q")
        self.remarks: dict[str, list[int]] = defaultdict(list)

    def _fit_header(self, labels: list[str]) -> None:
        while len(labels) > self.width and not labels[-1]:
            labels.pop()
        if self.delimiter == WHITESPACE and len(labels) > self.width:
            raise InputError(
                f"line {self.header_line} has {len(labels)} names for {self.width} columns; "
                "put names that contain spaces in quotation marks"
            )
        self.n_names = len(labels)
        self.width = max(self.width, len(labels))
        labels += [""] * (self.width - len(labels))

    def without_gaps(self, chunk: list[Record]) -> list[Record]:
        """Leave out blank rows, comments and repetitions of the header."""
        kept = []
        for record in chunk:
            line, cells = record
            if cells and cells[0][:1].isdigit() and cells != self.labels:
                kept.append(record)
            elif _is_blank(cells):
                self.remarks[_BLANK].append(line)
            elif is_comment(cells):
                self.remarks["Skipped comments or rules on {}."].append(line)
            elif cells == self.labels and "text" in map(kind_of, cells):
                self.remarks["Skipped the header where it is repeated, on {}."].append(line)
            else:
                kept.append(record)
        return kept

    def add(self, records: list[Record]) -> None:
        """Store rows of data."""
        if not records:
            return
        width = self.width
        rows = [cells if len(cells) == width else self._fitted(line, cells) for line, cells in records]
        for chunks, column in zip(self.chunks, zip(*rows, strict=True), strict=True):
            chunks.append(pa.array(column, pa.string()))
        self.lines.extend([line for line, _ in records])
        check_size(len(self.lines), width)

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        if len(cells) > self.width and not _is_blank(cells[self.width :]) and self.delimiter is not None:
            raise self._ragged(line, len(cells), self.width)
        if len(cells) > self.width and not _is_blank(cells[self.width :]):
            self.remarks["Left out cells to the right of the table, in {}."].append(line)
        if len(cells) < self.width and self.delimiter == WHITESPACE:
            raise InputError(
                f"line {line} has {len(cells)} of {self.width} cells, and spaces do not show which are "
                "missing; write NA for a missing value"
            )
        if len(cells) < self.width and self.delimiter is not None:
            self.remarks["Too few cells on {}: the last columns count as missing there."].append(line)
        return (cells + [""] * self.width)[: self.width]

    def _ragged(self, line: int, found: int, expected: int) -> InputError:
        remedy = "check that line, or pass --delimiter or --header-row"
        if self.delimiter == ",":
            remedy = f"a cell that contains a comma needs quotation marks; {remedy}"
        return InputError(f"line {line} has {found} cells where {expected} are expected; {remedy}")

    def finish(self, notes: list[str]) -> Grid:
        """Return the grid, and note what was left out."""
        if not self.lines:
            raise InputError("the file has no rows of data")
        # Blank rows after the data are not worth a note.
        self.remarks[_BLANK] = [line for line in self.remarks[_BLANK] if line < self.lines[-1]]
        notes += [remark.format(places(self.unit, where)) for remark, where in self.remarks.items() if where]
        cells = [pa.chunked_array(chunks) for chunks in self.chunks]
        lines = np.frombuffer(self.lines, dtype=np.int64)
        for column in cells[:2]:
            totals = lines[np.asarray(pc.match_substring_regex(column, _TOTAL, ignore_case=True))]
            if 0 < len(totals) < len(lines):
                notes.append(
                    f"Used {places(self.unit, totals.tolist())} as data, though labelled as a total; "
                    "delete what only sums other rows."
                )
        labels = self.labels
        if labels is not None and self.delimiter is not None:
            used = self.width
            while used > self.n_names and not pc.any(pc.not_equal(cells[used - 1], "")).as_py():
                used -= 1
            if used == self.n_names + 1 and _are_row_names(cells[0]):
                labels = ["", *labels[:-1]]  # as R's write.table leaves them
            elif used > self.n_names:
                raise self._ragged(self.lines[0], used, self.n_names)
        return Grid(labels, cells, lines, self.unit, self.delimiter)


def _are_row_names(cells: pa.ChunkedArray) -> bool:
    distinct = pc.count_distinct(cells).as_py() == len(cells)
    return distinct and all(
        cell.isdigit() or kind_of(cell) == "text" for cell in cells[:SAMPLE_ROWS].to_pylist()
    )
