"""Two variables as every rule takes them: standardised once, with the units that they came in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skewd.arrays import FloatArray, Units, standardise
from skewd.flexible.regression import Covariate
from skewd.flexible.terms import Resolution
from skewd.flexible.variable import DECIMALS
from skewd.limits import FEW_LEVELS
from skewd.numerics.canonical import CanonicalTable
from skewd.prepare.dependence import Dependence
from skewd.prepare.kinds import Column
from skewd.stats.background import smooth_features

_GIVEN_LOCATION = Resolution(intervals=16, regions=4)
_GIVEN_SCALE = Resolution(intervals=6, regions=2)
_FIXED = Resolution(intervals=4, regions=1)


@dataclass(frozen=True, eq=False)
class StandardPair:
    x: FloatArray
    y: FloatArray
    x_units: Units
    y_units: Units
    x_is_first: bool  # in the canonical order
    given: Sequence[Covariate] = ()  # other columns to adjust for
    judged: Dependence | None = None  # of the rows, if that has been judged already

    @classmethod
    def of(
        cls,
        x: FloatArray,
        y: FloatArray,
        given: Sequence[Covariate] = (),
        dependence: Dependence | None = None,
    ) -> "StandardPair":
        table = CanonicalTable.of(np.column_stack([x, y]))
        x_place, y_place = table.positions
        centres, spreads = table.units
        return cls(
            x=np.ascontiguousarray(table.values[:, x_place]),
            y=np.ascontiguousarray(table.values[:, y_place]),
            x_units=Units(centres[0], spreads[0]),
            y_units=Units(centres[1], spreads[1]),
            x_is_first=x_place == 0,
            given=given,
            judged=dependence,
        )

    def swapped(self) -> "StandardPair":
        return replace(
            self,
            x=self.y,
            y=self.x,
            x_units=self.y_units,
            y_units=self.x_units,
            x_is_first=not self.x_is_first,
        )

    @cached_property
    def dependence(self) -> Dependence:
        return self.judged or Dependence.of(np.column_stack([self.x, self.y]))

    @property
    def is_serial(self) -> bool:
        return self.dependence.inflation is not None

    def with_fixed_effects(self) -> "StandardPair":
        """Add the background as columns to adjust for: that of each variable alone, and beside a curve in the other."""
        background = self.dependence.background
        if background is None:
            return self
        first, second = (self.x, self.y) if self.x_is_first else (self.y, self.x)
        parts = [
            background.part_of(effect, features)
            for effect, cause in ((first, second), (second, first))
            for features in (None, smooth_features(cause))
        ]
        fixed = [Covariate(standardise(part).round(DECIMALS), _FIXED, _FIXED) for part in parts]
        return replace(self, given=[*self.given, *fixed])


def covariate_of(column: Column) -> Covariate:
    """Prepare a column to adjust for. One with few values counts as a category, as they may well be codes."""
    if column.kind == "category" or np.unique(column.values).size <= FEW_LEVELS:
        return Covariate(column.values)
    return Covariate(standardise(column.values).round(DECIMALS), _GIVEN_LOCATION, _GIVEN_SCALE)
