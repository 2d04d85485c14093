"""The Gaussian densities that a network's outputs can stand for, with their derivatives.

Outputs have one row per quantity, and one column per observation.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri, softmax

from skewd.arrays import FloatArray
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import exp

from ._vector_math import log

#: ``likelihood(y, outputs, slopes)`` returns the mean loss, and writes its derivatives by the outputs.
Likelihood = Callable[[FloatArray, FloatArray, FloatArray], float]

# The outputs for one Gaussian, in natural parameters.
_PRECISION_TIMES_MEAN = 0
_LOG_PRECISION = 1

# For a mixture, the first row of each quantity, which has one row per component.
COMPONENTS = 4
_MEANS = 0
_LOG_STDS = COMPONENTS
_LOGITS = 2 * COMPONENTS

_LOG_PRECISION_BOUND = 4.0
_LEAST_DENSITY = 1e-8
_LEAST_TAIL = 1e-6


def gaussian_mean_and_std(outputs: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Convert from natural parameters."""
    variance = np.exp(-outputs[_LOG_PRECISION])
    return outputs[_PRECISION_TIMES_MEAN] * variance, np.sqrt(variance)


@kernel
def gaussian_loss(y: FloatArray, outputs: FloatArray, slopes: FloatArray) -> float:
    """The :data:`Likelihood` of one Gaussian."""
    share = 1 / y.size
    total = 0.0
    for i in range(y.size):
        precision = exp(outputs[_LOG_PRECISION, i])
        mean = outputs[_PRECISION_TIMES_MEAN, i] / precision
        error = y[i] - mean
        total += precision * error * error - outputs[_LOG_PRECISION, i]
        slopes[_PRECISION_TIMES_MEAN, i] = -share * error
        slopes[_LOG_PRECISION, i] = share * (precision * error * (y[i] + mean) - 1) / 2
    return (share * total + math.log(2 * math.pi)) / 2


@kernel
def _bounded(outputs: FloatArray) -> FloatArray:
    """HOST's second output is the logarithm of half the precision, and is clipped."""
    natural = outputs.copy()
    for i in range(outputs.shape[1]):
        clipped = min(max(outputs[_LOG_PRECISION, i], -_LOG_PRECISION_BOUND), _LOG_PRECISION_BOUND)
        natural[_LOG_PRECISION, i] = clipped + math.log(2)
    return natural


@kernel
def bounded_gaussian_loss(y: FloatArray, outputs: FloatArray, slopes: FloatArray) -> float:
    """The :data:`Likelihood` of HOST's Gaussian."""
    loss = gaussian_loss(y, _bounded(outputs), slopes)
    for i in range(y.size):
        if abs(outputs[_LOG_PRECISION, i]) > _LOG_PRECISION_BOUND:
            slopes[_LOG_PRECISION, i] = 0.0
    return loss


def bounded_gaussian_scores(y: FloatArray, outputs: FloatArray) -> FloatArray:
    """Return the standardised residuals under HOST's Gaussian."""
    mean, std = gaussian_mean_and_std(_bounded(outputs))
    return (y - mean) / std


@kernel
def mixture_loss(y: FloatArray, outputs: FloatArray, slopes: FloatArray) -> float:
    """The :data:`Likelihood` of a mixture. A density below the floor counts as the floor, and has no slope."""
    n = y.size
    shares = _softmax(outputs[_LOGITS:])
    inverse_stds = np.empty((COMPONENTS, n))
    joint = np.empty((COMPONENTS, n))  # a component's share times its density
    density = np.zeros(n)
    for k in range(COMPONENTS):
        for i in range(n):
            inverse_stds[k, i] = exp(-outputs[_LOG_STDS + k, i])
        for i in range(n):
            z = (y[i] - outputs[_MEANS + k, i]) * inverse_stds[k, i]
            joint[k, i] = shares[k, i] * inverse_stds[k, i] * exp(-z * z / 2) / math.sqrt(2 * math.pi)
        for i in range(n):
            density[i] += joint[k, i]

    total = 0.0
    by_density = np.empty(n)
    for i in range(n):
        is_floored = density[i] < _LEAST_DENSITY
        total -= log(_LEAST_DENSITY if is_floored else density[i])
        by_density[i] = 0.0 if is_floored else -1 / (n * density[i])

    for k in range(COMPONENTS):  # with one array written in each, the loops vectorise
        for i in range(n):
            error = y[i] - outputs[_MEANS + k, i]
            slopes[_MEANS + k, i] = by_density[i] * joint[k, i] * error * inverse_stds[k, i] ** 2
        for i in range(n):
            z = (y[i] - outputs[_MEANS + k, i]) * inverse_stds[k, i]
            slopes[_LOG_STDS + k, i] = by_density[i] * joint[k, i] * (z * z - 1)
        for i in range(n):
            slopes[_LOGITS + k, i] = by_density[i] * (joint[k, i] - shares[k, i] * density[i])
    return total / n


@kernel
def _softmax(logits: FloatArray) -> FloatArray:
    components, n = logits.shape
    largest = logits[0].copy()
    for k in range(1, components):
        for i in range(n):
            largest[i] = max(largest[i], logits[k, i])
    shares = np.empty((components, n))
    total = np.zeros(n)
    for k in range(components):
        for i in range(n):
            shares[k, i] = exp(logits[k, i] - largest[i])
            total[i] += shares[k, i]
    for k in range(components):
        for i in range(n):
            shares[k, i] /= total[i]
    return shares


def mixture_scores(y: FloatArray, outputs: FloatArray) -> FloatArray:
    """Return the standard normal quantile of the mixture's distribution function at ``y``."""
    means, log_stds, logits = np.split(outputs, [_LOG_STDS, _LOGITS])
    probability = (softmax(logits, axis=0) * ndtr((y - means) * np.exp(-log_stds))).sum(axis=0)
    return ndtri(probability.clip(_LEAST_TAIL, 1 - _LEAST_TAIL))
