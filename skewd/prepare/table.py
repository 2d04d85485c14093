"""The table that the methods take."""

from dataclasses import dataclass, replace

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.limits import is_discrete


@dataclass(frozen=True, eq=False)
class MixedTable:
    """Columns of numbers, with NaN where one is missing. A nominal column holds a code for each of its categories."""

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
