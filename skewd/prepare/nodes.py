"""From the table that users pass to the nodes of a graph, with every change reported."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency, FloatArray, IntArray
from skewd.errors import InputError
from skewd.graphs.knowledge import Knowledge
from skewd.graphs.nodes.columns import MixedTable
from skewd.prepare.columns import Reading
from skewd.prepare.redundancy import redundant_columns
from skewd.prepare.rows import MIN_DISTINCT, MIN_ROWS, clean_table, outliers
from skewd.prepare.series import find_series, spurious_pairs, with_innovations

_FEW_ROWS = 100


@dataclass(frozen=True, eq=False)
class NodeTable:
    """The columns that are nodes, ready for a method. ``positions`` are their places among all ``names``."""

    nodes: MixedTable
    positions: IntArray
    names: tuple[str, ...]
    n_dropped: int
    warnings: tuple[str, ...]
    spurious: tuple[
        tuple[int, int], ...
    ] = ()  # pairs of nodes that serial dependence alone makes look related

    @property
    def left_out(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name not in self.nodes.names)

    def constraints(self, known: Knowledge | None = None) -> Knowledge:
        """Return the user's knowledge as it applies to the nodes, with the spurious edges forbidden too."""
        among = (known or Knowledge.none(len(self.names))).among(self.positions)
        forbidden = among.forbidden.copy()
        for a, b in self.spurious:
            forbidden[[a, b], [b, a]] = 1
        return Knowledge(forbidden & (1 - among.required), among.required)

    def narrow(self, adjacency: Adjacency) -> Adjacency:
        """Return a graph over all columns as one over the nodes."""
        return adjacency[np.ix_(self.positions, self.positions)]

    def widen(self, adjacency: Adjacency) -> Adjacency:
        """Return a graph over the nodes as one over all columns."""
        whole = np.zeros((len(self.names),) * 2, np.int8)
        whole[np.ix_(self.positions, self.positions)] = adjacency
        return whole


def for_search(reading: Reading, protected: frozenset[int] = frozenset()) -> NodeTable:
    """Prepare a table for SkewD-Search, which takes columns of any type, and gaps."""
    positions, warnings = _choose_nodes(reading, protected)
    nodes = reading.table.columns(positions)
    warnings += _describe_gaps(nodes)
    nodes = _with_gaps_for_extremes(nodes)
    series = find_series(nodes)
    spurious = spurious_pairs(nodes, series)
    nodes = with_innovations(nodes, series)
    if series:
        warnings.append(
            f"Neighbouring rows are alike in {_listed(nodes, series)}, as in a time series. Of a continuous one, "
            "the search used what is new in each row. It does not look for delayed effects. If the order of the "
            "rows means nothing, shuffle them."
        )
    is_used = (~np.isnan(nodes.values)).sum(axis=1) >= 2
    n = int(is_used.sum())
    if n < MIN_ROWS / 2:
        raise InputError(" ".join([f"Only {n} rows have two values or more, which is too few.", *warnings]))
    if n < max(_FEW_ROWS, 2 * positions.size):
        warnings.append(f"With only {n} rows the answer is uncertain; a few hundred are advisable.")
    return NodeTable(
        nodes.rows(is_used), positions, reading.table.names, is_used.size - n, tuple(warnings), spurious
    )


def for_orientation(reading: Reading, protected: frozenset[int]) -> NodeTable:
    """Prepare a table for SkewD-MV, whose tests and model need continuous columns and complete rows."""
    positions, warnings = _choose_nodes(reading, protected)
    nodes = reading.table.columns(positions)
    for j, name in enumerate(nodes.names):
        if nodes.is_nominal[j] or np.unique(nodes.known(j)).size < MIN_DISTINCT:
            raise InputError(
                f"{name!r} is not continuous, and the paper's model, which orients a class, has a density for "
                "continuous columns only. The default, score-based search takes columns of any type."
            )
    clean = clean_table(pd.DataFrame(nodes.values, columns=nodes.names))
    n, d = clean.values.shape
    if n < 2 * d:
        raise InputError(f"{n} rows are too few for {d} columns: at least {2 * d} are needed.")
    warnings += clean.warnings
    nodes = replace(nodes, values=clean.values)
    if series := find_series(nodes):
        warnings.append(
            f"Neighbouring rows are alike in {_listed(nodes, series)}, as in a time series, so edges among them "
            "may be spurious. The score-based search allows for this."
        )
    return NodeTable(nodes, positions, reading.table.names, clean.n_dropped, tuple(warnings))


