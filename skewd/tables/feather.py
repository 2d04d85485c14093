"""Read a Feather file, which is Arrow's own format.

pyarrow unpacks a batch whole, and a file may be one batch. It does not tell the sizes beforehand, so they are taken
from the file's FlatBuffers, which File.fbs and Message.fbs of the Arrow format define.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from skewd.tables.grid import Grid
from skewd.tables.limits import Total
from skewd.tables.typed import dictionaries_in, grid_of, reporting_damage

MAGIC = b"ARROW1"

# The positions of fields in their tables.
_FOOTER_DICTIONARIES = 2
_FOOTER_BATCHES = 3
_MESSAGE_HEADER = 2
_DICTIONARY_BATCH = 1
_BATCH_ROWS = 0
_BATCH_BUFFERS = 2
_BATCH_COMPRESSION = 3


def read_feather(content: bytes, allowance: float) -> Grid:
    """Read a file once its rows and its unpacked size are known to be within the limits."""
    with reporting_damage("Feather file"):
        reader = pa.ipc.open_file(content, options=pa.ipc.IpcReadOptions(use_threads=False))
        cells = Total(allowance)
        unpacked = Total(allowance)
        for n_rows, n_bytes in _sizes_of_batches(content):
            cells.add_rows(n_rows, len(reader.schema))
            unpacked.add_bytes(n_bytes)
        table = reader.read_all()
        return grid_of(table.column_names, table.columns, allowance, dictionaries_in(table.schema))


def _sizes_of_batches(content: bytes) -> Iterator[tuple[int, int]]:
    """Yield the rows and the unpacked bytes of each batch. That of a dictionary adds no rows."""
    end = len(content) - len(MAGIC) - 4
    (footer_bytes,) = struct.unpack_from("<i", content, end)
    footer = _FlatTable.root(content[end - footer_bytes : end])
    for field in (_FOOTER_BATCHES, _FOOTER_DICTIONARIES):
        for offset, _, _ in footer.structs(field, "<qqq"):
            message = pa.ipc.read_message(pa.py_buffer(content).slice(offset))
            header = _FlatTable.root(message.metadata.to_pybytes()).table(_MESSAGE_HEADER)
            if field == _FOOTER_BATCHES:
                yield header.number(_BATCH_ROWS), _unpacked_bytes(header, message.body)
            else:
                yield 0, _unpacked_bytes(header.table(_DICTIONARY_BATCH), message.body)


def _unpacked_bytes(batch: "_FlatTable", body: pa.Buffer) -> int:
    """A packed buffer starts with its unpacked size, or with -1 if packing it did not pay."""
    buffers = [(offset, size) for offset, size in batch.structs(_BATCH_BUFFERS, "<qq") if size]
    if not batch.place_of(_BATCH_COMPRESSION):
        return sum(size for _, size in buffers)
    return sum(max(size, *struct.unpack_from("<q", body, offset)) for offset, size in buffers)


@dataclass(frozen=True)
class _FlatTable:
    """A table of FlatBuffers. It starts with the distance back to a list of where its fields are."""

    content: bytes
    start: int

    @classmethod
    def root(cls, content: bytes) -> "_FlatTable":
        return cls(content, *struct.unpack_from("<I", content))

    def place_of(self, field: int) -> int:
        """Return 0 for a field that is absent."""
        places = self.start - self._read("<i", self.start)
        entry = 4 + 2 * field
        offset = self._read("<H", places + entry) if entry < self._read("<H", places) else 0
        return offset and self.start + offset

    def number(self, field: int) -> int:
        place = self.place_of(field)
        return place and self._read("<q", place)

    def table(self, field: int) -> "_FlatTable":
        return _FlatTable(self.content, self._target_of(field))

    def structs(self, field: int, layout: str) -> Iterator[tuple[int, ...]]:
        if self.place_of(field):
            vector = self._target_of(field)
            size = self._read("<I", vector) * struct.calcsize(layout)
            yield from struct.iter_unpack(layout, self.content[vector + 4 : vector + 4 + size])

    def _target_of(self, field: int) -> int:
        place = self.place_of(field)
        return place + self._read("<I", place)

    def _read(self, layout: str, place: int) -> int:
        return int(struct.unpack_from(layout, self.content, place)[0])
