"""A table whose cells are found but not yet understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from skewd.arrays import IntArray

#: A row's line number in its file, and its cells.
Record = tuple[int, list[str]]


@dataclass(frozen=True)
class Grid:
    """Columns of cells, with what is needed to point at one of them in the file."""

    labels: list[str] | None  # None without a header
    cells: list[pa.ChunkedArray]  # text, unless the file stores types
    lines: IntArray  # where each row is in the file
    unit: str  # what those numbers count: "line" or "row"
    delimiter: str | None = None
    #: The columns that the file declares to be categories, each with its levels if it also declares their order.
    categorical: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
