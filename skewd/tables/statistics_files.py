"""Read the files of Stata, SPSS and SAS. What they declare missing is missing, and labelled values stay numbers."""

import io
import re
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import pyarrow as pa

from skewd.tables.decoding import check_encoding
from skewd.tables.grid import Grid
from skewd.tables.limits import OBJECT_BYTES, Total, check_size
from skewd.tables.options import ReadOptions
from skewd.tables.phrases import quote
from skewd.tables.typed import column_of, grid_of, reporting_damage

#: How each format starts, and pyreadstat's function for it.
FORMATS = {
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00": "read_dta",
    rb"\$FL[23]": "read_sav",
    rb"(?s:.{0,200})SPSS PORT FILE": "read_por",
    rb"\x00{12}\xc2\xea\x81\x60": "read_sas7bdat",
    rb"HEADER RECORD\*{7}LIB": "read_xport",
}
_EVERY_BYTE = "ISO-8859-1"  # the encoding in which any bytes are text
_XPORT_LINE = 80
_POR_MARKS_PER_VARIABLE = 20  # in the header, with room to spare
_PROBED_ROWS = 1000
_LEAST_BATCH_BYTES = 2**25
_BATCH_BYTES_PER_FILE_BYTE = 16  # each batch starts at the top of the file, so a large file needs large ones

Read = Callable[..., tuple[dict[str, list[Any]], Any]]


def read_statistics_file(content: bytes, function: str, options: ReadOptions, notes: list[str]) -> Grid:
    """Read text as ``--encoding`` says, or else as the file does, or else as cp1252."""
    import pyreadstat

    def read(**settings: Any) -> Any:
        return getattr(pyreadstat, function)(io.BytesIO(content), output_format="dict", **settings)

    with reporting_damage("Stata, SPSS or SAS file"):
        # The two transport formats do not state their number of rows.
        if function == "read_por":
            check_size(*_size_of_por(content, read))
            return _read(content, read, None, options, notes)  # it has a character set of its own
        if function == "read_xport":
            check_size(*_size_of_xport(content, read))
        if options.encoding is None:
            try:
                return _read(content, read, None, options, notes)
            except (pyreadstat.ReadstatError, UnicodeError) as error:
                if not re.search("encoding|character set|decode", str(error)):
                    raise
            notes.append("The file's text was read as cp1252. If names look wrong, pass --encoding.")
        encoding = check_encoding(options.encoding or "cp1252")
        return _read(content, partial(read, encoding=_EVERY_BYTE), encoding, options, notes)


def _read(content: bytes, read: Read, encoding: str | None, options: ReadOptions, notes: list[str]) -> Grid:
    """Read batches of rows, each small enough to hold even if all its cells have the greatest length."""
    _, metadata = read(metadataonly=True)
    names: list[str] = metadata.column_names
    Total(options.allowance).add_rows(metadata.number_rows or 0, len(names))
    batch_bytes = max(_LEAST_BATCH_BYTES, _BATCH_BYTES_PER_FILE_BYTE * len(content))
    batch_rows = max(1, batch_bytes // _longest_row(content, metadata))

    total = Total(options.allowance)
    chunks: dict[str, list[pa.Array]] = {name: [] for name in names}
    undated: set[str] = set()
    for first_row in count(0, batch_rows):
        batch = _with_dates(partial(read, row_offset=first_row, row_limit=batch_rows), names, undated)
        n_rows = len(batch[names[0]])
        total.add_rows(n_rows, len(names))
        for name in names:
            values = batch.pop(name)
            if metadata.readstat_variable_types[name] == "string":
                total.add_bytes(sum(map(len, filter(None, values))))
                values = [_decoded(value, encoding) for value in values] if encoding else values
            chunks[name].append(column_of(values))
        if n_rows < batch_rows:
            break

    labels = [_decoded(name, encoding) for name in names]
    for name in sorted(undated):
        notes.append(
            f"Column {quote(_decoded(name, encoding))} has a date out of range, so its dates were not read."
        )
    columns = [_joined(chunks[name], metadata.readstat_variable_types[name]) for name in names]
    return grid_of(labels, columns, options.allowance)


def _size_of_xport(content: bytes, read: Read) -> tuple[int, int]:
    """The rows have one width, and are followed by less than a line of padding."""
    _, metadata = read(metadataonly=True, encoding=_EVERY_BYTE)
    start = content.find(b"HEADER RECORD*******OBS") + _XPORT_LINE
    next_table = content.find(b"HEADER RECORD*******MEMB", start)
    end = len(content) if next_table < 0 else next_table
    widths = metadata.variable_storage_width.values()
    return (end - start - _XPORT_LINE) // max(1, sum(widths)), len(widths)


def _size_of_por(content: bytes, read: Read) -> tuple[int, int]:
    """Each value ends in a slash, or is "*." if it is missing. The first rows show how many more their texts hold."""
    first_rows, _ = read(row_limit=_PROBED_ROWS, disable_datetime_conversion=True)
    marks_per_row = len(first_rows)
    for values in first_rows.values():
        marks_per_row += max((str(value).count("/") for value in values), default=0)
    n_marks = content.count(b"/") + content.count(b"*.") - _POR_MARKS_PER_VARIABLE * len(first_rows)
    return n_marks // marks_per_row, len(first_rows)


def _longest_row(content: bytes, metadata: Any) -> int:
    """Stata's long strings have no stated width. They are stored once, and end in a zero byte."""
    widths = list(metadata.variable_storage_width.values())
    longest = max(map(len, re.findall(rb"[^\0]{256,}", content)), default=256) if 0 in widths else 0
    return sum(OBJECT_BYTES + (width or longest) for width in widths)


def _with_dates(read: Read, names: list[str], undated: set[str]) -> dict[str, list[Any]]:
    """A date beyond the years 1 to 9999 stops the library. Find its column by halving, and add it to ``undated``."""
    try:
        return read(usecols=names)[0]
    except (OverflowError, ValueError) as error:
        if isinstance(error, UnicodeError):
            raise
    if len(names) > 1:
        half = len(names) // 2
        return _with_dates(read, names[:half], undated) | _with_dates(read, names[half:], undated)
    (name,) = names
    numbers = read(usecols=names, disable_datetime_conversion=True)[0][name]
    undated.add(name)
    return {name: ["<date>"] * len(numbers)}


def _decoded(text: str, encoding: str | None) -> str:
    return text.encode(_EVERY_BYTE).decode(encoding, "replace") if text and encoding else text


def _joined(chunks: list[pa.Array], stored_as: str) -> pa.ChunkedArray:
    """A batch in which a column of text or dates has no value has come as numbers."""
    if any(pa.types.is_string(chunk.type) for chunk in chunks):
        kind = pa.string()
    else:
        kind = pa.float32() if stored_as == "float" else pa.float64()
    return pa.chunked_array([chunk.cast(kind) for chunk in chunks], kind)
