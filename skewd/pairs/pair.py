"""Two variables as every rule takes them: standardised once, with the units that they came in."""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, Units
from skewd.numerics.canonical import CanonicalTable


@dataclass(frozen=True, eq=False)
class StandardPair:
    x: FloatArray
    y: FloatArray
    x_units: Units
    y_units: Units
    x_is_first: bool  # in the canonical order

    @classmethod
    def of(cls, x: FloatArray, y: FloatArray) -> "StandardPair":
        table = CanonicalTable.of(np.column_stack([x, y]))
        x_place, y_place = table.positions
        centres, spreads = table.units
        return cls(
            x=np.ascontiguousarray(table.values[:, x_place]),
            y=np.ascontiguousarray(table.values[:, y_place]),
            x_units=Units(centres[0], spreads[0]),
            y_units=Units(centres[1], spreads[1]),
            x_is_first=x_place == 0,
        )

    def swapped(self) -> "StandardPair":
        return StandardPair(self.y, self.x, self.y_units, self.x_units, not self.x_is_first)
