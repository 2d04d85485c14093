"""Read a Parquet file."""

from typing import Any

import pyarrow as pa

from skewd.tables.grid import Grid
from skewd.tables.limits import Total
from skewd.tables.typed import dictionaries_in, grid_of, placeholder, reporting_damage, text_bytes

_BATCH_BYTES = 2**23
_LEAST_BATCH_ROWS = 32
_MOST_BATCH_ROWS = 2**16


def read_parquet(content: bytes, allowance: float) -> Grid:
    """Read the flat columns. Text that is stored once for many rows stays so until it has been measured."""
    import pyarrow.parquet as pq

    with reporting_damage("Parquet file"):
        file = pq.ParquetFile(pa.BufferReader(content))
        schema = file.schema_arrow
        n_rows = file.metadata.num_rows
        total = Total(allowance)
        total.add_rows(n_rows, len(schema))
        flat = [
            i
            for i, leaf in enumerate(file.schema)
            if leaf.path == leaf.name and not leaf.max_repetition_level
        ]
        kinds = [kind for kind in schema.types if not _is_nested(kind)]
        groups = [file.metadata.row_group(i) for i in range(file.num_row_groups)]
        chunks = {i: [group.column(i) for group in groups] for i in flat}
        Total(allowance).add_bytes(sum(chunk.total_uncompressed_size for i in flat for chunk in chunks[i]))

        dictionaries = []
        for i, kind in zip(flat, kinds, strict=True):
            leaf = file.schema.column(i)
            if leaf.physical_type == "FIXED_LEN_BYTE_ARRAY":
                total.add_bytes(n_rows * leaf.length)
            elif leaf.physical_type == "BYTE_ARRAY" and _can_stay_a_dictionary(chunks[i], kind):
                dictionaries.append(i)
            elif leaf.physical_type == "BYTE_ARRAY":
                _measure(file, i, chunks[i], total)

        file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=dictionaries)
        read = iter(file.reader.read_all(flat, use_threads=False).columns)
        columns = [placeholder(kind, n_rows) if _is_nested(kind) else next(read) for kind in schema.types]
        return grid_of(schema.names, columns, allowance, dictionaries_in(schema))


def _is_nested(kind: pa.DataType) -> bool:
    return bool(getattr(kind, "storage_type", kind).num_fields)


def _can_stay_a_dictionary(chunks: list[Any], kind: pa.DataType) -> bool:
    has_deltas = any(encoding.startswith("DELTA") for chunk in chunks for encoding in chunk.encodings)
    return not (has_deltas or isinstance(kind, pa.BaseExtensionType))


def _measure(file: Any, column: int, chunks: list[Any], total: Total) -> None:
    """Decode a column of text in batches, and keep none. No cell is longer than the chunk that holds it."""
    for group, chunk in enumerate(chunks):
        safe_rows = _BATCH_BYTES // max(1, chunk.total_uncompressed_size)
        n_rows = min(max(safe_rows, _LEAST_BATCH_ROWS), _MOST_BATCH_ROWS)
        for batch in file.reader.iter_batches(n_rows, [group], [column], use_threads=False):
            total.add_bytes(text_bytes(batch.column(0)))
