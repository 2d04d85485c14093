"""The table that the methods take."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.limits import is_discrete
from skewd.prepare.dependence import Dependence, half_of


@dataclass(frozen=True, eq=False)
class MixedTable:
    """Columns of numbers, with NaN where one is missing. A nominal column holds a code for each of its categories.

    With ``lags``, the columns are those of the present, then the same one step earlier, and so on.
    """

    values: FloatArray
    names: tuple[str, ...]
    is_nominal: np.ndarray
    dependence: Dependence | None = None  # among the rows
    innovations: FloatArray | None = None  # of each column and of its squares, by (row, column, power)
    lags: int = 0
    levels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by column, what its codes stand for

    @property
    def n_present(self) -> int:
        """The number of columns that are not lagged."""
        return len(self.names) // (self.lags + 1)

    def columns(self, chosen: IntArray) -> "MixedTable":
        return MixedTable(
            self.values[:, chosen],
            tuple(self.names[j] for j in chosen),
            self.is_nominal[chosen],
            levels=self.levels,
        )

    def rows(self, chosen: np.ndarray) -> "MixedTable":
        return replace(
            self,
            values=self.values[chosen],
            dependence=self.dependence and self.dependence.on(chosen),
            innovations=None if self.innovations is None else self.innovations[chosen],
        )

    def split(self, rng: np.random.Generator) -> tuple["MixedTable", "MixedTable"]:
        """Return a random half of the rows, and the rest."""
        is_drawn = np.isin(np.arange(len(self.values)), half_of(len(self.values), self.dependence, rng))
        return self.rows(is_drawn), self.rows(~is_drawn)

    def known(self, column: int) -> FloatArray:
        """Return a column without its missing values."""
        values = self.values[:, column]
        return values[~np.isnan(values)]

    def continuous(self) -> IntArray:
        """Return the positions of the continuous columns."""
        known = map(self.known, range(len(self.names)))
        has_few_values = np.array(
            [is_discrete(np.unique(values).size, values.size) for values in known], bool
        )
        return np.flatnonzero(~self.is_nominal & ~has_few_values)
