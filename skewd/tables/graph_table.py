"""From the table that users pass to the nodes of a graph, with every change reported."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency, FloatArray, IntArray, standardise
from skewd.errors import InputError
from skewd.graphs.table import MixedTable
from skewd.stats import serial
from skewd.tables.graph_columns import Reading
from skewd.tables.graph_redundancy import redundant_columns
from skewd.validation import MIN_DISTINCT, MIN_ROWS, _outliers, clean_table

_FEW_ROWS = 100
_HARMLESS_INFLATION = 1.2


@dataclass(frozen=True, eq=False)
class NodeTable:
    """The columns that are nodes, ready for a method. ``positions`` are their places among all ``names``."""

    nodes: MixedTable
    positions: IntArray
    names: tuple[str, ...]
    n_dropped: int
    warnings: tuple[str, ...]

    @property
    def left_out(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name not in self.nodes.names)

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
    nodes = _without_serial_dependence(nodes, warnings)
    is_used = (~np.isnan(nodes.values)).sum(axis=1) >= 2
    n = int(is_used.sum())
    if n < MIN_ROWS / 2:
        raise InputError(" ".join([f"Only {n} rows have two values or more, which is too few.", *warnings]))
    if n < max(_FEW_ROWS, 2 * positions.size):
        warnings.append(f"With only {n} rows the answer is uncertain; a few hundred are advisable.")
    return NodeTable(nodes.rows(is_used), positions, reading.table.names, is_used.size - n, tuple(warnings))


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
    if series := _series(nodes):
        warnings.append(
            f"Neighbouring rows are alike in {_listed(nodes, list(series))}, as in a time series, so edges among them "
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
        is_extreme[is_finite] = _outliers(column[is_finite])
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


def _series(table: MixedTable) -> dict[int, float]:
    """Return the series that would mislead a test against another one, with the rows that are worth one.

    One series among independent columns misleads no test.
    """
    found = [j for j in range(len(table.names)) if serial.is_serial(table.known(j))]
    filled = pd.DataFrame(table.values[:, found], columns=found).ffill().bfill()
    inflation = dict.fromkeys(found, 1.0)
    for pair in combinations(found, 2):
        factor = serial.variance_inflation(*(filled[j].to_numpy() for j in pair))
        inflation |= {j: max(inflation[j], factor) for j in pair}
    return {j: factor for j, factor in inflation.items() if factor > _HARMLESS_INFLATION}


def _without_serial_dependence(table: MixedTable, warnings: list[str]) -> MixedTable:
    """Replace continuous series by their innovations, and thin discrete ones to their independent rows."""
    series = _series(table)
    continuous = sorted(set(series) & set(table.continuous().tolist()))
    discrete = sorted(set(series) - set(continuous))
    values = table.values.copy()
    for j in continuous:
        rows = np.flatnonzero(~np.isnan(values[:, j]))
        innovations = serial.innovations(standardise(table.known(j)))
        values[:, j] = np.nan
        values[rows[-innovations.size :], j] = innovations
    if continuous:
        warnings.append(
            f"Neighbouring rows are alike in {_listed(table, continuous)}, as in a time series. The search used "
            "what is new in each row, given the rows just before. It does not look for delayed effects."
        )
    if len(discrete) > 1:
        step = round(max(series[j] for j in discrete))
        values[np.ix_(np.flatnonzero(np.arange(len(values)) % step), np.array(discrete))] = np.nan
        if step > 1:
            warnings.append(
                f"Neighbouring rows are alike in {_listed(table, discrete)}, so the search used only one row in "
                f"{step} of these columns."
            )
    return replace(table, values=values)


def _listed(table: MixedTable, columns: list[int]) -> str:
    *others, last = (repr(table.names[j]) for j in columns)
    return f"{', '.join(others)} and {last}" if others else last
