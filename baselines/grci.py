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

_LEAST_DEVIATION = 0.05  # in standard deviations of the absolute errors
_KNOT_COUNTS = 10  # how many are tried
_MOST_KNOTS = 200
_ROOT_RIDGE = 1e-4
_BOUNDARY_MARGIN = 1e-12  # keeps rounding from pushing out a neighbour that lies exactly on the boundary


@dataclass(frozen=True)
class Grci(PairMethod):
    """Location and scale are linear splines whose number of knots is chosen by leave-one-out error."""

    rows: ClassVar[tuple[str, ...]] = ("GRCI",)

    neighbours: int = 10

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("GRCI", x, y, rows=self.neighbours + 1)
        x = standardise(x)
        y = standardise(y)
        return {"GRCI": self._dependence(y, x) - self._dependence(x, y)}

    def _dependence(self, cause: FloatArray, effect: FloatArray) -> float:
        smoother = SplineSmoother(cause)
        location, errors = smoother.fit(effect)
        deviation, _ = smoother.fit(np.abs(errors), floor=_LEAST_DEVIATION)
        return mutual_information(cause, standardise((effect - location) / deviation), self.neighbours)


class SplineSmoother:
    """Least-squares fits on one predictor: the constant, and linear splines with up to ten knot counts."""

    def __init__(self, x: FloatArray) -> None:
        position = (x - x.min()) / np.ptp(x)
        most = min(_MOST_KNOTS, math.sqrt(x.size / 10))
        counts = np.unique(np.round(np.linspace(2, most, _KNOT_COUNTS)).astype(int))
        self._factors = []  # each times its transpose is a hat matrix
        for count in np.union1d(1, counts):
            hinges = np.maximum(position[:, None] - np.linspace(0, 1, count)[:-1], 0)
            basis = np.column_stack([np.ones(x.size), hinges])
            orthonormal, _ = np.linalg.qr(np.vstack([basis, _ROOT_RIDGE * np.eye(count)]))
            self._factors.append(orthonormal[: x.size])

    def fit(self, target: FloatArray, floor: float = -math.inf) -> tuple[FloatArray, FloatArray]:
        """Return the best fit and its leave-one-out errors. ``floor`` is in standard deviations."""
        lowest = floor * (target.std(ddof=1) or 1.0)
        fits = []
        errors = []
        for factor in self._factors:
            fitted = np.maximum(factor @ (factor.T @ target), lowest)
            leverage = (factor**2).sum(axis=1)
            fits.append(fitted)
            errors.append((target - fitted) / (1 - leverage))
        best = min(range(len(fits)), key=lambda k: errors[k] @ errors[k])
        return fits[best], errors[best]


def mutual_information(a: FloatArray, b: FloatArray, neighbours: int) -> float:
    """Return Kraskov's estimate for standardised variables, less the terms in n and k alone."""
    points = np.column_stack([a, b])
    distances, _ = KDTree(points).query(points, k=[neighbours + 1], p=np.inf)
    radius = distances[:, 0] + _BOUNDARY_MARGIN
    total = 0.0
    for values in (a, b):
        ordered = np.sort(values)
        start = np.searchsorted(ordered, values - radius)
        stop = np.searchsorted(ordered, values + radius, "right")
        total -= digamma(stop - start).mean()
    return float(total)
