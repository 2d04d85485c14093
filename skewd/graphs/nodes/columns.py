"""The table that the search takes, and its canonical form."""

from dataclasses import dataclass, replace

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.graphs.nodes.variables import Variable, is_continuous
from skewd.numerics.canonical import CanonicalTable

_DECIMALS = 9  # few enough for the rounding errors of a change of units to vanish


@dataclass(frozen=True, eq=False)
class MixedTable:
    """Columns of numbers, with NaN at the gaps. A nominal column holds a code for each of its categories."""

    values: FloatArray
    names: tuple[str, ...]
    is_nominal: np.ndarray

    def columns(self, chosen: IntArray) -> "MixedTable":
        return MixedTable(
            self.values[:, chosen], tuple(self.names[j] for j in chosen), self.is_nominal[chosen]
        )

    def rows(self, chosen: np.ndarray) -> "MixedTable":
        return replace(self, values=self.values[chosen])

    def known(self, column: int) -> FloatArray:
        """Return a column without its gaps."""
        values = self.values[:, column]
        return values[~np.isnan(values)]

    def continuous(self) -> IntArray:
        """Return the positions of the continuous columns."""
        known = map(self.known, range(len(self.names)))
        has_many_values = [is_continuous(np.unique(values).size, values.size) for values in known]
        return np.flatnonzero(~self.is_nominal & np.array(has_many_values, bool))


@dataclass(frozen=True, eq=False)
class CanonicalVariables:
    """Variable ``k`` is column ``order[k]`` of a table, times ``signs[k]``. Units and column order leave no trace."""

    variables: list[Variable]
    order: IntArray
    signs: FloatArray

    @classmethod
    def of(cls, table: MixedTable, rng: np.random.Generator) -> "CanonicalVariables":
        is_gap = np.isnan(table.values)
        first_known = np.nan_to_num(table.values[is_gap.argmin(axis=0), np.arange(is_gap.shape[1])])
        canonical = CanonicalTable.of(np.where(is_gap, first_known, table.values))
        values = canonical.values.round(_DECIMALS)
        signs = np.sign(values[(values != 0).argmax(axis=0), np.arange(values.shape[1])])
        signs[table.is_nominal[canonical.order]] = 1
        values = np.where(is_gap[:, canonical.order], np.nan, values * signs)
        variables = [
            Variable.of(column, table.is_nominal[j], rng)
            for column, j in zip(values.T, canonical.order, strict=True)
        ]
        return cls(variables, canonical.order, signs)
