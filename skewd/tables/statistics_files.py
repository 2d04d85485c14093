"""Read the files of Stata, SPSS and SAS. What they declare missing is missing. Labelled values keep their numbers."""

import io
import re
import warnings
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
from skewd.tables.typed import column_of, grid_of, placeholder, reporting_damage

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

    with (
        reporting_damage("Stata, SPSS or SAS file"),
        warnings.catch_warnings(action="ignore"),
    ):  # of repeated names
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
    faults: dict[str, str] = {}
    for first_row in count(0, batch_rows):
        read_batch = partial(read, row_offset=first_row, row_limit=batch_rows)
        batch = _readable(read_batch, [name for name in names if name not in faults], metadata, faults)
        n_rows = max(map(len, batch.values()), default=0)
        total.add_rows(n_rows, len(names))
        for name, values in batch.items():
            if metadata.readstat_variable_types[name] == "string":
                total.add_bytes(sum(map(len, filter(None, values))))
                if encoding and not _is_long_string(name, metadata):
                    values = [_decoded(value, encoding) for value in values]
            chunks[name].append(column_of(values))
        if n_rows < batch_rows:
            break

    notes += [
        f"Column {quote(_decoded(name, encoding))} was not read: {fault}." for name, fault in faults.items()
    ]
    columns = [
        placeholder("not read", first_row + n_rows)
        if name in faults
        else _joined(chunks[name], metadata.readstat_variable_types[name])
        for name in names
    ]
    is_nominal = [metadata.variable_measure.get(name) == "nominal" for name in names]
    # SPSS calls all text nominal, dates and comments too, so that says nothing.
    nominal = {j: False for j, column in enumerate(columns) if is_nominal[j] and column.type != pa.string()}
    return grid_of([_decoded(name, encoding) for name in names], columns, options.allowance, nominal)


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


def _is_long_string(name: str, metadata: Any) -> bool:
    """Stata's strL has no stated width, and the library takes it for UTF-8 whatever it is told."""
    return not metadata.variable_storage_width[name]


def _longest_row(content: bytes, metadata: Any) -> int:
    """A long string is stored once for all its rows, and ends in a zero byte."""
    widths = list(metadata.variable_storage_width.values())
    longest = max(map(len, re.findall(rb"[^\0]{256,}", content)), default=256) if 0 in widths else 0
    return sum(OBJECT_BYTES + (width or longest) for width in widths)


def _readable(read: Read, names: list[str], metadata: Any, faults: dict[str, str]) -> dict[str, list[Any]]:
    """One valid cell can stop the library. Find its column by halving, leave that out, and add it to ``faults``."""
    try:
        return read(usecols=None if names == metadata.column_names else names)[0] if names else {}
    except (OverflowError, ValueError) as error:
        if len(names) > 1:
            halves = names[: len(names) // 2], names[len(names) // 2 :]
            first, second = (_readable(read, half, metadata, faults) for half in halves)
            return first | second
        (name,) = names
        if metadata.readstat_variable_types[name] != "string":
            faults[name] = "it has a date outside the years 1 to 9999"
        elif isinstance(error, UnicodeError) and _is_long_string(name, metadata):
            faults[name] = "its long strings are not UTF-8"
        else:
            raise
        return {}


def _decoded(text: str, encoding: str | None) -> str:
    return text.encode(_EVERY_BYTE).decode(encoding, "replace") if text and encoding else text


def _joined(chunks: list[pa.Array], stored_as: str) -> pa.ChunkedArray:
    """A batch in which a column of text or dates has no value has come as numbers."""
    if any(pa.types.is_string(chunk.type) for chunk in chunks):
        kind = pa.string()
    else:
        kind = pa.float32() if stored_as == "float" else pa.float64()
    return pa.chunked_array([chunk.cast(kind) for chunk in chunks], kind)
