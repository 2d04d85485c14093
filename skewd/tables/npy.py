"""Read an array that NumPy saved. Nothing is ever unpickled."""

import io
import warnings

import numpy as np
import pyarrow as pa

from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.limits import Total
from skewd.tables.typed import column_of, grid_of, placeholder, reporting_damage

MAGIC = b"\x93NUMPY"


def read_npy(content: bytes, allowance: float) -> Grid:
    """Read a matrix, whose columns go by position, or a structured array, whose fields name them."""
    with reporting_damage("NumPy file"), warnings.catch_warnings(action="ignore"):  # that Python 2 wrote it
        array = _load(content)
        names = array.dtype.names
        if array.ndim not in ((1,) if names else (1, 2)):
            raise InputError(f"the array has the shape {array.shape}, and a table has rows and columns")
        if array.ndim == 1 and not names:
            array = array[:, None]
        Total(allowance).add_rows(len(array), len(names) if names else array.shape[1])
        columns = [array[name] for name in names] if names else array.T
        return grid_of(names, [_as_arrow(column) for column in columns], allowance)


def _load(content: bytes) -> np.ndarray:
    try:
        return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))
    except ValueError as error:
        if "allow_pickle" not in str(error):
            raise
        raise InputError(
            "the array holds pickled objects, which can run code; save it with np.save(FILE, array.astype(float))"
        ) from None


def _as_arrow(column: np.ndarray) -> pa.ChunkedArray:
    kind = column.dtype.kind
    if column.ndim > 1 or kind not in "fiubMSU":
        return placeholder("array" if column.ndim > 1 else column.dtype, len(column))
    if kind in "fiu":
        is_single = kind == "f" and column.itemsize == 4
        return pa.chunked_array([column.astype(np.float32 if is_single else np.float64)])
    text = np.char.decode(column, "utf-8", "replace") if kind == "S" else column.astype(str)
    return pa.chunked_array([column_of(text.tolist())])
