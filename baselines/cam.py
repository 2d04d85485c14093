"""CAM for a pair (Bühlmann et al. 2014): the Gaussian likelihood of an additive-noise spline model."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray, Units
from skewd.methods.base import PairMethod

from ._additive import AdditiveModels
from ._checks import require_usable

_PUBLISHED_OFFSET = 5  # which the published scores add to the log-likelihood


@dataclass(frozen=True)
class Cam(PairMethod):
    """The sign compares two likelihoods. The size, as published, is the winner's, and depends on units."""

    rows: ClassVar[tuple[str, ...]] = ("CAM",)

    spline_dimension: int = 10

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("CAM", x, y)
        table = np.column_stack([x, y])
        models = AdditiveModels(table, self.spline_dimension)
        forward = models.fit(1, [0]).unexplained
        backward = models.fit(0, [1]).unexplained
        if math.isclose(forward, backward, rel_tol=1e-10, abs_tol=1e-18):
            return {"CAM": 0.0}  # the sign would be one of rounding errors
        spreads = Units.of(table).spread
        log_variances = 2 * np.log(spreads) - math.log(1 - 1 / x.size)
        winner = -log_variances.sum() - math.log(min(forward, backward))
        return {"CAM": math.copysign(winner + _PUBLISHED_OFFSET, backward - forward)}
