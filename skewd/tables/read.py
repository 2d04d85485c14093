"""Open a file and read it by its content, whatever its name says."""

import io
import sys
from pathlib import Path
from typing import BinaryIO

from skewd.errors import InputError
from skewd.tables.delimited import read_delimited
from skewd.tables.grid import Grid
from skewd.tables.options import ReadOptions, check_bytes
from skewd.tables.table import Table

#: The file name that means standard input.
STDIN = "-"

_BLOCK_BYTES = 2**24
_REFUSED = {
    (b"\xd0\xcf\x11\xe0",): "an old or password-protected Excel workbook; save it as xlsx or CSV",
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed; unpack it, or pipe it to `-`",
    (b"%PDF",): "a PDF document; save the table as CSV or xlsx",
}


def read_table(file: str | Path, options: ReadOptions | None = None) -> Table:
    """Read delimited text, an xlsx workbook or a Parquet file. ``-`` is standard input."""
    options = options or ReadOptions()
    notes: list[str] = []
    return Table.from_grid(_parse(_load(file), options, notes), options, notes)


def _load(file: str | Path) -> bytes:
    try:
        if file == STDIN:
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("`-` reads standard input, but nothing is piped to it")
            return _drain(sys.stdin.buffer)
        check_bytes(Path(file).stat().st_size)
        with Path(file).open("rb") as stream:
            return _drain(stream)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from error


def _drain(stream: BinaryIO) -> bytes:
    """Read to the end, or to the limit: a pipe does not tell its size beforehand."""
    content = io.BytesIO()
    while block := stream.read(_BLOCK_BYTES):
        content.write(block)
        check_bytes(content.tell())
    return content.getvalue()


def _parse(content: bytes, options: ReadOptions, notes: list[str]) -> Grid:
    for signatures, what in _REFUSED.items():
        if content.startswith(signatures):
            raise InputError(f"the file is {what}")
    if content.startswith(b"PK\x03\x04"):
        from skewd.tables.workbook import read_workbook

        return read_workbook(io.BytesIO(content), options, notes)
    if options.sheet is not None:
        raise InputError("--sheet is for xlsx workbooks, and this file is none")
    if content.startswith(b"PAR1") and b"\0" in content:
        from skewd.tables.parquet import read_parquet

        return read_parquet(io.BytesIO(content))
    return read_delimited(content, options, notes)
