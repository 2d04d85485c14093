"""Where every method of ours starts: standardised columns, in an order that depends on their content alone.

A change of units, or of the order of the columns, can therefore only relabel an answer.
"""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, IntArray, Units

_TIE_BREAKING_ROWS = 50
_DECIMALS = 7  # few enough for the rounding errors of a change of units to vanish


@dataclass(frozen=True, eq=False)
class CanonicalTable:
    """Column ``k`` of ``values`` is column ``order[k]`` of the caller's table, standardised."""

    values: FloatArray
    order: IntArray
    units: Units  # of the caller's columns, in the caller's order

    @classmethod
    def of(cls, table: FloatArray) -> "CanonicalTable":
        by_column = np.asfortranarray(table)  # so that a column is summed alike wherever it stands
        units = Units.of(by_column)
        standardised = units.standardise(by_column)
        magnitude = np.abs(standardised)
        # Balanced yes/no columns agree in every magnitude, and differ only in which rows resemble the first.
        like_the_first = standardised[:_TIE_BREAKING_ROWS] * standardised[0]
        keys = np.vstack([like_the_first, magnitude[:_TIE_BREAKING_ROWS], magnitude.mean(axis=0)])
        order = np.lexsort(keys.round(_DECIMALS))
        return cls(standardised[:, order], order, units)

    @property
    def positions(self) -> IntArray:
        """Where each of the caller's columns stands in ``values``."""
        return np.argsort(self.order)

    def to_canonical(self, matrix: np.ndarray) -> np.ndarray:
        """Reorder a matrix with a row and a column per variable from the caller's order."""
        return matrix[np.ix_(self.order, self.order)]

    def to_original(self, matrix: np.ndarray) -> np.ndarray:
        """Reorder such a matrix back to the caller's order."""
        return matrix[np.ix_(self.positions, self.positions)]
