"""From the columns of a table to the nodes of a graph, with every change reported."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency, FloatArray, IntArray, standardise
from skewd.errors import InputError
from skewd.limits import MAX_CATEGORIES, MIN_ROWS
from skewd.prepare.advice import NOT_ALLOWED_FOR, listed, on_series, on_undeclared
from skewd.prepare.dependence import Dependence, centred
from skewd.prepare.designs import on_the_design
from skewd.prepare.indicators import as_one_category, indicator_sets
from skewd.prepare.kinds import Column
from skewd.prepare.knowledge import Knowledge
from skewd.prepare.layout import ROLES, Layout
from skewd.prepare.past import knowledge_with_past, with_past
from skewd.prepare.redundancy import redundant_columns
from skewd.prepare.row_labels import numbers_the_rows
from skewd.prepare.rows import FEW_ROWS, continuous_rows, extremes, on_few_rows
from skewd.prepare.table import MixedTable

_LARGEST_POOL = 0.8  # the share of the rows that the pooled categories may hold
_DECIMALS = 7  # few enough for the rounding errors of a change of units to vanish
_ALLOWANCE = "An edge between them needed more evidence, or had to show in what is new in each row."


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
        """Return a graph over the nodes as one over all columns, without its edges from the past."""
        whole = np.zeros((len(self.columns),) * 2, np.int8)
        whole[np.ix_(self.positions, self.positions)] = adjacency[
            : self.positions.size, : self.positions.size
        ]
        return whole


def for_search(
    columns: Sequence[Column], knowledge: Knowledge | None = None, layout: Layout | None = None
) -> NodeTable:
    """Prepare a table for SkewD-Search, which takes columns of any type, missing values, groups and time."""
    layout = layout or Layout()
    n_rows = columns[0].values.size
    arranged, notes = layout.arranged(n_rows)
    layout = layout.on(arranged)
    if layout.is_declared:
        columns = _without_absorbed([replace(c, values=c.values[arranged]) for c in columns], layout)
    chosen = _choose_nodes(columns, knowledge or Knowledge.none(len(columns)))
    variables = [chosen.columns[j] for j in chosen.positions]
    dependence = Dependence.of(chosen.nodes.values, layout)
    warnings = [
        *on_undeclared(columns, variables, layout.roles),
        *on_series(dependence, chosen.nodes.names, layout, _ALLOWANCE),
        *notes,
        *chosen.warnings,
        *_on_missing_values(variables),
    ]
    nodes = _with_dependence(chosen.nodes, dependence)
    knowledge = chosen.knowledge
    if layout.lags:
        nodes, on_holes = with_past(nodes, layout)
        warnings += on_holes
        knowledge = knowledge_with_past(knowledge, layout.lags)
    nodes = nodes.rows((~np.isnan(nodes.values)).sum(axis=1) >= 2)
    n = len(nodes.values)
    if n < MIN_ROWS / 2:
        raise InputError(" ".join([f"Only {n} rows have two values or more, which is too few.", *warnings]))
    warnings += on_few_rows(n, max(FEW_ROWS, 2 * len(nodes.names)))
    return replace(chosen, nodes=nodes, knowledge=knowledge, n_dropped=n_rows - n, warnings=warnings)


def for_orientation(columns: Sequence[Column], knowledge: Knowledge) -> NodeTable:
    """Prepare a table for SkewD-MV, whose tests and model need continuous columns and complete rows."""
    chosen = _choose_nodes(columns, knowledge)
    rows = continuous_rows([chosen.columns[j] for j in chosen.positions])
    n, d = rows.values.shape
    if n < 2 * d:
        raise InputError(f"{n} rows are too few for {d} columns: at least {2 * d} are needed.")
    warnings = list(dict.fromkeys(chosen.warnings + rows.warnings))
    nodes = replace(chosen.nodes, values=rows.values)
    warnings += on_series(Dependence.of(nodes.values), nodes.names, Layout(), NOT_ALLOWED_FOR)
    return replace(chosen, nodes=nodes, n_dropped=rows.n_dropped, warnings=warnings)


def _without_absorbed(columns: Sequence[Column], layout: Layout) -> list[Column]:
    """Mark the columns of which nothing is left once the groups and the time are allowed for."""
    dependence = Dependence.declared(np.array([centred(column.values) for column in columns]), layout)
    return [
        replace(column, unusable=column.unusable or dependence.absorbs(column.values)) for column in columns
    ]


def _with_dependence(table: MixedTable, dependence: Dependence) -> MixedTable:
    """Attach what the search needs to know of the rows. Independent ones are put in an order of their content."""
    table = replace(table, dependence=dependence)
    if dependence.inflation is not None:
        new = [[dependence.innovations(column, power) for power in (1, 2)] for column in table.values.T]
        return replace(table, innovations=np.array(new).transpose(2, 0, 1))
    if dependence.units is not None or dependence.background:
        return table
    sizes = np.zeros(len(table.values))
    for j in np.flatnonzero(~table.is_nominal).tolist():
        sizes[~np.isnan(table.values[:, j])] += np.abs(standardise(table.known(j)))
    return table.rows(np.argsort(sizes.round(_DECIMALS), kind="stable"))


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
    levels = {column.name: column.levels for column in columns}
    table = MixedTable(
        values, names, np.array([column.kind == "category" for column in columns]), levels=levels
    )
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
        reasons[int(candidates[column])] = (
            f"{relation} {listed([names[j] for j in candidates[list(sources)]])}"
        )

    warnings = [
        f"Left out {names[j]!r}, which {reason}."
        for j, reason in sorted(reasons.items())
        if j not in joined and reason not in ROLES.values()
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
    codes, old_codes = pd.factorize(column.values)
    counts = np.bincount(codes[codes >= 0], minlength=1)
    by_frequency = np.argsort(-counts, kind="stable")
    places = np.minimum(by_frequency.argsort(), MAX_CATEGORIES - 1)
    levels = [column.levels[int(old_codes[code])] for code in by_frequency[: old_codes.size]]
    if len(levels) > MAX_CATEGORIES:
        levels[MAX_CATEGORIES - 1 :] = ["(the rarest)"]
    column = replace(column, values=np.where(codes >= 0, places[codes], np.nan), levels=tuple(levels))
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
