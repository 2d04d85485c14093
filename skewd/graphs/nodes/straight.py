"""A continuous effect that is a line in each parent, plus noise of constant spread."""

import math

import numpy as np

from skewd.arrays import FloatArray
from skewd.graphs.constants import Node, Penalty
from skewd.graphs.nodes.fit import Fit, Parents, continuous_fit
from skewd.graphs.nodes.products import product_terms, significant

_RIDGE = 1e-6
_LEAST_VARIANCE = 1e-10


class StraightModel:
    """Least squares. Its evidence is relative to that of a Gaussian with variance 1."""

    def __init__(self, y: FloatArray, parents: Parents) -> None:
        self._parents = parents
        self._design = np.vstack([np.ones(y.size), *(parent.line for parent in parents.values())])
        self._inverse_gram = np.linalg.inv(_gram(self._design))
        self._slopes = self._inverse_gram @ (self._design @ y)
        self._fitted = self._slopes @ self._design
        residuals = y - self._fitted
        variance = max(float(residuals.var()), _LEAST_VARIANCE)
        evidence = -y.size / 2 * math.log(variance) - Penalty.SLOPE * (len(self._design) - 1)
        self.fit: Fit = continuous_fit(
            evidence, self._supports(y.size * variance), residuals, is_straight=True
        )

    def is_adequate(self) -> bool:
        """Whether score tests find no curve, no change of spread and no product in the residuals."""
        if not self._parents:
            return True
        bends = [parent.curve[: Node.TESTED_FEATURES] for parent in self._parents.values()]
        curves = np.vstack([*bends, self._fitted**2])
        curves -= curves @ self._design.T @ self._inverse_gram @ self._design
        spreads = np.vstack([parent.smoothest(Node.TESTED_FEATURES) for parent in self._parents.values()])
        return not (
            _predicts(curves, self.fit.level_residuals[0])
            or _predicts(spreads, self.fit.spread_residuals)
            or significant(product_terms(self._parents), self.fit.level_residuals[0])
        )

    def _supports(self, sum_of_squares: float) -> dict[int, float]:
        n = self._fitted.size
        supports = {}
        start = 1
        for column, parent in self._parents.items():
            own = slice(start, start + len(parent.line))
            explained = self._slopes[own] @ np.linalg.solve(self._inverse_gram[own, own], self._slopes[own])
            supports[column] = n / 2 * math.log1p(explained / sum_of_squares) - Penalty.SLOPE * len(
                parent.line
            )
            start = own.stop
        return supports


def _gram(features: FloatArray) -> FloatArray:
    return features @ features.T + _RIDGE * np.eye(len(features))


def _predicts(features: FloatArray, residuals: FloatArray) -> bool:
    products = features @ residuals
    chi_squared = products @ np.linalg.solve(_gram(features), products)
    return bool(chi_squared > len(features) + Node.CRITICAL_VALUE * math.sqrt(2 * len(features)))
