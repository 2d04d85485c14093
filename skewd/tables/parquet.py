"""Read a Parquet file."""

from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.options import check_size


def read_parquet(file: BinaryIO) -> Grid:
    """Read all columns. Numbers keep their type, and everything else becomes text."""
    try:
        parquet = pq.ParquetFile(file)
        check_size(parquet.metadata.num_rows, parquet.metadata.num_columns)
        table = parquet.read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet file is damaged ({error}); save it again") from error
    if not table.num_rows:
        raise InputError("the file has no rows of data")
    lines = np.arange(1, table.num_rows + 1, dtype=np.int64)
    return Grid(table.column_names, [_plain(column) for column in table.columns], lines, "row")


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        return column
    if pa.types.is_decimal(column.type):
        return column.cast(pa.string()).cast(pa.float64())
    try:
        return column.cast(pa.string()).fill_null("")
    except pa.ArrowException:  # lists, structs and raw bytes
        return pa.chunked_array([pa.repeat(f"<{column.type}>", len(column))])
