"""The cheap first look: additive regressions and score tests, all from one Gram matrix."""

import math
from collections.abc import Sequence

import numpy as np

from skewd.arrays import FloatArray
from skewd.graphs.constants import Penalty, Search
from skewd.graphs.nodes.fit import Fit
from skewd.graphs.nodes.variables import Rows, Variable
from skewd.graphs.search.orders import Scored, charge
from skewd.graphs.structure import Nodes

_FEATURE_PENALTIES = np.array(Penalty.FEATURES)
_WIDTH = _FEATURE_PENALTIES.size
_RIDGE = 1e-6
_LEAST_VARIANCE = 1e-6


class Screen:
    """Scores families without touching the rows. A gap counts as the column's mean."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self._d = len(variables)
        self.n = variables[0].observed.size
        features = np.zeros((self._d, _WIDTH, self.n))
        for own, variable in zip(features, variables, strict=True):
            smoothest = variable.smoothest(_WIDTH)[:_WIDTH]
            own[: len(smoothest)] = smoothest
        self._features = features.reshape(-1, self.n)
        self._gram = self._features @ self._features.T / self.n
        self._own_grams = np.einsum("jajb->jab", self._gram.reshape(self._d, _WIDTH, self._d, _WIDTH)).copy()
        self._many_levels = {j: v.line for j, v in enumerate(variables) if len(v.line) > _WIDTH}
        self._scored: dict[tuple[int, Nodes], Scored] = {}
        self._work = 0

    @property
    def is_spent(self) -> bool:
        return self._work > Search.SCREEN_BUDGET

    def score(self, child: int, parents: Nodes) -> Scored:
        """Score an additive regression with Gaussian noise, in which each parent is a line or a curve."""
        if (child, parents) not in self._scored:
            self._scored[child, parents] = self._regress(child, parents)
            self._work += charge(parents) * self._d
        return self._scored[child, parents]

    def gain_of(self, parent: int, child: int, others: Nodes) -> float:
        return self.score(child, others | {parent}).gain - self.score(child, others).gain

    def prospects(self, parents: Nodes, fit: Fit, rows: Rows) -> FloatArray:
        """Estimate what each column would add to a fit's evidence, by score tests on its residuals."""
        n_rows = fit.spread_residuals.size
        residuals = np.zeros((len(fit.level_residuals) + 1, self.n))
        residuals[:, rows] = np.vstack([fit.level_residuals, fit.spread_residuals])
        _, _, explained = self._project(parents, self._features @ residuals.T / n_rows)
        gains = n_rows / 2 * explained
        further_coefficients = (len(fit.level_residuals) - 1) * np.arange(1, _WIDTH + 1)
        level_penalties = _FEATURE_PENALTIES + Penalty.COEFFICIENT * further_coefficients
        on_level = (gains[..., :-1].sum(axis=2) - level_penalties).max(axis=1)
        on_spread = (gains[..., -1] - _FEATURE_PENALTIES).max(axis=1)
        on_slopes = self._on_slopes(fit, residuals[0])
        prospects = np.max([on_level, on_spread, on_level + on_spread, on_slopes], axis=0)
        for column, all_contrasts in self._many_levels.items():
            statistics = (all_contrasts @ residuals.T) ** 2 / n_rows
            prospects[column] = max(prospects[column], (statistics / 2 - Penalty.COEFFICIENT).sum())
        return prospects.astype(np.float32)

    def _on_slopes(self, fit: Fit, residuals: FloatArray) -> FloatArray:
        """What each column would gain by changing the slope of one of the strongest parents."""
        strongest = sorted(fit.supports, key=fit.supports.__getitem__)[-Search.MODERATED :]
        if not strongest:
            return np.full(self._d, -np.inf)
        products = self._features[np.array(strongest) * _WIDTH] * residuals
        products -= products.mean(axis=1, keepdims=True)
        sizes = np.maximum((products**2).sum(axis=1), _LEAST_VARIANCE)
        gains = ((self._features @ products.T) ** 2 / sizes / 2).reshape(self._d, _WIDTH, -1).cumsum(axis=1)
        return (gains.max(axis=2) - _FEATURE_PENALTIES - Penalty.MODERATOR).max(axis=1)

    def _project(self, parents: Nodes, covariances: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Regress some responses on the parents, given their covariances with all features.

        Return the matrix that whitens the parents' features; the responses' coordinates in those; and the
        further variance that the first 1, 2, ... features of each column would explain, by (column, count, response).
        """
        known = (np.array(sorted(parents), int)[:, np.newaxis] * _WIDTH + np.arange(_WIDTH)).ravel()
        with_known = self._gram[known]
        whitener = np.linalg.inv(np.linalg.cholesky(with_known[:, known] + _RIDGE * np.eye(known.size)))
        coordinates = whitener @ covariances[known]
        shared = whitener @ with_known
        by_column = shared.reshape(known.size, self._d, _WIDTH).transpose(1, 0, 2)
        unshared_grams = self._own_grams - by_column.transpose(0, 2, 1) @ by_column
        unshared_covariances = (covariances - shared.T @ coordinates).reshape(self._d, _WIDTH, -1)
        return whitener, coordinates, _nested_sums_of_squares(unshared_grams, unshared_covariances)

    def _regress(self, child: int, parents: Nodes) -> Scored:
        line = child * _WIDTH
        total = max(self._gram[line, line], _LEAST_VARIANCE)
        whitener, coordinates, explained = self._project(parents, self._gram[:, [line]])
        unexplained = max(total - (coordinates**2).sum(), _LEAST_VARIANCE)
        left = np.maximum(1 - explained[..., 0] / unexplained, _LEAST_VARIANCE)
        prospects = (-self.n / 2 * np.log(left) - _FEATURE_PENALTIES).max(axis=1)

        # Each parent keeps only as many of its features as pay, given all those of the other parents.
        by_parent = whitener.reshape(len(whitener), len(parents), _WIDTH).transpose(1, 0, 2)
        own_grams = np.linalg.inv(by_parent.transpose(0, 2, 1) @ by_parent)
        coefficients = (whitener.T @ coordinates).reshape(len(parents), _WIDTH, 1)
        own = _nested_sums_of_squares(own_grams, own_grams @ coefficients)[..., 0]
        gains = self.n / 2 * np.log1p(own / unexplained)
        supports = (gains - _FEATURE_PENALTIES).max(axis=1)
        gain = self.n / 2 * math.log(total / unexplained) - (gains[:, -1] - supports).sum()
        return Scored(gain, dict(zip(sorted(parents), supports, strict=True)), prospects.astype(np.float32))


def _nested_sums_of_squares(grams: np.ndarray, covariances: FloatArray) -> FloatArray:
    """For each of a stack of regressions, return the variance that its first 1, 2, ... features explain."""
    roots = np.linalg.cholesky(grams + _RIDGE * np.eye(_WIDTH))
    return (np.linalg.solve(roots, covariances) ** 2).cumsum(axis=1)
