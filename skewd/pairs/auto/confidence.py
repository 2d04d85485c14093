"""From a score to the probability that the favoured direction is right, given that one variable causes the other.

The log odds are the score times one constant, which ``scripts/calibrate.py`` fits on real pairs. It also fits
the weight that puts the score of few levels against a measurement on the same scale.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from skewd.arrays import FloatArray

SLOPE = 0.42
LEVEL_WEIGHT = 8.8
MIN_CONFIDENCE = 0.7

_NEWTON_STEPS = 50
_SLOPE_PRECISION = 0.1  # of a weak Gaussian prior, which keeps the slope finite if every score is right


def confidence_of(scores: ArrayLike, slope: float = SLOPE) -> FloatArray:
    return np.asarray(expit(slope * np.abs(scores)))


def fit_slope(scores: FloatArray, weights: FloatArray) -> float:
    """Logistic regression without an intercept, on scores that are positive where they are right."""
    slope = 0.0
    for _ in range(_NEWTON_STEPS):
        right = expit(slope * scores)
        gradient = weights @ (scores * (1 - right)) - _SLOPE_PRECISION * slope
        curvature = weights @ (scores**2 * right * (1 - right)) + _SLOPE_PRECISION
        slope += gradient / curvature
    return float(slope)
