"""The evidence of a multinomial logit, for levels that depend on a measurement in no particular order."""

import numpy as np
from scipy.special import log_softmax

from skewd.arrays import FloatArray, IntArray
from skewd.flexible.prior import invert

_INTERCEPT_SD = 2.0
_EFFECT_SDS = (0.25, 1.0, 4.0)  # the prior sizes of a weak, a clear and a sharp dependence
_MAX_STEPS = 50
_LONGEST_STEP = 3.0  # in any coefficient
_TOLERANCE = 1e-6


def logit_evidence(levels: IntArray, features: FloatArray) -> float:
    """Return the log evidence of the levels 0, 1, ... by Laplace's method, at the best size of the coefficients.

    ``features`` has a column for each, or none. Their coefficients share one prior, so a small feature is shrunk more.
    """
    intercept = np.full(levels.size, _INTERCEPT_SD)
    return max(_evidence(levels, np.column_stack([intercept, sd * features])) for sd in _EFFECT_SDS)


def _evidence(levels: IntArray, design: FloatArray) -> float:
    """Every level has a standard normal coefficient for each column of the design."""
    n_levels = int(levels.max()) + 1
    n_columns = design.shape[1]
    observed = np.eye(n_levels)[levels]
    is_same_level = np.kron(np.eye(n_levels), np.ones((n_columns, n_columns)))
    coefficients = np.zeros((n_levels, n_columns))
    for _ in range(_MAX_STEPS):
        log_shares = log_softmax(design @ coefficients.T, axis=1)
        log_posterior = np.sum(observed * log_shares) - np.sum(coefficients**2) / 2
        shares = np.exp(log_shares)
        gradient = ((observed - shares).T @ design - coefficients).ravel()
        weighted = (shares[:, :, np.newaxis] * design[:, np.newaxis]).reshape(levels.size, -1)
        information = is_same_level * np.tile(weighted.T @ design, n_levels) - weighted.T @ weighted
        covariance, half_log_det = invert(information + np.eye(gradient.size))
        step = covariance @ gradient
        if gradient @ step < _TOLERANCE:
            break
        coefficients += step.reshape(coefficients.shape) / max(1, np.abs(step).max() / _LONGEST_STEP)
    return float(log_posterior - half_log_det)
