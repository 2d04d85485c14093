"""A table as the models of a node take it. Units and the order of the columns leave no trace."""

import numpy as np

from skewd.arrays import Adjacency
from skewd.graphs.constants import Search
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
            table = table.rows(rng.choice(len(table.values), Search.MAX_ROWS, replace=False))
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

    def complete_rows(self, columns: Nodes) -> Rows:
        observed = [self.variables[j].observed for j in columns & self.incomplete]
        return np.flatnonzero(np.all(observed, axis=0)) if observed else slice(None)

    def cut(self, child: int, parents: Nodes, rows: Rows) -> tuple[Variable, Parents]:
        return self.variables[child].on(rows), {j: self.variables[j].on(rows) for j in sorted(parents)}

    def to_original(self, matrix: Adjacency) -> Adjacency:
        positions = self.order.argsort()
        return matrix[np.ix_(positions, positions)]
