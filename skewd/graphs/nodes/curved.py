"""A continuous effect in general: y = location(parents) + scale(parents) × noise, with noise of any shape."""

import math

import numpy as np
from numpy.polynomial.legendre import legvander

from skewd.arrays import FloatArray
from skewd.graphs.constants import Curved, Node, Penalty
from skewd.graphs.nodes.fit import Fit, Parents, continuous_fit
from skewd.graphs.nodes.predictor import LinearPredictor, Term, level_terms, spread_term
from skewd.graphs.nodes.products import most_promising, product_terms

_SCALE_INFORMATION = 2 * Curved.FREEDOM / (Curved.FREEDOM + 3)  # Fisher's, per row, on that law's log scale
_LEAST_SCALE = 1e-4
_LINK_SHARES = np.linspace(0, 1, Curved.LINK_QUANTILES)
_MEAN_LOG_SIZE = -0.3  # about the mean of log(|z| + 0.1)


class CurvedModel:
    """Location and log scale are sums of terms, fitted in turn. The evidence compares with ``StraightModel``'s.

    With ``link``, the scale has one more term, in the fitted location: noise often grows with the signal, which a
    product of one factor per parent cannot express.
    """

    def __init__(self, y: FloatArray, parents: Parents, link: bool = True) -> None:
        self._y = y
        self._parents = parents
        terms = [term for column, parent in parents.items() for term in level_terms(column, parent)]
        self.location = self._least_squares(terms)
        if len(parents) > 1:
            self.location = self._least_squares([*terms, *self._interactions()])
        self._fitted = self.location.values()

        spread_terms = [spread_term(column, parent) for column, parent in parents.items()]
        if link:
            spread_terms.append(_link_term(self._fitted))
        self.scale = LinearPredictor(spread_terms, y.size)
        self._scale_gram = self.scale.features @ self.scale.features.T
        sizes = np.abs(y - self._fitted)
        log_sizes = np.log(sizes + 0.1 * sizes.mean() + _LEAST_SCALE) - _MEAN_LOG_SIZE
        self.scale.step(self.scale.features @ log_sizes, self._scale_gram)

        for round_number in range(Curved.ROUNDS):
            self._improve_location()
            if link and round_number == Curved.ROUNDS - 1:
                self.scale.features[-Curved.LINK_DEGREE :] = _link_term(self._fitted).features
                self._scale_gram = self.scale.features @ self.scale.features.T
            for _ in range(Curved.SCALE_STEPS):
                self._improve_scale()

    @property
    def fit(self) -> Fit:
        log_scale = self._log_scale()
        noise = (self._y - self._fitted) * np.exp(-log_scale)
        loglik = -noise.size * math.log(max(noise.std(), _LEAST_SCALE)) - log_scale.sum()
        occam = self.location.log_occam_factor() + self.scale.log_occam_factor()
        # The straight model has the two intercepts too, and is not charged for them.
        intercepts = math.log(Node.INTERCEPT_VARIANCE * noise.size * math.sqrt(2))
        supports = {
            column: sum(part.support(part.positions(column)) for part in (self.location, self.scale))
            for column in self._parents
        }
        return continuous_fit(
            loglik + occam + intercepts - Penalty.CURVED_MODEL, supports, noise, is_straight=False
        )

    def _least_squares(self, terms: list[Term]) -> LinearPredictor:
        predictor = LinearPredictor(terms, self._y.size)
        features = predictor.features
        predictor.step(
            Curved.START_WEIGHT * (features @ self._y), Curved.START_WEIGHT * (features @ features.T)
        )
        return predictor

    def _interactions(self) -> list[Term]:
        effects = {column: self.location.values(self.location.positions(column)) for column in self._parents}
        scaled = {column: effect / (effect.std() or 1.0) for column, effect in effects.items()}
        return most_promising(product_terms(self._parents, scaled), self._y - self.location.values())

    def _log_scale(self) -> FloatArray:
        return np.maximum(self.scale.values(), math.log(_LEAST_SCALE))

    def _improve_location(self) -> None:
        residuals = self._y - self._fitted
        weights = (Curved.FREEDOM + 1) / (Curved.FREEDOM * np.exp(2 * self._log_scale()) + residuals**2)
        weighted = self.location.features * np.sqrt(weights)
        self.location.resize()
        self.location.step(self.location.features @ (weights * residuals), weighted @ weighted.T)
        self._fitted = self.location.values()

    def _improve_scale(self) -> None:
        squares = (self._y - self._fitted) ** 2 * np.exp(-2 * self._log_scale())
        by_log_scale = (Curved.FREEDOM + 1) * squares / (Curved.FREEDOM + squares) - 1
        self.scale.resize()
        self.scale.step(self.scale.features @ by_log_scale, _SCALE_INFORMATION * self._scale_gram)


def _link_term(fitted: FloatArray) -> Term:
    """Legendre polynomials of the fitted location, on a scale halfway between its ranks and its values."""
    quantiles = np.sort(fitted)[(_LINK_SHARES * (fitted.size - 1)).astype(int)]
    by_rank = np.interp(fitted, quantiles, _LINK_SHARES)
    by_value = (fitted - quantiles[0]) / (quantiles[-1] - quantiles[0] or 1.0)
    degrees = np.arange(1, Curved.LINK_DEGREE + 1)
    features = (
        legvander(by_rank + by_value - 1, Curved.LINK_DEGREE).T[1:] * np.sqrt(2 * degrees + 1)[:, np.newaxis]
    )
    return Term(features, 1 / degrees**2, (), "link")
