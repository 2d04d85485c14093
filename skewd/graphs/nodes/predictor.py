"""A sum of terms whose sizes the evidence chooses, so that a term which the data do not need fades away."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.linalg import lapack

from skewd.arrays import FloatArray, IntArray
from skewd.graphs.constants import Node, Penalty
from skewd.graphs.nodes.variables import Variable


class Term(NamedTuple):
    """Features that enter or fade together. Their coefficients have prior variance ``size * variances``."""

    features: FloatArray  # one row each
    variances: FloatArray
    parents: tuple[int, ...]  # the columns that they are made of
    role: Literal["line", "curve", "product", "spread", "link"]


def level_terms(column: int, parent: Variable, curve_features: int | None = None) -> list[Term]:
    """Return a parent's line and, unless it has only two levels or no order, its curve."""
    line = Term(parent.line, np.ones(len(parent.line)), (column,), "line")
    curve = Term(parent.curve[:curve_features], parent.curve_variances[:curve_features], (column,), "curve")
    return [line, curve] if len(parent.curve) else [line]


def spread_term(column: int, parent: Variable) -> Term:
    features = parent.smoothest(Node.SPREAD_FEATURES)
    roughness = np.ones(len(features)) if parent.kind == "nominal" else np.arange(1, len(features) + 1)
    return Term(features, 1 / roughness**2, (column,), "spread")


class LinearPredictor:
    """The coefficients of some intercepts and terms, under a Gaussian prior with a learned size for each term."""

    def __init__(self, terms: Sequence[Term], n_rows: int, n_intercepts: int = 1) -> None:
        self.terms = terms
        self.features = np.vstack([np.ones((n_intercepts, n_rows)), *(term.features for term in terms)])
        self.coefficients = np.zeros(len(self.features))
        counts = [n_intercepts, *(len(term.features) for term in terms)]
        self._term_of = np.repeat(np.arange(len(counts)), counts)  # the intercepts count as term 0
        self._variances = np.concatenate([np.ones(n_intercepts), *(term.variances for term in terms)])
        self._sizes = np.array([Node.INTERCEPT_VARIANCE, *[Node.START_SIZE] * len(terms)])
        self.precision = 1 / (self._sizes[self._term_of] * self._variances)
        self._covariance = np.diag(1 / self.precision)  # of the posterior, as of the last step
        self._half_log_det = 0.0  # of the posterior's precision

    def values(self, chosen: IntArray | slice = slice(None)) -> FloatArray:
        """Return the sum in each row, or the part of it that the features at some positions make."""
        return self.coefficients[chosen] @ self.features[chosen]

    def step(self, gradient: FloatArray, information: FloatArray) -> FloatArray:
        """Take and return a step of Fisher scoring, given the log-likelihood's gradient and information."""
        root = _cholesky(information + np.diag(self.precision))
        inverse_root = lapack.dtrtri(root, lower=True)[0]
        self._covariance = inverse_root.T @ inverse_root
        self._half_log_det = np.log(root.diagonal()).sum()
        step = self._covariance @ (gradient - self.precision * self.coefficients)
        self.coefficients = self.coefficients + step
        return step

    def resize(self) -> None:
        """Move each term's size towards the one with the most evidence, by MacKay's update."""
        squares = np.bincount(self._term_of, self.coefficients**2 / self._variances)
        self._sizes[1:] = np.clip(squares / np.maximum(self._freedom(), 1e-12), *Node.SIZE_RANGE)[1:]
        self.precision = 1 / (self._sizes[self._term_of] * self._variances)

    def penalty(self) -> float:
        return float(self.precision @ self.coefficients**2 / 2)

    def log_occam_factor(self) -> float:
        """What the evidence charges for the coefficients, by Laplace's method, and for the terms in use."""
        log_prior = np.log(self.precision).sum() / 2 - self.penalty()
        terms_in_use = np.minimum(self._freedom()[1:], 1).sum()
        return float(log_prior - self._half_log_det - Penalty.TERM * terms_in_use)

    def positions(self, parent: int, *roles: str) -> IntArray:
        """Return where the features stand that a parent enters, in the given roles or else in any."""
        is_chosen = [parent in term.parents and (term.role in roles or not roles) for term in self.terms]
        return np.flatnonzero(np.array([False, *is_chosen])[self._term_of])

    def support(self, chosen: IntArray) -> float:
        """The log Bayes factor for some coefficients against their being zero: Savage and Dickey's ratio."""
        if not chosen.size:
            return 0.0
        root = _cholesky(self._covariance[chosen][:, chosen])
        whitened = lapack.dtrtrs(root, self.coefficients[chosen], lower=True)[0]
        return float(
            whitened @ whitened / 2 + np.log(root.diagonal() * np.sqrt(self.precision[chosen])).sum()
        )

    def _freedom(self) -> FloatArray:
        """The effective degrees of freedom of each term."""
        return np.bincount(self._term_of, 1 - self.precision * self._covariance.diagonal()).astype(float)


def _cholesky(matrix: FloatArray) -> FloatArray:
    root, failed = lapack.dpotrf(matrix, lower=True)
    if failed:  # by rounding, when the weights span many magnitudes
        root = np.linalg.cholesky(matrix + np.diag(1e-8 * matrix.diagonal()))
    return root
