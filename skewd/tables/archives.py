"""Unpack gzip, bzip2, xz and zip. The limits are checked before the content is kept."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import IO

from skewd.errors import InputError
from skewd.tables.block import HEAD_ROWS
from skewd.tables.foreign import ZIP_WITH_PASSWORD, refusal, refuse_foreign
from skewd.tables.limits import Total, check_cells, check_size
from skewd.tables.phrases import listing, quote
from skewd.tables.typed import reporting_damage

ZIP = b"PK\x03\x04"

_MODULES = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\x00": "lzma"}
_WORKBOOK_PARTS = {"xl/workbook.xml", "META-INF/manifest.xml"}
_HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^./])")
#: The names of what comes with a table. ``licenses_sold.csv`` is a table, and ``LICENSE-MIT.txt`` is none.
_NO_TABLE = re.compile(
    r"(readme|licen[cs]e)(\.\w+)?|(readme|licen[cs]e)[^.]*(\.txt|\.rst)?|metadata.*|index|.*\.(names|md|pdf|html?)",
    re.IGNORECASE,
)
_MAX_LAYERS = 3
_BLOCK_BYTES = 2**22
_SAMPLE_BYTES = 2**16
_TRUSTED_BYTES = 2**26  # more than this is measured first, and unpacked again if it passes


def unpack(content: bytes, allowance: float, notes: list[str]) -> bytes:
    """Return what a compressed file or an archive holds, and any other file as it is."""
    for _ in range(_MAX_LAYERS + 1):
        with reporting_damage("archive or workbook"):
            opener = _opener(content, allowance, notes)
            if opener is None:
                return content
            content = _unpacked(opener, allowance)
    raise InputError(f"the file is packed more than {_MAX_LAYERS} times over; unpack it")


def _opener(content: bytes, allowance: float, notes: list[str]) -> Callable[[], IO[bytes]] | None:
    for signature, module in _MODULES.items():
        if re.match(signature, content):
            return lambda: import_module(module).open(io.BytesIO(content))
    if not content.startswith(ZIP):
        return None
    archive = zipfile.ZipFile(io.BytesIO(content))
    if _WORKBOOK_PARTS & set(archive.namelist()):
        Total(allowance).add_bytes(sum(member.file_size for member in archive.infolist()))
        return None
    members = [member for member in archive.infolist() if not member.is_dir()]
    tables = [member for member in members if _may_be_table(member.filename)] or members
    if len(tables) != 1:
        names = listing([quote(member.filename) for member in tables]) or "nothing"
        raise InputError(f"the archive holds {names}, not one table; unpack the one that you need")
    if tables[0].flag_bits & 1:
        raise refusal(ZIP_WITH_PASSWORD)
    if len(members) > 1:
        notes.append(f"Read {quote(tables[0].filename)}, the only table in the archive.")
    Total(allowance).add_bytes(tables[0].file_size)
    return partial(archive.open, tables[0])


def _may_be_table(path: str) -> bool:
    path = path.replace("\\", "/")  # as some programs on Windows write it
    return not (_HIDDEN.search(path) or _NO_TABLE.fullmatch(path.rpartition("/")[2]))


def _unpacked(opener: Callable[[], IO[bytes]], allowance: float) -> bytes:
    with opener() as stream:
        sample = stream.read(_SAMPLE_BYTES)
        if sample and not sample.strip(b"\0"):
            raise InputError("the file is not a table: it unpacks to zero bytes only, at least at its start")
        refuse_foreign(sample)
        has_a_row_a_line = b"\0" not in sample and not sample.lstrip().startswith((b"[", b"{", b"<"))
        delimiter = max((b",", b";", b"\t", b"|"), key=sample.count)
        blocks = [sample]
        size = len(sample)
        total = Total(allowance)
        total.add_bytes(size)
        n_lines = n_delimiters = 0
        while block := stream.read(_BLOCK_BYTES):
            size += len(block)
            total.add_bytes(len(block))
            if has_a_row_a_line:
                if b"\n" not in block and b"\r" not in block and len(block) == _BLOCK_BYTES:
                    raise InputError(f"a line is longer than {_BLOCK_BYTES // 2**20} MiB, which is the limit")
                n_lines += block.count(b"\n")
                n_delimiters += block.count(delimiter)
                check_size(n_lines - HEAD_ROWS, 1)
                check_cells(n_delimiters)
            if size <= _TRUSTED_BYTES:
                blocks.append(block)
    if size <= _TRUSTED_BYTES:
        return b"".join(blocks)
    with opener() as stream:
        return stream.read(size)