def _choose_nodes(reading: Reading, protected: frozenset[int]) -> tuple[IntArray, list[str]]:
    """Return the columns that can be nodes, and why the others cannot. ``protected`` ones stay if they vary."""
    table = _with_gaps_for_extremes(reading.table)
    names = table.names
    reasons = {j: reason for j in range(len(names)) if (reason := _lack(table.known(j)))} | reading.unusable
    for j in sorted(protected & reasons.keys()):
        raise InputError(f"A required edge has {names[j]!r}, which {reasons[j]}.")

    def remaining() -> IntArray:
        return np.array([j for j in range(len(names)) if j not in reasons], int)

    counters = [j for j in remaining().tolist() if j not in protected and _is_counter(table.known(j))]
    if remaining().size - len(counters) >= 2:
        reasons |= dict.fromkeys(counters, "just numbers the rows")
    candidates = remaining()
    spared = frozenset(np.flatnonzero(np.isin(candidates, list(protected))).tolist())
    for column, sources in redundant_columns(table.columns(candidates), spared):
        relation = "duplicates or is computed from" if len(sources) == 1 else "is computed from"
        reasons[int(candidates[column])] = f"{relation} {_listed(table, candidates[list(sources)].tolist())}"

    warnings = [f"Left out {names[j]!r}, which {reason}." for j, reason in sorted(reasons.items())]
    if remaining().size < 2:
        raise InputError(" ".join(["A graph needs two usable columns.", *warnings]))
    return remaining(), [*warnings, *reading.warnings]


def _lack(known: FloatArray) -> str | None:
    if known.size < MIN_ROWS:
        return f"has only {known.size} values" if known.size else "is empty"
    return None if known.min() < known.max() else "is constant"


def _is_counter(known: FloatArray) -> bool:
    """Whether the values are distinct whole numbers, packed more tightly than measurements would be by chance."""
    if (known != known.round()).any() or known.max() >= known.min() + 1.5 * known.size:
        return False
    return np.unique(known).size == known.size


def _extremes(column: FloatArray) -> np.ndarray:
    """Flag infinite values, and the extreme outliers of a column with many values."""
    is_extreme = np.isinf(column)
    is_finite = np.isfinite(column)
    if is_finite.sum() >= MIN_ROWS:
        is_extreme[is_finite] = outliers(column[is_finite])
    return is_extreme


def _with_gaps_for_extremes(table: MixedTable) -> MixedTable:
    is_extreme = np.column_stack([_extremes(column) for column in table.values.T]) & ~table.is_nominal
    return replace(table, values=np.where(is_extreme, np.nan, table.values))


def _describe_gaps(table: MixedTable) -> list[str]:
    warnings = []
    counts = np.isnan(table.values).sum(axis=0)
    if counts.any():
        worst = table.names[counts.argmax()]
        warnings.append(
            f"Values are missing: {counts.sum():,} in all, and {counts.max():,} in {worst!r}. Each fit uses the "
            "rows that are complete in its own columns."
        )
    for j in np.flatnonzero(~table.is_nominal):
        extremes = table.values[_extremes(table.values[:, j]), j]
        if extremes.size:
            warnings.append(
                f"Infinite values and extreme outliers count as missing: {extremes.size:,} in "
                f"{table.names[j]!r}, such as {extremes[np.abs(extremes).argmax()]:.6g}."
            )
    return warnings


def _listed(table: MixedTable, columns: list[int]) -> str:
    *others, last = (repr(table.names[j]) for j in columns)
    return f"{', '.join(others)} and {last}" if others else last
