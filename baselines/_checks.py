"""What every baseline asks of its data."""

import numpy as np

from skewd.arrays import FloatArray
from skewd.errors import InputError


def require_usable(method: str, *columns: FloatArray, rows: int = 6) -> None:
    """Refuse columns that are short, of unequal length, constant or not finite."""
    if len({column.shape for column in columns}) != 1 or columns[0].ndim != 1:
        raise InputError(f"{method} needs one-dimensional variables of the same length.")
    if columns[0].size < rows:
        raise InputError(f"{method} needs at least {rows} rows, and got {columns[0].size}.")
    if not all(np.isfinite(column).all() for column in columns):
        raise InputError(f"{method} cannot use missing or infinite values.")
    if any(column.min() == column.max() for column in columns):
        raise InputError(f"{method} cannot use a constant variable.")
