"""A discrete effect: a multinomial logit, whose log odds are contrasts of the levels times terms in the parents.

For ordered levels the first contrast is a straight trend, which alone gives logistic regression for yes/no and
Poisson regression for counts. The next few stand for the spread and the shape. Unordered levels have no first.
"""

import numpy as np
from numpy.polynomial.legendre import legvander

from skewd.arrays import FloatArray, IntArray
from skewd.graphs.constants import Logit
from skewd.graphs.nodes.fit import Fit, Parents
from skewd.graphs.nodes.predictor import LinearPredictor, Term, level_terms, spread_term
from skewd.graphs.nodes.products import most_promising, product_terms, significant
from skewd.graphs.nodes.straight import StraightModel
from skewd.graphs.nodes.variables import Variable, contrasts

_HALVINGS = 20


class LogitModel:
    """The fit of a column with at least two levels on these rows."""

    def __init__(self, child: Variable, parents: Parents) -> None:
        self._parents = parents
        _, self._levels, counts = np.unique(child.levels, return_inverse=True, return_counts=True)
        shares = counts / counts.sum()
        self._log_shares = np.log(shares)[:, np.newaxis]
        if child.background:
            is_level = self._levels == np.arange(counts.size)[:, np.newaxis]
            own_shares = child.background.part_of(is_level.astype(float)).clip(min=0)
            self._log_shares = np.log(own_shares + Logit.POOLING * shares[:, np.newaxis])
        if child.kind == "nominal":
            self._contrasts = contrasts(shares, np.eye(counts.size)[:-1])
        else:
            degree = min(counts.size - 1, Logit.ORDERED_CONTRASTS)
            self._contrasts = contrasts(shares, legvander(np.linspace(-1, 1, counts.size), degree).T[1:])
        every_contrast = np.arange(len(self._contrasts))
        self.level_contrasts = every_contrast if child.kind == "nominal" else every_contrast[:1]
        self._shape_contrasts = every_contrast[self.level_contrasts.size :][: Logit.SHAPE_CONTRASTS]

        placed = []  # each term, with the contrasts that it acts on
        for column, parent in parents.items():
            placed += [
                (term, self.level_contrasts) for term in level_terms(column, parent, Logit.CURVE_FEATURES)
            ]
            if self._shape_contrasts.size:
                placed.append((spread_term(column, parent), self._shape_contrasts))
        placed += [(term, self.level_contrasts) for term in _products(child, parents)]
        terms = [_repeated(term, acted_on.size) for term, acted_on in placed]
        self.predictor = LinearPredictor(terms, self._levels.size, n_intercepts=every_contrast.size)
        # For each coefficient, the contrast that it acts on.
        self._contrast_of = np.concatenate(
            [every_contrast, *(np.repeat(acted_on, len(term.features)) for term, acted_on in placed)]
        )

        self._update()
        self._improve()
        for _ in range(Logit.ROUNDS if parents else 0):
            before = self._evidence()
            self.predictor.resize()
            self._improve()
            if abs(self._evidence() - before) < Logit.TOLERANCE:
                break

    @property
    def fit(self) -> Fit:
        residuals = self._residuals()
        residuals /= np.maximum(residuals.std(axis=1, keepdims=True), 1e-6)
        spread = (
            residuals[self._shape_contrasts[0]] if self._shape_contrasts.size else np.zeros(self._levels.size)
        )
        supports = {
            column: self.predictor.support(self.predictor.positions(column)) for column in self._parents
        }
        return Fit(self._evidence(), 0.0, supports, residuals[self.level_contrasts], spread)

    def expected_contrasts(self, chosen: IntArray) -> FloatArray:
        """Return each contrast's mean in each row, with only the intercepts and some other coefficients."""
        coefficients = np.zeros_like(self.predictor.coefficients)
        kept = np.append(np.arange(len(self._contrasts)), chosen)
        coefficients[kept] = self.predictor.coefficients[kept]
        return self._contrasts @ np.exp(self._log_probabilities(coefficients))

    def _evidence(self) -> float:
        return self._loglik + self.predictor.log_occam_factor()

    def _log_probabilities(self, coefficients: FloatArray) -> FloatArray:
        """A row for each level, and a column for each row of the table."""
        logits = (
            self._log_shares + (self._contrasts[self._contrast_of].T * coefficients) @ self.predictor.features
        )
        logits -= logits.max(axis=0)
        logits -= np.log(np.exp(logits).sum(axis=0))
        return logits

    def _update(self) -> None:
        logs = self._log_probabilities(self.predictor.coefficients)
        self._probabilities = np.exp(logs)
        self._loglik = float(logs[self._levels, np.arange(self._levels.size)].sum())

    def _residuals(self) -> FloatArray:
        return self._contrasts[:, self._levels] - self._contrasts @ self._probabilities

    def _information(self) -> FloatArray:
        features = self.predictor.features
        means = self._contrasts @ self._probabilities
        information = np.empty((len(features),) * 2)
        for k, contrast in enumerate(self._contrasts):
            covariances = (self._contrasts * contrast) @ self._probabilities - means * means[k]
            own = self._contrast_of == k
            later = self._contrast_of >= k
            block = features[own] @ (features[later] * covariances[self._contrast_of[later]]).T
            information[np.ix_(own, later)] = block
            information[np.ix_(later, own)] = block.T
        return information

    def _improve(self) -> None:
        """Take a Newton step, halved until it helps."""
        predictor = self.predictor
        before = self._loglik - predictor.penalty()
        gradient = np.einsum("ji,ji->j", predictor.features, self._residuals()[self._contrast_of])
        step = predictor.step(gradient, self._information())
        self._update()
        for _ in range(_HALVINGS):
            if self._loglik - predictor.penalty() >= before - 1e-9:
                break
            step /= 2
            predictor.coefficients -= step
            self._update()


def _products(child: Variable, parents: Parents) -> list[Term]:
    """Return the products of parents that a linear model of the child's first contrast clearly lacks."""
    if len(parents) < 2:
        return []
    residuals = StraightModel(child.line[0], parents).fit.level_residuals[0]
    return most_promising(significant(product_terms(parents), residuals), residuals)


def _repeated(term: Term, times: int) -> Term:
    return term._replace(
        features=np.tile(term.features, (times, 1)), variances=np.tile(term.variances, times)
    )
