"""Read the formats that store the names and types of their columns. Each library loads when it is needed."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa

from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.options import check_bytes, check_size
from skewd.tables.spelling import as_text

#: How the files of Stata, SPSS and SAS start, and pyreadstat's function for each.
STATISTICS_FORMATS = {
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00": "read_dta",
    rb"\$FL[23]": "read_sav",
    rb"(?s:.{0,200})SPSS PORT FILE": "read_por",
    rb"\x00{12}\xc2\xea\x81\x60": "read_sas7bdat",
    rb"HEADER RECORD\*{7}LIB": "read_xport",
}
_CHUNK_CELLS = 100_000
_ARFF_TYPE = re.compile(r"""(@attribute\s+(?:'.*?'|".*?"|\S+))\s+(integer|date)\b.*""", re.IGNORECASE)


@contextmanager
def reporting_damage(what: str) -> Iterator[None]:
    """Turn a library's failure into an input error. Each of its layers fails in a way of its own."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the {what} is damaged ({error}); save it again") from error


def read_parquet(content: bytes) -> Grid:
    """Read a Parquet file."""
    import pyarrow.parquet as pq

    with reporting_damage("Parquet file"):
        parquet = pq.ParquetFile(io.BytesIO(content))
        metadata = parquet.metadata
        check_size(metadata.num_rows, metadata.num_columns)
        check_bytes(sum(metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups)))
        table = parquet.read(use_threads=False)
    return grid_of(table.column_names, table.columns)


def read_feather(content: bytes) -> Grid:
    """Read a Feather file, which is Arrow's own format."""
    from pyarrow import dataset

    with reporting_damage("Feather file"):
        fragment = dataset.IpcFileFormat().make_fragment(pa.py_buffer(content))
        check_size(fragment.count_rows(), len(fragment.physical_schema))
        table = fragment.to_table(use_threads=False)
    check_bytes(table.nbytes)
    return grid_of(table.column_names, table.columns)


def read_statistics_file(content: bytes, function: str) -> Grid:
    """Read a file of Stata, SPSS or SAS. What it declares missing is missing, and labelled values stay numbers."""
    import pyreadstat

    read: Callable[..., Any] = getattr(pyreadstat, function)
    with reporting_damage("Stata, SPSS or SAS file"):
        _, metadata = read(io.BytesIO(content), metadataonly=True, output_format="dict")
        check_size(metadata.number_rows or 0, metadata.number_columns)
        columns, _ = read(io.BytesIO(content), output_format="dict")
        return grid_of(list(columns), [column_of(list(values)) for values in columns.values()])


def read_arff(lines: Iterable[str]) -> Grid:
    """Read Weka's ARFF, dense or sparse. Nominal attributes are categories."""
    import arff

    with reporting_damage("ARFF file"):
        decoded = arff.load(map(_arff_line, lines), return_type=arff.DENSE_GEN)
        attributes = decoded["attributes"]
        types = [pa.float64() if kind in ("NUMERIC", "REAL") else pa.string() for _, kind in attributes]
        chunks: list[list[pa.Array]] = [[] for _ in attributes]
        n_rows = 0
        while rows := list(islice(decoded["data"], max(1, _CHUNK_CELLS // len(attributes)))):
            n_rows += len(rows)
            check_size(n_rows, len(attributes))
            for column, kind, values in zip(chunks, types, zip(*rows, strict=True), strict=True):
                column.append(pa.array(values, kind))
    columns = [pa.chunked_array(column, kind) for column, kind in zip(chunks, types, strict=True)]
    for j, (_, kind) in enumerate(attributes):
        if isinstance(kind, list):
            columns[j] = columns[j].dictionary_encode()
    return grid_of([name for name, _ in attributes], columns)


def _arff_line(line: str) -> str:
    """Spell a declaration for the library, which takes no tabs or dates, and would cut 2.5 to an integer."""
    if not line.lstrip().startswith("@"):
        return line
    line = line.strip().replace("\t", " ")
    if declared := _ARFF_TYPE.fullmatch(line):
        return f"{declared[1]} {'string' if declared[2].lower() == 'date' else 'real'}"
    return line


def column_of(values: list[Any]) -> pa.ChunkedArray:
    """Store Python's values as numbers if they all are, or else as text."""
    if all(value is None or isinstance(value, float) for value in values):
        return pa.chunked_array([pa.array(values, pa.float64())])
    return pa.chunked_array([pa.array(map(as_text, values), pa.string())])


def grid_of(names: Sequence[str], columns: Sequence[pa.ChunkedArray]) -> Grid:
    """Gather typed columns. Numbers keep their type, and everything else becomes text."""
    if not columns or not len(columns[0]):
        raise InputError("the file has no rows of data")
    check_size(len(columns[0]), len(columns))
    lines = np.arange(1, len(columns[0]) + 1, dtype=np.int64)
    categorical = frozenset(j for j, column in enumerate(columns) if pa.types.is_dictionary(column.type))
    return Grid(list(names), [_plain(column) for column in columns], lines, "row", categorical=categorical)


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = pa.chunked_array(
            [chunk.dictionary.cast(pa.string()).take(chunk.indices) for chunk in column.chunks], pa.string()
        )
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        return column
    if pa.types.is_decimal(column.type):
        return column.cast(pa.string()).cast(pa.float64())
    try:
        return column.cast(pa.string()).fill_null("")
    except pa.ArrowException:  # lists, structs and raw bytes
        return pa.chunked_array([pa.repeat(f"<{column.type}>", len(column))])
