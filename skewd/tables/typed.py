"""What the readers of formats with typed columns share. Each of those loads its library when it is needed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.limits import Total
from skewd.tables.spelling import PADDING, as_text

_SPELLED_BYTES = 32  # of a date or a time, at most
_VIEW_WORDS = 4  # a view of a string has four 32-bit words, of which the first is the length


@contextmanager
def reporting_damage(what: str) -> Iterator[None]:
    """Turn a library's failure into an input error. Each of its layers fails in a way of its own."""
    try:
        yield
    except InputError:
        raise
    except MemoryError:
        raise InputError(
            f"there is too little memory for the {what}; keep the columns that you need"
        ) from None
    except NotImplementedError as error:
        raise InputError(
            f"the {what} uses what SkewD cannot read ({error}); save it in another way"
        ) from error
    except Exception as error:
        raise InputError(f"the {what} is damaged ({error}); save it again") from error


def column_of(values: Sequence[Any]) -> pa.Array:
    """Store Python's values as numbers if they all are, or else as text."""
    if set(map(type, values)) <= {float, int, type(None)}:
        return pa.array(values, pa.float64())
    try:
        return pa.array(map(as_text, values), pa.string())
    except UnicodeEncodeError:
        return pa.array([well_formed(as_text(value)) for value in values], pa.string())


def well_formed(text: str) -> str:
    """Replace half of a surrogate pair, which is left where a program cuts an emoji in two."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def placeholder(kind: object, n_rows: int) -> pa.ChunkedArray:
    """Return a column that keeps the place of one whose cells are of no use, such as lists."""
    name = str(kind).partition("<")[0]
    return pa.chunked_array([pa.repeat(f"<{name}>", n_rows)])


def grid_of(
    names: Sequence[str] | None,
    columns: Sequence[pa.ChunkedArray],
    allowance: float,
    categorical: Mapping[int, bool] | None = None,
) -> Grid:
    """Gather typed columns. Numbers keep their type. All else becomes text, which is measured before it is spelled.

    ``categorical`` says of each declared category whether it is ordered.
    """
    if not columns or not len(columns[0]):
        raise InputError("the file has no rows of data")
    total = Total(allowance)
    total.add_rows(len(columns[0]), len(columns))
    for column in columns:
        total.add_bytes(sum(map(text_bytes, column.chunks)))
    lines = np.arange(1, len(columns[0]) + 1, dtype=np.int64)
    labels = None if names is None else list(names)
    levels = {j: _levels(columns[j]) if is_ordered else () for j, is_ordered in (categorical or {}).items()}
    return Grid(labels, [_plain(column) for column in columns], lines, "row", categorical=levels)


def dictionaries_in(schema: pa.Schema) -> dict[int, bool]:
    """Return the columns that a file of Arrow's types declares to be categories, and whether they are ordered."""
    return {j: kind.ordered for j, kind in enumerate(schema.types) if pa.types.is_dictionary(kind)}


def _levels(column: pa.ChunkedArray) -> tuple[str, ...]:
    if not pa.types.is_dictionary(column.type):
        return ()
    spelled = (chunk.dictionary.cast(pa.string()).to_pylist() for chunk in column.chunks)
    return tuple(dict.fromkeys(level.strip(PADDING) for levels in spelled for level in levels if level))


def text_bytes(cells: pa.Array) -> int:
    """Return the size of the cells as text, without spelling out those that share their bytes."""
    if _is_number(cells.type):
        return 0
    if pa.types.is_dictionary(cells.type):
        return int(_lengths(cells.dictionary)[np.asarray(cells.indices.drop_null())].sum())
    return int(_lengths(cells).sum())


def _lengths(cells: pa.Array) -> np.ndarray:
    if isinstance(cells, pa.ExtensionArray):
        cells = cells.storage
    if len(cells) and cells.type in (pa.string_view(), pa.binary_view()):
        words = np.frombuffer(cells.buffers()[1], np.int32)
        return words[cells.offset * _VIEW_WORDS :: _VIEW_WORDS][: len(cells)] * np.asarray(cells.is_valid())
    try:
        return np.asarray(pc.binary_length(cells).fill_null(0))
    except pa.ArrowNotImplementedError:
        return np.broadcast_to(_SPELLED_BYTES if pa.types.is_temporal(cells.type) else 0, len(cells))


def _is_number(kind: pa.DataType) -> bool:
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind))


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if _is_number(column.type):
        return column
    if pa.types.is_decimal(column.type):
        return column.cast(pa.string()).cast(pa.float64())
    try:
        if pa.types.is_dictionary(column.type):
            spelled = [chunk.dictionary.cast(pa.string()).take(chunk.indices) for chunk in column.chunks]
            column = pa.chunked_array(spelled, pa.string())
        return column.cast(pa.string()).fill_null("")
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):  # raw bytes, lists and structs
        return placeholder(column.type, len(column))
