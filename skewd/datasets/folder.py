"""A researcher's own folder of labelled pairs or graphs: CSV tables, and ``labels.csv`` with the truth."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skewd.arrays import FloatArray
from skewd.datasets.items import Dataset, Graph, Pair
from skewd.errors import InputError

LABELS = "labels.csv"
_PAIR_LABELS = ("file", "cause", "effect")
_GRAPH_LABELS = ("file", "edges")
_MISSING = ("", "NA")


@dataclass(frozen=True)
class _Sheet:
    """The text of a CSV file with a header."""

    path: Path
    header: list[str]
    rows: dict[int, list[str]]  # by their line in the file

    @classmethod
    def read(cls, path: Path) -> "_Sheet":
        rows: dict[int, list[str]] = {}
        try:
            with path.open(encoding="utf-8-sig", newline="") as file:
                reader = csv.reader(file, skipinitialspace=True, strict=True)
                for row in filter(None, reader):
                    rows[reader.line_num] = [cell.strip() for cell in row]
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from error
        except (ValueError, csv.Error) as error:
            raise InputError(f"{path} is not CSV in UTF-8: {error}.") from error
        if not rows:
            raise InputError(f"{path} is empty.")
        header = rows.pop(min(rows))
        for line, row in rows.items():
            if len(row) != len(header):
                raise InputError(f"{path}, line {line}: {len(row)} cells, but the header has {len(header)}.")
        return cls(path, header, rows)

    def position(self, name: str) -> int:
        if name not in self.header:
            raise InputError(f"{self.path} has no column {name!r}. Its columns are {self.header}.")
        if self.header.count(name) > 1:
            raise InputError(f"{self.path} has more than one column {name!r}.")
        return self.header.index(name)

    def texts(self, names: Sequence[str]) -> dict[int, list[str]]:
        """Return the cells of some columns, by line. None may be empty."""
        positions = [self.position(name) for name in names]
        found = {line: [row[position] for position in positions] for line, row in self.rows.items()}
        for line, cells in found.items():
            if "" in cells:
                raise self.fault(line, f"{names[cells.index('')]!r} is empty")
        return found

    def column(self, name: str) -> FloatArray:
        """Return a column's numbers, with NaN where one is missing."""
        position = self.position(name)
        values = []
        for line, row in self.rows.items():
            try:
                values.append(math.nan if row[position] in _MISSING else float(row[position]))
            except ValueError:
                raise self.fault(line, f"{row[position]!r} in column {name!r} is not a number") from None
        return np.array(values)

    def complete_rows(self, names: Sequence[str]) -> FloatArray:
        """Return some columns, less the rows in which one of them is missing or infinite."""
        table = np.column_stack([self.column(name) for name in names])
        complete = table[np.isfinite(table).all(axis=1)]
        if not len(complete):
            raise InputError(f"{self.path} has no row with a number in each of {list(names)}.")
        return np.asarray(complete)

    def fault(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {problem}.")


def load_folder(path: str | Path | None) -> Dataset:
    """Load the items that ``labels.csv`` lists, numbered from 1 in its order."""
    if path is None:
        raise InputError("Name the folder of labelled data with dataset.folder.path=DIR.")
    folder = Path(str(path)).expanduser()  # a config reads the name 2024 as a number
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    labels = _Sheet.read(folder / LABELS)
    holds_pairs = set(_PAIR_LABELS) <= set(labels.header)
    if holds_pairs == (set(_GRAPH_LABELS) <= set(labels.header)):
        raise InputError(
            f"{labels.path} needs either the columns {','.join(_PAIR_LABELS)} for pairs, or "
            f"{','.join(_GRAPH_LABELS)} for graphs. Its columns are {labels.header}."
        )
    if not labels.rows:
        raise InputError(f"{labels.path} lists nothing.")
    items, left_out = _read_pairs(labels) if holds_pairs else _read_graphs(labels)
    note = f"incomplete rows were left out ({left_out:,} in all)" if left_out else ""
    # The prefix keeps a folder called "Tue" from being taken for that benchmark.
    return Dataset(f"Folder {folder.resolve().name}", tuple(items), note)


def _read_pairs(labels: _Sheet) -> tuple[list[Pair], int]:
    """Return the pairs, each in its file's order of columns, and the number of rows left out."""
    weights = labels.column("weight") if "weight" in labels.header else np.ones(len(labels.rows))
    pairs: list[Pair] = []
    left_out = 0
    for (line, (file, cause, effect)), weight in zip(
        labels.texts(_PAIR_LABELS).items(), weights, strict=True
    ):
        if cause == effect:
            raise labels.fault(line, f"{cause!r} is both cause and effect")
        if not 0 < weight < math.inf:
            raise labels.fault(line, "the weight must be a positive number")
        sheet = _Sheet.read(labels.path.parent / file)
        names = sorted((cause, effect), key=sheet.position)
        x, y = sheet.complete_rows(names).T.copy()
        pairs.append(Pair(len(pairs) + 1, x, y, x_is_cause=names[0] == cause, weight=float(weight)))
        left_out += len(sheet.rows) - len(x)
    return pairs, left_out


def _read_graphs(labels: _Sheet) -> tuple[list[Graph], int]:
    """Return the graphs, each over all columns of its table, and the number of rows left out."""
    graphs: list[Graph] = []
    left_out = 0
    for file, edge_file in labels.texts(_GRAPH_LABELS).values():
        sheet = _Sheet.read(labels.path.parent / file)
        nodes = sheet.header
        if "" in nodes:
            raise InputError(f"{sheet.path} has a column without a name. Remove it if it numbers the rows.")
        if len(nodes) < 2:
            raise InputError(f"{sheet.path} has one column. A graph needs more, separated by commas.")
        edges = _Sheet.read(labels.path.parent / edge_file)
        truth = np.zeros((len(nodes), len(nodes)), np.int8)
        for line, (cause, effect) in edges.texts(("cause", "effect")).items():
            if unknown := [name for name in (cause, effect) if name not in nodes]:
                raise edges.fault(line, f"{unknown[0]!r} is not a column of {file}")
            if cause == effect:
                raise edges.fault(line, f"{cause!r} is both cause and effect")
            truth[nodes.index(cause), nodes.index(effect)] = 1
        table = sheet.complete_rows(nodes)
        graphs.append(Graph(len(graphs) + 1, table, truth))
        left_out += len(sheet.rows) - len(table)
    return graphs, left_out
