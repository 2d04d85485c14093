"""A rule that looks only at how the data were recorded: the column with fewer distinct values is the cause."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray
from skewd.methods.base import PairMethod

from ._checks import require_usable

ROW = "Fewer values"


@dataclass(frozen=True)
class FewerValues(PairMethod):
    """The score is the log ratio of the numbers of distinct values, so a tie is no decision."""

    rows: ClassVar[tuple[str, ...]] = (ROW,)

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable(ROW, x, y)
        return {ROW: math.log(np.unique(y).size) - math.log(np.unique(x).size)}
