"""Checking a fitted graph against its data, for signs of a hidden cause or of feedback."""

import math
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.graphs.constants import Hidden, Penalty
from skewd.graphs.search.evidence import Families
from skewd.graphs.search.orders import edge_penalty
from skewd.graphs.structure import Nodes

_RIDGE = 1e-6


class _LinearModel(NamedTuple):
    """Lines between the columns' normal scores. ``score`` is the log-likelihood, less the penalties."""

    score: float
    n_edges: int
    n_driven: int  # columns that depend on the hidden cause


class Thicket(NamedTuple):
    n_driven: int
    n_needless: int


def thicket(families: Families, parents: list[Nodes]) -> Thicket:
    scores = np.array([v.normal_scores for v in families.columns.screened])
    n = families.n * families.share
    scores /= np.maximum(scores.std(axis=1, keepdims=True), _RIDGE)
    covariance = scores @ scores.T / scores.shape[1] + _RIDGE * np.eye(len(scores))
    present = np.flatnonzero(~families.columns.is_past)
    fit = _LinearFit(covariance, n, parents, present)
    plain, hidden = fit.without_hidden(), fit.with_hidden()
    return plain, hidden


class _LinearFit:
    def __init__(self, covariance: FloatArray, n: float, parents: list[Nodes], present: np.ndarray) -> None:
        self._covariance = covariance
        self._n = n
        self._d = len(covariance)
        self._parents = parents
        self._present = present
        self._penalty = edge_penalty(self._d) + Penalty.SLOPE

    def without_hidden(self) -> _LinearModel:
        return self._maximise(np.pad(self._covariance, (0, 1)) + np.diag(np.arange(self._d + 1) == self._d))[
            0
        ]

    def with_hidden(self) -> _LinearModel:
        """Friedman's structural EM, from the first principal component."""
        sizes, axes = np.linalg.eigh(self._covariance[np.ix_(self._present, self._present)])
        loadings = np.zeros(self._d)
        loadings[self._present] = axes[:, -1] * math.sqrt(max(sizes[-1] - 1, _RIDGE))
        to_noise = np.eye(self._d)
        variances = np.maximum(1 - loadings**2, Hidden.LEAST_NOISE)
        for _ in range(Hidden.ROUNDS):
            spread = 1 / (1 + loadings**2 @ (1 / variances))
            weights = spread * (loadings / variances) @ to_noise
            shared = self._covariance @ weights
            expected = np.block(
                [[self._covariance, shared[:, np.newaxis]], [shared, weights @ shared + spread]]
            )
            model, to_noise, loadings, variances = self._maximise(expected)
        return model

    def _maximise(self, expected: FloatArray) -> tuple[_LinearModel, FloatArray, FloatArray, FloatArray]:
        slopes = np.zeros((self._d, self._d + 1))
        variances = np.ones(self._d)
        for child in self._present:
            kept, slopes_of_kept, variances[child] = self._regress(expected, child)
            slopes[child, kept] = slopes_of_kept
        to_noise = np.eye(self._d) - slopes[:, :-1]
        loadings = slopes[:, -1] * math.sqrt(expected[-1, -1])
        among_present = np.ix_(self._present, self._present)
        implied = (np.diag(variances) + np.outer(loadings, loadings))[among_present]
        seen = (to_noise @ self._covariance @ to_noise.T)[among_present]
        loglik = -self._n / 2 * (np.linalg.slogdet(implied)[1] + np.trace(np.linalg.solve(implied, seen)))
        n_edges = np.count_nonzero(slopes[:, :-1])
        n_driven = int((self._n / 2 * np.log1p(loadings**2 / variances) > self._penalty).sum())
        model = _LinearModel(loglik - self._penalty * n_edges - Penalty.SLOPE * n_driven, n_edges, n_driven)
        return model, to_noise, loadings, variances

    def _regress(self, expected: FloatArray, child: int) -> tuple[list[int], FloatArray, float]:
        """Regress a column on the hidden cause and on those of its parents that pay."""
        kept = [*sorted(self._parents[child]), self._d]
        while True:
            inverse = np.linalg.inv(expected[np.ix_(kept, kept)])
            slopes = inverse @ expected[kept, child]
            variance = max(expected[child, child] - slopes @ expected[kept, child], _RIDGE)
            gains = self._n / 2 * np.log1p(slopes**2 / inverse.diagonal() / variance)[:-1]
            if not gains.size or gains.min() > self._penalty:
                return kept, slopes, variance
            del kept[gains.argmin()]
