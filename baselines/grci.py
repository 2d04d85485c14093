"""GRCI (Strobl and Lasko 2023): residuals scaled by their mean absolute deviation, and mutual information."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.spatial import KDTree
from scipy.special import digamma

from skewd.arrays import FloatArray, standardise
from skewd.methods.base import PairMethod

from ._checks import require_usable


@dataclass(frozen=True)
class Grci(PairMethod):
    """Location and scale are linear splines whose number of knots is chosen by leave-one-out error."""

    rows: ClassVar[tuple[str, ...]] = ("GRCI",)

    neighbours: int = 10

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("GRCI", x, y, rows=self.neighbours + 1)
        x, y = standardise(x), standardise(y)
        return {"GRCI": self._dependence(y, x) - self._dependence(x, y)}

    def _dependence(self, cause: FloatArray, effect: FloatArray) -> float:
        smoother = SplineSmoother(cause)
        location, errors = smoother.fit(effect)
        deviation, _ = smoother.fit(np.abs(errors), floor=0.05)
        return mutual_information(cause, standardise((effect - location) / deviation), self.neighbours)


class SplineSmoother:
    """Least-squares fits on one predictor: the constant, and linear splines with up to ten knot counts."""

    def __init__(self, x: FloatArray) -> None:
        position = (x - x.min()) / np.ptp(x)
        counts = np.unique(np.round(np.linspace(2, min(200, math.sqrt(x.size / 10)), 10)).astype(int))
        self._factors = []  # each times its transpose is a hat matrix
        for count in np.union1d(1, counts):
            hinges = np.maximum(position[:, None] - np.linspace(0, 1, count)[:-1], 0)
            basis = np.column_stack([np.ones(x.size), hinges])
            self._factors.append(np.linalg.qr(np.vstack([basis, 1e-4 * np.eye(count)]))[0][: x.size])

    def fit(self, target: FloatArray, floor: float = -math.inf) -> tuple[FloatArray, FloatArray]:
        """Return the best fit and its leave-one-out errors. ``floor`` is in standard deviations."""
        lowest = floor * (target.std(ddof=1) or 1.0)
        candidates = []
        for factor in self._factors:
            fitted = np.maximum(factor @ (factor.T @ target), lowest)
            candidates.append((fitted, (target - fitted) / (1 - (factor**2).sum(axis=1))))
        return min(candidates, key=lambda candidate: candidate[1] @ candidate[1])


def mutual_information(a: FloatArray, b: FloatArray, neighbours: int) -> float:
    """Return Kraskov's estimate for standardised variables, less the terms in n and k alone."""
    points = np.column_stack([a, b])
    # The margin keeps rounding from pushing out a point that lies exactly on the boundary.
    radius = KDTree(points).query(points, k=[neighbours + 1], p=np.inf)[0][:, 0] + 1e-12
    total = 0.0
    for values in (a, b):
        ordered = np.sort(values)
        within = np.searchsorted(ordered, values + radius, "right") - np.searchsorted(
            ordered, values - radius
        )
        total -= digamma(within).mean()
    return float(total)
