"""Find the block of numbers in a file. The delimiter, the header and the footer are all judged by it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from skewd.tables.grid import Record
from skewd.tables.limits import check_size
from skewd.tables.spelling import PADDING, Kind, kind_of, unit_of

#: The block is looked for in this many rows, not counting comments.
HEAD_ROWS = 1000
_HEAD_CHARACTERS = 100_000
_HEAD_LINES = 100_000  # with comments and blank lines
_PROBED_CELLS = 2000
_MIN_PROBED_ROWS = 20


def is_blank(cells: list[str]) -> bool:
    """Whether a row holds nothing."""
    return not "".join(cells).strip(PADDING)


def is_comment(cells: list[str]) -> bool:
    """Whether a row is a ruled line or a remark after ``#``. ``#N/A`` and ``#12`` start no remark."""
    first = cells[0] if cells else ""
    if (first or "".join(cells)).startswith(("---", "===", ":--")):
        return not "".join(cells).strip("-=:+ ")
    if not first.startswith("#") or (first.strip("#") and kind_of(first) == "missing"):
        return False
    return bool(re.match(r"#+(\s|$)", first)) or not any(kind_of(cell) == "number" for cell in cells[1:])


def take_head(records: Iterator[Record], after: int = 0) -> list[Record]:
    """Take the records in which the block is looked for. Comments and lines up to ``after`` come on top."""
    head = []
    n_rows = n_characters = 0
    for line, cells in records:
        head.append((line, cells))
        if line > after and not (is_blank(cells) or is_comment(cells)):
            n_rows += 1
            n_characters += len("".join(cells))
        is_enough = n_rows >= HEAD_ROWS or (n_characters >= _HEAD_CHARACTERS and n_rows >= _MIN_PROBED_ROWS)
        if is_enough or len(head) >= after + _HEAD_LINES:
            break
    return head


def are_row_names(cells: list[str]) -> bool:
    """Whether the cells are distinct, and whole numbers or words."""
    return len(set(cells)) == len(cells) and all(cell.isdigit() or kind_of(cell) == "text" for cell in cells)


class Block:
    """The rows of one width that hold the most numbers, and the columns that those numbers stand in."""

    def __init__(self, head: list[Record], is_sheet: bool = False) -> None:
        rows = [cells for _, cells in head if not (is_blank(cells) or is_comment(cells))] or [[""]]
        step = min(sum(map(len, rows)) // _PROBED_CELLS, len(rows) // _MIN_PROBED_ROWS)
        probed = rows[:: max(1, step)]
        check_size(0, len(probed[-1]))
        numbered = [row for row in probed if "number" in map(kind_of, row)] or probed
        if is_sheet:  # which does not store the empty cells that end a row
            self.width = max(map(len, numbered[len(numbered) // 2 :]))
            numbered = [self.padded(row) for row in numbered]
        weights: dict[int, float] = defaultdict(float)
        for row in numbered:
            n_numbers = list(map(kind_of, row)).count("number")
            weights[len(row)] += max(n_numbers, 0.1) * max(n_numbers / len(row), 0.1)  # prose weighs little
        self.width = max(weights, key=lambda width: (weights[width], width))
        inside = [i for i, row in enumerate(numbered) if len(row) == self.width]
        self.rows = [numbered[i] for i in inside]
        #: The share of all rows that the block has, and of those from its first row to its last.
        self.share = len(inside) / len(probed)
        self.regularity = len(inside) / (inside[-1] - inside[0] + 1)
        counts = [Counter(map(kind_of, column)) for column in zip(*self.rows, strict=True)]
        self.numeric = [j for j, count in enumerate(counts) if count["number"] >= max(count["text"], 1)]

    @property
    def is_numbered(self) -> bool:
        """Whether the first column holds row numbers."""
        first = [row[0] for row in self.rows]
        return (
            all(re.fullmatch("[0-9]{1,4}", cell) for cell in first)
            and int(first[0]) <= HEAD_ROWS
            and are_row_names(first)
        )

    @property
    def has_row_names(self) -> bool:
        """Whether the header may lack the first name, as R's write.table leaves it."""
        return are_row_names([row[0] for row in self.rows]) and all(row[-1] for row in self.rows)

    def padded(self, cells: list[str]) -> list[str]:
        """Cut or fill a row to the width of the block."""
        return (cells + [""] * self.width)[: self.width]

    def under_numbers(self, cells: list[str]) -> list[str]:
        """Return the cells of a row that stand in the columns of numbers."""
        padded = self.padded(cells)
        return [padded[j].strip(PADDING) for j in self.numeric]

    def kinds(self, cells: list[str], markers: tuple[str, ...] = ()) -> list[Kind]:
        """Classify those cells. ``8s`` and ``2nd`` are words, unless their column has units."""
        return [
            "text"
            if re.fullmatch(r"\d+[^\W\d]+", cell) and not unit_of(self.rows[-1][j].strip(PADDING))
            else kind_of(cell, markers)
            for j, cell in zip(self.numeric, self.under_numbers(cells), strict=True)
        ]
