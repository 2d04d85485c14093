"""How large a table may be. A reader counts what it is about to build, so a limit acts before memory is spent."""

from skewd.errors import InputError
from skewd.limits import MAX_ROWS

MAX_FILE_BYTES = 2 * 2**30
MAX_FILE_COLUMNS = 16_384  # as many as a worksheet holds
MAX_CELLS = 200_000_000
#: Packing, dictionaries and repeat counts let a few bytes stand for gigabytes. So a file may expand to this many
#: times its size, or to the least allowance if that is more.
MAX_EXPANSION = 100
LEAST_ALLOWANCE = 128 * 2**20
#: What a cell counts for, besides its text: in an array, and where a library makes an object of it.
CELL_BYTES = 8
OBJECT_BYTES = 128


def allowance_for(file_bytes: int) -> int:
    """Return the bytes that a file of this size may expand to."""
    return max(LEAST_ALLOWANCE, MAX_EXPANSION * file_bytes)


class Total:
    """The running total of a table's rows and text. Adding to it refuses a table beyond any limit."""

    def __init__(self, allowance: float, cell_bytes: int = CELL_BYTES) -> None:
        self._allowance = allowance
        self._cell_bytes = cell_bytes
        self._n_rows = 0
        self._text_bytes = 0
        self._spent = 0

    def add_rows(self, n_rows: int, n_columns: int) -> None:
        self._n_rows += n_rows
        check_size(self._n_rows, n_columns)
        self.add_cells(n_rows * n_columns)

    def add_cells(self, n_cells: int) -> None:
        self._spend(n_cells * self._cell_bytes)

    def add_bytes(self, n_bytes: int) -> None:
        self._text_bytes += n_bytes
        check_bytes(self._text_bytes)
        self._spend(n_bytes)

    def _spend(self, n_bytes: int) -> None:
        self._spent += n_bytes
        if self._spent > self._allowance:
            raise InputError(
                f"the file expands to more than {self._allowance / 2**20:,.0f} MiB, which is the limit for a file of "
                "its size; keep the columns that you need, or pass --large if you have the memory"
            )


def check_size(n_rows: int, n_columns: int) -> None:
    """Refuse a table beyond the limits."""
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
