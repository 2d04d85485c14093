"""Taking out what rows have in common: a level for each group, and a trend and seasons in time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.sparse import csr_array
from scipy.special import chdtrc

from skewd.arrays import FloatArray, IntArray, ranks, standardise

_NEGLIGIBLE = 1e-9  # a sum of squares, per row
_TESTED_DEGREE = 3
_FITTED_DEGREE = 6


@dataclass(frozen=True, eq=False)
class Background:
    """Fixed effects, removed by least squares. Arrays run over the rows along their last axis.

    Removing them from an effect and from the features of its causes gives the regression that has them as terms
    (the Frisch–Waugh theorem). So a curve keeps its shape, which it would not if a cause itself were centred.
    """

    groups: IntArray  # 0, 1, 2, ...; all 0 if there are none
    curves: FloatArray  # functions of time, one a row

    @classmethod
    def of_groups(cls, groups: IntArray) -> "Background":
        return cls(groups, np.empty((0, groups.size)))

    def on(self, rows: np.ndarray | slice) -> "Background":
        return Background(np.unique(self.groups[rows], return_inverse=True)[1], self.curves[:, rows])

    @cached_property
    def sizes(self) -> IntArray:
        return np.bincount(self.groups)

    @property
    def has_groups(self) -> bool:
        return self.sizes.size > 1

    @property
    def n_effects(self) -> int:
        return self.sizes.size + len(self._basis)

    @property
    def share_left(self) -> float:
        """The share of the rows' degrees of freedom that the fixed effects leave."""
        return max(self.groups.size - self.n_effects, 1) / max(self.groups.size - 1, 1)

    def remove(self, values: FloatArray) -> FloatArray:
        within = self._within(values)
        return within - within @ self._basis.T @ self._basis

    def part_of(self, effect: FloatArray, features: FloatArray | None = None) -> FloatArray:
        """Return the fixed effects in each row, as estimated beside the features of some causes."""
        if features is not None:
            slopes = np.linalg.lstsq(self.remove(features).T, self.remove(effect), rcond=1e-6)[0]
            effect = effect - slopes @ features
        return effect - self.remove(effect)

    def variance_inflation(self, columns: FloatArray) -> FloatArray:
        """For each two columns, how much it weakens a test that both vary most in the same groups."""
        squares = self._sums(self.remove(columns) ** 2)
        shares = squares / np.maximum(squares.sum(axis=1, keepdims=True), _NEGLIGIBLE)
        freedom = np.maximum(self.sizes - 1, 1)
        return np.maximum((shares / freedom) @ shares.T * freedom.sum(), 1.0)

    def independence_pvalue(self, x: FloatArray, y: FloatArray, inflation: float = 1.0) -> float:
        """Test whether a curve in either variable predicts what the fixed effects leave of the other."""
        either_way = (self._pvalue(x, self.remove(y), inflation), self._pvalue(y, self.remove(x), inflation))
        return min(2 * min(either_way), 1.0)

    def _pvalue(self, x: FloatArray, y: FloatArray, inflation: float) -> float:
        """Correlate polynomials of both: the two lines alone, and all with all."""
        of_x, of_y = (_orthonormal(self.remove(smooth_features(v, _TESTED_DEGREE))) for v in (x, y))
        if not (len(of_x) and len(of_y)):
            return 1.0
        by_groups = self.variance_inflation(np.vstack([of_x, of_y]))[: len(of_x), len(of_x) :]
        statistics = (of_x @ of_y.T) ** 2 * x.size * self.share_left / (by_groups * inflation)
        of_lines = chdtrc(1, statistics[0, 0])
        of_all = chdtrc(statistics.size, statistics.sum())
        return float(min(2 * of_lines, 2 * of_all, 1.0))

    @cached_property
    def _members(self) -> csr_array:
        n = self.groups.size
        return csr_array((np.ones(n), (self.groups, np.arange(n))))

    @cached_property
    def _basis(self) -> FloatArray:
        within = self._within(self.curves)
        squares, axes = np.linalg.eigh(within @ within.T)
        kept = squares > _NEGLIGIBLE * self.groups.size
        return (axes[:, kept] / np.sqrt(squares[kept])).T @ within

    def _sums(self, values: FloatArray) -> FloatArray:
        return np.asarray(self._members @ values.T).T

    def _within(self, values: FloatArray) -> FloatArray:
        return values - (self._sums(values) / self.sizes)[..., self.groups]


def smooth_features(values: FloatArray, degree: int = _FITTED_DEGREE) -> FloatArray:
    """Return a line in the values, and then polynomials of their ranks."""
    return np.vstack([standardise(values), legvander(2 * ranks(values) - 1, degree).T[1:]])


def _orthonormal(features: FloatArray) -> FloatArray:
    """Gram and Schmidt's basis, without the features that add nothing to those before them."""
    basis = np.empty((0, features.shape[1]))
    for feature in features:
        rest = feature - basis @ feature @ basis
        if rest @ rest > _NEGLIGIBLE * rest.size:
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
    return basis
