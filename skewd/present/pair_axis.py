"""How a variable of a pair lies along an axis: as numbers, or as evenly spaced levels with their names."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes

from skewd.arrays import FloatArray
from skewd.limits import FEW_LEVELS
from skewd.pairs.finding import PairFinding
from skewd.present.canvas import LITERAL
from skewd.present.text import distinct_labels, in_two_lines

_SPREAD = 0.3  # of the points to either side of their level, in steps between levels
# In characters:
_NAME_LENGTH = 40
_LEVEL_LENGTH = 18
_ROOM_FOR_LEVELS = 48  # side by side under a panel


@dataclass(frozen=True, eq=False)
class PairAxis:
    name: str
    values: FloatArray
    levels: FloatArray | None = None  # the distinct values, if they are few
    level_names: tuple[str, ...] = ()

    def places(self, values: FloatArray) -> FloatArray:
        return values if self.levels is None else np.interp(values, self.levels, np.arange(self.levels.size))

    def spread(self, values: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Return the places of points, which would hide each other if they sat exactly on their level."""
        if self.levels is None:
            return values
        return self.places(values) + rng.uniform(-_SPREAD, _SPREAD, values.size)

    def name_levels(self, axes: Axes, side: Literal["x", "y"]) -> None:
        if self.levels is None:
            return
        labels = distinct_labels(
            self.level_names or [f"{level:.10g}" for level in self.levels], _LEVEL_LENGTH
        )
        is_crowded = side == "x" and len(labels) * (max(map(len, labels)) + 1) > _ROOM_FOR_LEVELS
        slant: dict[str, Any] = (
            {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
        )
        axis = axes.xaxis if side == "x" else axes.yaxis
        axis.set_ticks(range(len(labels)), labels, **slant, **LITERAL)

    @property
    def label(self) -> str:
        return in_two_lines(self.name, _NAME_LENGTH * 3 // 4)


def axes_of(result: PairFinding) -> tuple[PairAxis, PairAxis]:
    """Return the axes of x and y, under short names that differ. The paper's model takes all values as numbers."""
    names = distinct_labels(result.names, _NAME_LENGTH)
    axes = []
    for name, values, level_names in zip(names, (result.x, result.y), result.level_names, strict=True):
        distinct = np.unique(values)
        has_levels = result.rule == "auto" and distinct.size <= FEW_LEVELS
        axes.append(PairAxis(name, values, distinct if has_levels else None, level_names))
    return axes[0], axes[1]
