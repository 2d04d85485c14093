"""From the columns of a table to the nodes of a graph, with every change reported."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency, FloatArray, IntArray
from skewd.errors import InputError
from skewd.limits import MAX_CATEGORIES, MIN_ROWS
from skewd.prepare.designs import on_the_design
from skewd.prepare.indicators import as_one_category, indicator_sets
from skewd.prepare.kinds import Column
from skewd.prepare.knowledge import Knowledge
from skewd.prepare.redundancy import redundant_columns
from skewd.prepare.row_labels import numbers_the_rows
from skewd.prepare.rows import FEW_ROWS, continuous_rows, extremes, on_few_rows
from skewd.prepare.series import find_series, spurious_pairs, with_innovations
from skewd.prepare.table import MixedTable

_LARGEST_POOL = 0.8  # the share of the rows that the pooled categories may hold


@dataclass(frozen=True, eq=False)
class NodeTable:
    """The columns that are nodes, ready for a method. ``positions`` are their places among all ``columns``."""

    nodes: MixedTable
    positions: IntArray
    columns: Sequence[Column]
    knowledge: Knowledge  # about the nodes
    n_dropped: int
    warnings: list[str]

    @property
    def types(self) -> dict[str, str]:
        """How each column was taken."""
        return {c.name: c.type if j in self.positions else "ignore" for j, c in enumerate(self.columns)}

    def narrow(self, adjacency: Adjacency) -> Adjacency:
        """Return a graph over all columns as one over the nodes."""
        return adjacency[np.ix_(self.positions, self.positions)]

    def widen(self, adjacency: Adjacency) -> Adjacency:
        """Return a graph over the nodes as one over all columns."""
        whole = np.zeros((len(self.columns),) * 2, np.int8)
        whole[np.ix_(self.positions, self.positions)] = adjacency
        return whole


def for_search(columns: Sequence[Column], knowledge: Knowledge | None = None) -> NodeTable:
    """Prepare a table for SkewD-Search, which takes columns of any type, and missing values."""
    chosen = _choose_nodes(columns, knowledge or Knowledge.none(len(columns)))
    warnings = chosen.warnings + _on_missing_values([chosen.columns[j] for j in chosen.positions])
    series = find_series(chosen.nodes)
    forbidden = chosen.knowledge.forbidden.copy()
    for a, b in spurious_pairs(chosen.nodes, series):
        forbidden[[a, b], [b, a]] = 1
    nodes = with_innovations(chosen.nodes, series)
    if series:
        warnings.append(
            f"Neighbouring rows are alike in {_listed(nodes.names, series)}, as in a time series. Of a continuous one, "
            "the search used what is new in each row. It does not look for delayed effects. If the order of the "
            "rows means nothing, shuffle them."
        )
    is_used = (~np.isnan(nodes.values)).sum(axis=1) >= 2
    n = int(is_used.sum())
    if n < MIN_ROWS / 2:
        raise InputError(" ".join([f"Only {n} rows have two values or more, which is too few.", *warnings]))
    warnings += on_few_rows(n, max(FEW_ROWS, 2 * len(nodes.names)))
    knowledge = Knowledge(forbidden & (1 - chosen.knowledge.required), chosen.knowledge.required)
    return replace(
        chosen, nodes=nodes.rows(is_used), knowledge=knowledge, n_dropped=is_used.size - n, warnings=warnings
    )


def for_orientation(columns: Sequence[Column], knowledge: Knowledge) -> NodeTable:
    """Prepare a table for SkewD-MV, whose tests and model need continuous columns and complete rows."""
    chosen = _choose_nodes(columns, knowledge)
    rows = continuous_rows([chosen.columns[j] for j in chosen.positions])
    n, d = rows.values.shape
    if n < 2 * d:
        raise InputError(f"{n} rows are too few for {d} columns: at least {2 * d} are needed.")
    warnings = list(dict.fromkeys(chosen.warnings + rows.warnings))
    nodes = replace(chosen.nodes, values=rows.values)
    if series := find_series(nodes):
        warnings.append(
            f"Neighbouring rows are alike in {_listed(nodes.names, series)}, as in a time series, so edges among them "
            "may be spurious. The score-based search allows for this."
        )
    return replace(chosen, nodes=nodes, n_dropped=rows.n_dropped, warnings=warnings)


def _choose_nodes(columns: Sequence[Column], knowledge: Knowledge) -> NodeTable:
    """Keep the columns that can be nodes, and say why the others cannot.

    Those that the user declared, or named in a required edge, stay if they vary.
    """
    protected = knowledge.required_nodes | {j for j, column in enumerate(columns) if column.is_declared}
    joined = []  # the indicators, of which their category's warning tells
    for members in indicator_sets(columns, protected):
        joined += members
        columns = as_one_category(columns, members)
        knowledge = knowledge.shared_by(members)
    columns = [_with_pooled_categories(column) if column.kind == "category" else column for column in columns]
    names = tuple(column.name for column in columns)
    values = np.array([np.where(extremes(column), np.nan, column.values) for column in columns]).T
    table = MixedTable(values, names, np.array([column.kind == "category" for column in columns]))
    reasons = {
        j: why for j, column in enumerate(columns) if (why := column.unusable or _lack(table.known(j)))
    }
    for j in sorted(knowledge.required_nodes & reasons.keys()):
        raise InputError(f"A required edge has {names[j]!r}, which {reasons[j]}.")

    def remaining() -> IntArray:
        return np.array([j for j in range(len(names)) if j not in reasons], int)

    counters = [j for j in remaining().tolist() if j not in protected and numbers_the_rows(table.known(j))]
    if remaining().size - len(counters) >= 2:
        reasons |= dict.fromkeys(counters, "just numbers the rows")
    candidates = remaining()
    spared = frozenset(np.flatnonzero(np.isin(candidates, list(protected))).tolist())
    for column, sources in redundant_columns(
        table.columns(candidates), spared, knowledge.among(candidates).forbidden
    ):
        relation = "duplicates or is computed from" if len(sources) == 1 else "is computed from"
        reasons[int(candidates[column])] = f"{relation} {_listed(names, candidates[list(sources)].tolist())}"

    warnings = [
        f"Left out {names[j]!r}, which {reason}." for j, reason in sorted(reasons.items()) if j not in joined
    ]
    positions = remaining()
    if positions.size < 2:
        raise InputError(" ".join(["A graph needs two usable columns.", *warnings]))
    warnings += [warning for j in positions for warning in columns[j].warnings]
    warnings = on_the_design([columns[j] for j in positions]) + warnings
    return NodeTable(table.columns(positions), positions, columns, knowledge.among(positions), 0, warnings)


def _with_pooled_categories(column: Column) -> Column:
    """Number the categories by frequency, then by first appearance, so that their spelling cannot matter.

    The rarest share the last number.
    """
    codes = pd.factorize(column.values)[0]
    counts = np.bincount(codes[codes >= 0], minlength=1)
    by_frequency = np.argsort(-counts, kind="stable")
    places = np.minimum(by_frequency.argsort(), MAX_CATEGORIES - 1)
    column = replace(column, values=np.where(codes >= 0, places[codes], np.nan))
    if counts.size <= MAX_CATEGORIES:
        return column
    pooled = counts[by_frequency[MAX_CATEGORIES - 1 :]]
    if pooled.sum() > _LARGEST_POOL * counts.sum() and not column.is_declared:
        return replace(column, unusable=f"has {counts.size:,} categories, too many to model")
    warning = f"The {pooled.size:,} rarest categories of {column.name!r} count as one."
    return replace(column, warnings=[*column.warnings, warning])


def _lack(known: FloatArray) -> str:
    if known.size < MIN_ROWS:
        return f"has only {known.size} values" if known.size else "is empty"
    return "" if known.min() < known.max() else "is constant"


def _on_missing_values(columns: Sequence[Column]) -> list[str]:
    warnings = []
    counts = np.array([np.isnan(column.values).sum() for column in columns])
    if counts.any():
        worst = columns[int(counts.argmax())].name
        warnings.append(
            f"Values are missing: {counts.sum():,} in all, and {counts.max():,} in {worst!r}. "
            "Each fit uses the rows that are complete in its own columns."
        )
    for column in columns:
        if (far := column.values[extremes(column)]).size:
            warnings.append(
                f"Infinite values and extreme outliers count as missing: {far.size:,} in "
                f"{column.name!r}, such as {far[np.abs(far).argmax()]:.6g}."
            )
    return warnings


def _listed(names: Sequence[str], columns: list[int]) -> str:
    *others, last = (repr(names[j]) for j in columns)
    return f"{', '.join(others)} and {last}" if others else last
