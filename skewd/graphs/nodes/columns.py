"""A table as the models of a node take it. Units and the order of the columns leave no trace."""

from dataclasses import replace

import numpy as np

from skewd.arrays import Adjacency, FloatArray, IntArray
from skewd.graphs.constants import Node, Search
from skewd.graphs.nodes.fit import Parents
from skewd.graphs.nodes.variables import Rows, Variable
from skewd.graphs.structure import Nodes
from skewd.numerics.canonical import CanonicalTable
from skewd.prepare.table import MixedTable

_DECIMALS = 9  # few enough for the rounding errors of a change of units to vanish


class NodeColumns:
    """Variable ``k`` is column ``order[k]`` of a table, times ``signs[k]``, on at most ``Search.MAX_ROWS`` rows."""

    def __init__(self, table: MixedTable, rng: np.random.Generator) -> None:
        if len(table.values) > Search.MAX_ROWS:
            table = table.rows(_sample(table, rng))
        is_missing = np.isnan(table.values)
        first_known = np.nan_to_num(table.values[is_missing.argmin(axis=0), np.arange(is_missing.shape[1])])
        canonical = CanonicalTable.of(np.where(is_missing, first_known, table.values))
        values = canonical.values.round(_DECIMALS)
        self.order = canonical.order
        self.names = [table.names[j] for j in self.order]
        self.signs = np.sign(values[(values != 0).argmax(axis=0), np.arange(values.shape[1])])
        self.signs[table.is_nominal[self.order]] = 1
        values = np.where(is_missing[:, self.order], np.nan, values * self.signs)
        self.variables = [
            Variable.of(values[:, k], table.is_nominal[j], rng) for k, j in enumerate(self.order)
        ]
        self.incomplete = frozenset(
            k for k, variable in enumerate(self.variables) if not variable.observed.all()
        )
        self.is_past = self.order >= table.n_present
        self.table = table
        self.background = table.dependence.background if table.dependence else None
        #: Each variable less the background, in all rows that it has.
        self.screened = self.variables
        if self.background:
            rows = [self.complete_rows(frozenset({k})) for k in range(len(self.names))]
            self.screened = [
                self._adjusted([k], own)[0].placed(own, len(values)) for k, own in enumerate(rows)
            ]

    def recorded(self, column: int) -> FloatArray:
        """Return a variable's values in their own units."""
        return self.table.values[:, self.order[column]]

    def level_names(self, column: int) -> tuple[str, ...]:
        present = self.order[column] % self.table.n_present
        return self.table.levels.get(self.table.names[present], ())

    def complete_rows(self, columns: Nodes) -> Rows:
        """Return the rows that have all these columns. The only such row of a group tells nothing."""
        observed = [self.variables[j].observed for j in columns & self.incomplete]
        if not observed:
            return slice(None)
        rows = np.flatnonzero(np.all(observed, axis=0))
        if self.background:
            groups = self.background.groups[rows]
            rows = rows[np.bincount(groups)[groups] > 1]
        return rows

    def cut(self, child: int, parents: Nodes, rows: Rows) -> tuple[Variable, Parents]:
        """Return a family in some rows, less the background."""
        family = [child, *sorted(parents)]
        effect, *causes = (
            [self.screened[j] for j in family] if isinstance(rows, slice) else self._adjusted(family, rows)
        )
        return effect, dict(zip(family[1:], causes, strict=True))

    def cut_with_whole_causes(self, child: int, parents: Nodes, rows: Rows) -> tuple[Variable, Parents]:
        """The same, but only a continuous effect loses its fixed effects, as they are estimated beside the causes."""
        effect = self.variables[child].on(rows)
        if not self.background or effect.kind != "continuous" or not effect.response.size:
            return self.cut(child, parents, rows)
        causes = {j: self.variables[j].on(rows) for j in sorted(parents)}
        features = [cause.smoothest(Node.FEATURES_BESIDE_BACKGROUND) for cause in causes.values()]
        fixed = self.background.on(rows).part_of(effect.response, np.vstack(features) if features else None)
        return replace(effect, response=effect.response - fixed), causes

    def _adjusted(self, chosen: list[int], rows: Rows) -> list[Variable]:
        variables = [self.variables[j].on(rows) for j in chosen]
        if not (self.background and variables[0].response.size):
            return variables
        background = self.background.on(rows)
        return [variable.without(background) for variable in variables]

    def to_original(self, matrix: Adjacency) -> Adjacency:
        positions = self.order.argsort()
        return matrix[np.ix_(positions, positions)]


def _sample(table: MixedTable, rng: np.random.Generator) -> IntArray:
    """Draw the rows that the search uses. Dependent ones are drawn as small groups or runs of neighbours."""
    n = len(table.values)
    if table.dependence is None or table.dependence.units is None:
        return rng.choice(n, Search.MAX_ROWS, replace=False)
    starts = (np.diff(table.dependence.units, prepend=-1) != 0) | (np.arange(n) % Search.RUN == 0)
    runs = starts.cumsum() - 1
    return np.sort(np.argsort(rng.permutation(runs[-1] + 1)[runs], kind="stable")[: Search.MAX_ROWS])
