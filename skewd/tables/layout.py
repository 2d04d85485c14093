"""Gather the rows of a text file or a worksheet into columns, leaving out what is not data."""

import re
from array import array
from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skewd.errors import InputError
from skewd.tables.block import HEAD_ROWS, Block, are_row_names, is_blank, is_comment, take_head
from skewd.tables.grid import Grid, Record
from skewd.tables.header import Top, miscounted
from skewd.tables.limits import Total
from skewd.tables.options import WHITESPACE, ReadOptions, Unsettled
from skewd.tables.phrases import places, skipped
from skewd.tables.spelling import PADDING, kind_of

_FOOTER_ROWS = 200
_TOTALS_ROWS = 20
_CHUNK_CELLS = 20_000
_BLANK = "Skipped blank {}."
_TOTAL = r"^(grand |sub-?)?(total|sum|summe|gesamt)\b| total$"
_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|std|stdev|sd|min|max|count"
    r"|summe|gesamt|insgesamt|mittelwert|somme|moyenne|totale|totaal|suma",
    re.IGNORECASE,
)


def lay_out(
    records: Iterator[Record],
    options: ReadOptions,
    notes: list[str],
    unit: str,
    delimiter: str | None = None,
    sentences: Container[int] = (),
) -> Grid:
    """Find the table among the records. Every row that is left out or padded gets a note."""
    if options.skip_rows:
        notes.append(f"Skipped everything up to {unit} {options.skip_rows}, as --skip-rows says.")
    head = take_head(records, options.header_row or 0)
    if all(is_blank(cells) for _, cells in head):
        raise InputError(
            "--skip-rows leaves nothing of the file" if options.skip_rows else "the file is empty"
        )
    top = Top(head, options, notes, unit, delimiter, sentences)
    body = _Body(top)
    rows = chain((record for record in head if record[0] >= top.first_line), records)
    pending: list[Record] = []
    while chunk := list(islice(rows, max(100, _CHUNK_CELLS // body.width))):
        pending += body.without_gaps(chunk)
        body.add(pending[:-_FOOTER_ROWS])
        pending = pending[-_FOOTER_ROWS:]
    end = _end_of_data(pending, top.block, delimiter)
    body.add(pending[:end])
    if pending[end:]:
        notes.append(skipped(unit, pending[end:], "below the table"))
    return body.finish(notes)


def _end_of_data(last: list[Record], block: Block, delimiter: str | None) -> int:
    """Find the first remark or total that no row of numbers follows."""

    def is_summary(cells: list[str]) -> bool:
        return any(_SUMMARY.fullmatch(cell.strip(PADDING + ":")) for cell in cells[:2])

    # Where the rows above are labelled "mean" or "max" too, those are values of a text column.
    recent = last[-_TOTALS_ROWS:]
    has_totals = not any(is_summary(cells) for _, cells in recent[: len(recent) // 2])
    end = len(last)
    for i in reversed(range(1, len(last))):
        line, cells = last[i]
        words = [cell for cell in cells if cell.strip(PADDING)]
        kinds = block.kinds(cells)
        is_numbers = kinds.count("number") > kinds.count("text")
        is_misshapen = len(cells) != (block.width if delimiter else len(last[0][1]))
        is_set_apart = is_misshapen or line > last[i - 1][0] + 1 or words[0].endswith(":")
        is_words = kind_of(words[0]) == "text" and kinds.count("number") < 2
        is_cut_off = delimiter == WHITESPACE and is_misshapen and (len(cells) < block.width or not is_numbers)
        if (
            is_cut_off
            or (is_words and (len(words) == 1 or is_set_apart))
            or (has_totals and is_summary(cells))
        ):
            end = i
        elif is_numbers or "text" not in kinds:
            break
    return end


class _Body:
    """The rows of data, stored as Arrow text a chunk at a time to keep memory low."""

    def __init__(self, top: Top) -> None:
        self.unit = top.unit
        self.delimiter = top.delimiter
        self.width = top.block.width
        self.labels = None
        if top.header is not None:
            self.labels = list(top.header.names)
            while len(self.labels) > self.width and not self.labels[-1]:
                self.labels.pop()
            if self.delimiter == WHITESPACE and len(self.labels) > self.width:
                raise miscounted(top.header.line, len(self.labels), self.width)
            self.width = max(self.width, len(self.labels))
        #: The header and the rows around it, which some files repeat on every page.
        self.headings = [row.cells for row in top.above[-3:] if row.is_words]
        self.headings += [top.header.names] if top.header and top.header.is_words else []
        self.chunks: list[list[pa.Array]] = [[] for _ in range(self.width)]
        self.total = Total(top.options.allowance)
        self.lines = array("q")
        self.remarks: dict[str, list[int]] = defaultdict(list)

    def without_gaps(self, chunk: list[Record]) -> list[Record]:
        """Leave out blank rows, comments and repetitions of the header."""
        kept = []
        for record in chunk:
            line, cells = record
            if cells in self.headings:
                self.remarks["Skipped the header where it is repeated, on {}."].append(line)
            elif cells and cells[0].lstrip("-")[:1].isalnum():
                kept.append(record)
            elif is_blank(cells):
                self.remarks[_BLANK].append(line)
            elif is_comment(cells):
                self.remarks["Skipped comments or rules on {}."].append(line)
            else:
                kept.append(record)
        return kept

    def add(self, records: list[Record]) -> None:
        """Store rows of data."""
        if not records:
            return
        width = self.width
        self.total.add_rows(len(records), width)
        rows = [cells if len(cells) == width else self._fitted(line, cells) for line, cells in records]
        for chunks, column in zip(self.chunks, zip(*rows, strict=True), strict=True):
            chunks.append(pa.array(column, pa.string()))
        self.lines.extend([line for line, _ in records])

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        is_spaced = self.delimiter == WHITESPACE
        if not is_blank(cells[self.width :]):
            last, beyond = map(kind_of, cells[self.width - 1 : self.width + 1])
            if self.delimiter is not None and not (is_spaced and last != beyond == "text"):
                raise self._ragged(line, f"has {len(cells)} cells where {self.width} are expected")
            self.remarks["Left out cells to the right of the table, in {}."].append(line)
        elif len(cells) < self.width and self.delimiter is not None:
            if is_spaced and "number" in map(kind_of, cells):
                raise self._ragged(line, f"has {len(cells)} of {self.width} cells")
            self.remarks["Too few cells on {}: the last columns count as missing there."].append(line)
            cells = [] if is_spaced else cells
        return (cells + [""] * self.width)[: self.width]

    def _ragged(self, line: int, problem: str) -> Unsettled:
        advice = {
            ",": "; a cell that contains a comma needs quotation marks",
            WHITESPACE: "; spaces do not show which is which, so write NA for a missing value and quote text",
        }
        flags: dict[str, dict[str, object]] = {"--delimiter space": {"delimiter": WHITESPACE}}
        flags["--delimiter tab"] = {"delimiter": "\t"}
        if line <= HEAD_ROWS:
            flags[f"--skip-rows {line} if the table starts below it"] = {"skip_rows": line}
        if self.lines and line == self.lines[0]:
            flags = {"--no-header if the line above it is a title": {"header_row": 0}}
        return Unsettled(f"line {line} {problem}{advice.get(self.delimiter or '', '')}", flags)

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
        return Grid(self._labels_of(cells), cells, lines, self.unit, self.delimiter)

    def _labels_of(self, cells: list[pa.ChunkedArray]) -> list[str] | None:
        """Fit a header that is too short. Under a delimiter, only empty columns and row names need no name."""
        if self.labels is None:
            return None
        labels = self.labels
        used = self.width
        while used > len(labels) and not pc.any(pc.not_equal(cells[used - 1], "")).as_py():
            used -= 1
        if used > len(labels) and self.delimiter is not None:
            if used > len(labels) + 1 or not are_row_names(cells[0].to_pylist()):
                raise self._ragged(self.lines[0], f"has {used} cells where {len(labels)} are expected")
            labels = ["", *labels]  # as R's write.table leaves them
        return labels + [""] * (self.width - len(labels))
