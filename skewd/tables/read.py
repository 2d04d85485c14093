"""Open a file and read it by its content, whatever its name says."""

import io
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from skewd.errors import InputError
from skewd.tables import feather, npy, statistics_files
from skewd.tables.archives import ZIP, unpack
from skewd.tables.arff import read_arff
from skewd.tables.block import HEAD_ROWS
from skewd.tables.decoding import find_encoding
from skewd.tables.delimited import read_delimited
from skewd.tables.foreign import refuse_foreign
from skewd.tables.grid import Grid
from skewd.tables.json_records import read_json
from skewd.tables.limits import allowance_for, check_bytes, check_size
from skewd.tables.options import ReadOptions, Unsettled
from skewd.tables.parquet import read_parquet
from skewd.tables.table import Table
from skewd.tables.workbook import read_workbook

#: The file name that means standard input.
STDIN = "-"

_BLOCK_BYTES = 2**24
_SNIFFED_CHARACTERS = 2**18
_XLS = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r"\s*<[!?a-zA-Z][^,;\t\n]*>")
_JSON = re.compile(r'\s*[\[{]\s*([\[\]{}]|"[^"]*"\s*:)')
_ARFF = re.compile(r"(\s|%[^\n]*\n)*+@relation\s", re.IGNORECASE)


def read_table(file: str | Path, options: ReadOptions | None = None) -> Table:
    """Read a table in any of the formats that docs/files.md lists. ``-`` is standard input."""
    options = options or ReadOptions()
    notes: list[str] = []
    content = _load(file)
    if not options.is_large:
        options = replace(options, allowance=allowance_for(len(content)))
    content = unpack(content, options.allowance, notes)
    try:
        return _table(content, options, notes)
    except Unsettled as doubt:
        success = {
            flag: _success(content, replace(options, **change)) for flag, change in doubt.flags.items()
        }
        working = [flag for flag in success if success[flag] == max(1, *success.values())]
        raise InputError(f"{doubt}; pass {', or '.join(working)}" if working else str(doubt)) from None


def _success(content: bytes, options: ReadOptions) -> int:
    """Return 2 if these options give two columns of numbers, 1 if stray cells remain in them, or else 0."""
    try:
        columns = _table(content, options, []).columns
    except InputError:
        return 0
    if sum(column.has_numbers for column in columns) >= 2:
        return 2
    return int(sum(column.holds == "numbers" for column in columns) >= 2)


def _table(content: bytes, options: ReadOptions, notes: list[str]) -> Table:
    grid = _parse(content, options, notes)
    if options.names:
        if len(options.names) != len(grid.cells):
            raise InputError(f"--names gives {len(options.names)} names for {len(grid.cells)} columns")
        grid = replace(grid, labels=list(options.names))
    if options.skip_rows and grid.delimiter is None and not content.startswith((ZIP, _XLS)):
        raise InputError("--skip-rows is for text files and workbooks; this format tells where its table is")
    return Table.from_grid(grid, options, notes)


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
    refuse_foreign(content)
    if content.startswith((ZIP, _XLS)):
        return read_workbook(content, options, notes)
    if options.sheet is not None:
        raise InputError("--sheet is for xlsx, xls and ods workbooks, and this file is none")
    if content.startswith(b"PAR1") and b"\0" in content:
        return read_parquet(content, options.allowance)
    if content.startswith(feather.MAGIC + b"\0"):
        return feather.read_feather(content, options.allowance)
    if content.startswith(npy.MAGIC):
        return npy.read_npy(content, options.allowance)
    for signature, function in statistics_files.FORMATS.items():
        if re.match(signature, content):
            return statistics_files.read_statistics_file(content, function, options, notes)
    return _parse_text(content, options, notes)


def _parse_text(content: bytes, options: ReadOptions, notes: list[str]) -> Grid:
    text = io.TextIOWrapper(io.BytesIO(content), find_encoding(content, options.encoding, notes), "replace")
    start = "" if options.skip_rows else text.read(_SNIFFED_CHARACTERS)
    text.seek(0)
    if _MARKUP.match(start):
        raise InputError("the file looks like HTML or XML; save the table as CSV or xlsx")
    if _JSON.match(start):
        return read_json(text.read(), options.allowance, notes)
    check_size(content.count(b"\n") - HEAD_ROWS - options.skip_rows, 1)  # at once, allowing for a preamble
    return read_arff(text, options.allowance) if _ARFF.match(start) else read_delimited(text, options, notes)
