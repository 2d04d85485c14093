"""What the user has said about a file, and how large a file may be."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from skewd.errors import InputError

MAX_FILE_BYTES = 2 * 2**30
MAX_FILE_COLUMNS = 16_384  # as many as a worksheet holds
MAX_CELLS = 200_000_000

#: The delimiter that stands for any run of spaces and tabs.
WHITESPACE = " "


@dataclass(frozen=True)
class ReadOptions:
    """Settings that override detection. None means: tell from the file."""

    delimiter: str | None = None
    decimal: str | None = None
    thousands: str | None = None  # "" for none
    encoding: str | None = None
    header_row: int | None = None  # counted from 1; 0 for no header
    sheet: str | None = None
    missing: tuple[str, ...] = ()
    skip_rows: int = 0
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.decimal is not None and self.decimal == self.thousands:
            raise InputError("--decimal and --thousands must differ")


class Unsettled(InputError):
    """A file that a flag may make readable. Each flag is tried, and suggested only if it does."""

    def __init__(self, problem: str, flags: Mapping[str, Mapping[str, Any]]) -> None:
        super().__init__(problem)
        self.flags = flags  # as the message would spell it, and as changes to the ReadOptions


def check_size(n_rows: int, n_columns: int) -> None:
    """Refuse a table beyond the limits."""
    from skewd.validation import MAX_ROWS

    if n_columns > MAX_FILE_COLUMNS:
        raise InputError(
            f"the table has {n_columns:,} columns and the limit is {MAX_FILE_COLUMNS:,}; "
            "variables belong in columns and observations in rows"
        )
    if n_rows > MAX_ROWS:
        raise InputError(f"the table has more than {MAX_ROWS:,} rows, which is the limit; pass a sample")
    check_cells(n_rows * n_columns)


def check_cells(n_cells: int) -> None:
    """Refuse more cells than the limit."""
    if n_cells > MAX_CELLS:
        raise InputError(
            f"the table has more than {MAX_CELLS:,} cells, which is the limit; keep the columns that you need"
        )


def check_bytes(size: int) -> None:
    """Refuse a file beyond the limit."""
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"the file holds more than {MAX_FILE_BYTES / 2**30:g} GiB, which is the limit; "
            "keep the columns that you need, or pass a sample"
        )
