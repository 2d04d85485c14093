"""Split a text file into cells, finding its delimiter if need be."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from skewd.errors import InputError
from skewd.tables.decoding import find_encoding
from skewd.tables.grid import Grid, Record
from skewd.tables.layout import SAMPLE_ROWS, lay_out
from skewd.tables.options import MAX_FILE_COLUMNS, WHITESPACE, ReadOptions, check_size
from skewd.tables.spelling import PADDING, kind_of

_NEVER_IN_NUMBERS = ("\t", ";", "|")
_SAMPLE_CELLS = 4000


def read_delimited(content: bytes, options: ReadOptions, notes: list[str]) -> Grid:
    """Read CSV, TSV or whitespace-separated text."""
    check_size(content.count(b"\n") - SAMPLE_ROWS, 1)  # at once, allowing for lines that are not data
    encoding = find_encoding(content, options.encoding, notes)

    def lines() -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")

    sample = list(islice((line for line in lines() if line.strip(PADDING)), SAMPLE_ROWS))
    if sample and re.match(r'\s*(<[!?a-zA-Z][^,;\t]*>|[\[{]\s*($|[\[{]|"[^"]*"\s*:))', sample[0]):
        raise InputError("the file looks like JSON, HTML or XML; save the table as CSV, xlsx or Parquet")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0]) if sample else None  # Excel's hint
    delimiter = options.delimiter or (declared[1] if declared else _find_delimiter(sample))
    text = lines()
    if delimiter == WHITESPACE and sample:
        width = Counter(len(line.split()) for line in sample).most_common(1)[0][0]
        text = chain((_quote_aligned(line, width) for line in islice(text, SAMPLE_ROWS)), text)
    records = _split(text, delimiter)
    if declared:
        records = (record for record in records if not "".join(record[1][:1]).startswith("sep="))
    return lay_out(records, options, notes, unit="line", delimiter=delimiter)


def _quote_aligned(line: str, width: int) -> str:
    """Quote the names in a header whose wider gaps show where one name ends."""
    names = re.split(r"\s{2,}|\t", line.strip())
    if len(names) != width or '"' in line or line.startswith("#") or "number" in map(kind_of, names):
        return line
    return " ".join(f'"{name}"' for name in names)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Record]:
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip(PADDING) for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {line} opens a quotation mark that is not closed, or holds a cell of enormous length"
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell of several lines holds what look like rows of the table."""
    for cell in cells:
        for inner in cell.split("\n")[1:]:
            parts = inner.split(delimiter)
            if len(parts) >= len(cells) and sum(kind_of(part) == "number" for part in parts) >= 2:
                return True
    return False


def _find_delimiter(sample: list[str]) -> str:
    return max((*_NEVER_IN_NUMBERS, ",", WHITESPACE), key=lambda delimiter: _merit(sample, delimiter))


def _merit(sample: list[str], delimiter: str) -> tuple[float, ...]:
    """Rank a delimiter by how much of a numeric table it makes of the sample."""
    rows: list[list[str]] = []
    for line in sample:  # one at a time, so that a stray quotation mark spoils only its own line
        with suppress(InputError):
            rows += [cells for _, cells in _split([line], delimiter) if any(cells)]
    widths = Counter(len(row) for row in rows[len(rows) // 2 :])
    width = max(widths, key=lambda w: (widths[w], w), default=0)
    if width < 2:
        # One column: any delimiter that splits nothing will do, and beats one that only splits text.
        return (0.5,)
    if width > MAX_FILE_COLUMNS:
        return (2, 2)
    full = [row for row in rows if len(row) == width]
    body = full[-max(3, _SAMPLE_CELLS // width) :]
    numbers = [[cell for cell in column if kind_of(cell) == "number"] for column in zip(*body, strict=True)]
    numeric_columns = sum(len(column) > len(body) / 4 for column in numbers)
    regular = widths[width] > 0.8 * widths.total()
    has_header = any(all(kind_of(cell) != "number" for cell in row) for row in full[:10])
    digits = sum(character.isdigit() for column in numbers for cell in column for character in cell)
    if numeric_columns == 0:
        return (0.75 if regular and delimiter != WHITESPACE else 0,)
    unmistakable = regular and delimiter in _NEVER_IN_NUMBERS
    return min(numeric_columns, 2), unmistakable, regular, has_header, digits / len(body)
