"""Split a text file into cells, at the delimiter that makes the best block of numbers of it."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from skewd.errors import InputError
from skewd.tables.aligned import Alignment
from skewd.tables.block import Block, take_head
from skewd.tables.grid import Grid, Record
from skewd.tables.layout import lay_out
from skewd.tables.options import WHITESPACE, ReadOptions, Unsettled
from skewd.tables.spelling import PADDING, is_sentence, kind_of

_NEVER_IN_NUMBERS = ("\t", ";", "|")
_RARE_DELIMITERS = "~^!&@=:\x01\x1f"
_EXCELS_HINT = re.compile(r'"?sep=(.)"?\s*')


def read_delimited(text: Iterator[str], options: ReadOptions, notes: list[str]) -> Grid:
    """Read the lines of a CSV, TSV or whitespace-separated file."""
    unsplit = ((number, [line]) for number, line in enumerate(text, start=1) if number > options.skip_rows)
    head = {number: line for number, (line,) in take_head(unsplit, options.header_row or 0)}
    delimiter = options.delimiter
    for number, line in islice(head.items(), 3):
        if hint := _EXCELS_HINT.fullmatch(line):
            delimiter = delimiter or hint[1]
            head[number] = ""
    delimiter = delimiter or _find_delimiter(head)
    rest = chain(head.values(), text)
    if delimiter == WHITESPACE:
        records = _split_aligned(rest, Alignment(_split_each(head, delimiter), head), options.skip_rows + 1)
    else:
        records = _split(rest, delimiter, options.skip_rows + 1)
    sentences = {number for number, line in head.items() if is_sentence(line)}
    return lay_out(records, options, notes, "line", delimiter, sentences)


def _split(lines: Iterable[str], delimiter: str, first_line: int) -> Iterator[Record]:
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip(PADDING) for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            next_line = first_line + reader.line_num
            if next_line > line + 1 and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield line, cells
            line = next_line
    except csv.Error:
        raise Unsettled(
            f"line {line} opens a quotation mark that is not closed, or holds a cell of enormous length",
            {f"--skip-rows {line} if the table starts below it": {"skip_rows": line}},
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell of several lines holds what look like rows of the table."""
    for cell in cells:
        for inner in cell.split("\n")[1:]:
            parts = inner.split(delimiter)
            if len(parts) >= len(cells) and sum(kind_of(part) == "number" for part in parts) >= 2:
                return True
    return False


def _split_aligned(lines: Iterable[str], alignment: Alignment, first_line: int) -> Iterator[Record]:
    latest = ""

    def remembered() -> Iterator[str]:
        nonlocal latest
        for line in lines:
            latest = line
            yield line

    for line, cells in _split(remembered(), WHITESPACE, first_line):
        is_plain = len(cells) == alignment.width and not alignment.has_phrases
        yield line, cells if is_plain else alignment.cut(latest, cells)


def _split_each(head: dict[int, str], delimiter: str) -> list[Record]:
    """Split the lines one at a time, so that a stray quotation mark spoils only its own."""
    records: list[Record] = []
    for number, line in head.items():
        with suppress(InputError):
            records += _split([line], delimiter, number)
    return records


def _find_delimiter(head: dict[int, str]) -> str:
    """Rank the delimiters by their blocks. Where none splits anything, the tab stands for them all."""
    text = "".join(head.values())
    present = [mark for mark in (*_NEVER_IN_NUMBERS, ",", WHITESPACE) if mark in text]
    if len(present) == 1 and present != [WHITESPACE]:
        return present[0]
    splits = {mark: _split_each(head, mark) for mark in dict.fromkeys(["\t", *present])}
    blocks = {mark: Block(records) for mark, records in splits.items()}
    sizes = {mark: block.share * min(len(block.numeric), 2) for mark, block in blocks.items()}

    if spaced := blocks.get(WHITESPACE):  # spaces part the words of prose too
        sizes[WHITESPACE] *= len(spaced.numeric) / spaced.width

    def merit(mark: str) -> tuple[float, ...]:
        block = blocks[mark]
        is_main = sizes[mark] >= max(sizes.values()) / 4  # and not a few lines of the preamble
        is_table = block.width > 1 and block.regularity > 0.8 and (mark != WHITESPACE or bool(block.numeric))
        rows = (cells for _, cells in splits[mark] if len(cells) == block.width)
        has_header = any("number" not in map(kind_of, cells) for cells in islice(rows, 10))
        numbers = "".join(cell for row in block.rows for cell in block.under_numbers(row))
        n_digits = sum(map(str.isdigit, numbers)) / len(block.rows)
        is_unmistakable = is_table and mark in _NEVER_IN_NUMBERS
        return is_main, min(len(block.numeric), 2), is_unmistakable, is_table, has_header, n_digits

    best = max(blocks, key=merit)
    rare = [mark for mark in _RARE_DELIMITERS if all(mark in "".join(row) for row in blocks[best].rows)]
    if rare and not blocks[best].numeric and blocks[best].width == 1:
        raise Unsettled(
            "the file has only one column", {f"--delimiter {mark!r}": {"delimiter": mark} for mark in rare}
        )
    return best
