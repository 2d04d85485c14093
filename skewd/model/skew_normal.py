"""The paper's noise: the skew-normal with shape lambda, whose density is ``2 φ(z) Φ(lambda z)``."""

import math

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.model.normal_cdf import log_cdf
from skewd.numerics.compiled import kernel
from skewd.numerics.design import SCALE, add_predictors
from skewd.numerics.likelihood import write_noise
from skewd.numerics.noise import BY_SHAPE, BY_SHAPE_SHAPE, BY_Z, BY_Z_SHAPE, BY_Z_Z, LOG_DENSITY

SHAPE_BOUND = 25.0
_LOG_CONSTANT = 0.5 * math.log(2 / math.pi)


class SkewNormal:
    """The noise whose shape, lambda, is the last entry of theta."""

    n_shapes = 1
    is_skewed = True
    symmetric_start = (0.0,)
    ranges = ((-SHAPE_BOUND, SHAPE_BOUND),)

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        _write_terms(z, theta[-1], terms)


def skew_normal_mean(shape: float) -> float:
    """The mean of the noise. Its variance is one less the square of this."""
    return math.sqrt(2 / math.pi) * shape / math.hypot(1, shape)


@kernel
def _write_terms(noise: FloatArray, shape: float, terms: FloatArray) -> None:
    for i in range(noise.size):
        z = noise[i]
        value, first, second = log_cdf(shape * z)
        terms[LOG_DENSITY, i] = _LOG_CONSTANT - z * z / 2 + value
        terms[BY_Z, i] = -z + shape * first
        terms[BY_Z_Z, i] = -1 + shape * shape * second
        terms[BY_SHAPE, i] = z * first
        terms[BY_Z_SHAPE, i] = first + shape * z * second
        terms[BY_SHAPE_SHAPE, i] = z * z * second


@kernel
def population_logliks(
    design: tuple[FloatArray, np.ndarray, IntArray, IntArray],
    y: FloatArray,
    weights: FloatArray,
    population: FloatArray,
) -> FloatArray:
    """Return the weighted log-likelihood of every theta of a generation, with no time spent on derivatives."""
    totals = np.empty(len(population))
    z = np.empty(y.size)
    inverse_scale = np.empty(y.size)
    for candidate, theta in enumerate(population):
        predictors = np.zeros((2, y.size))
        add_predictors(*design, theta, predictors)
        write_noise(y, predictors, z, inverse_scale)
        total = 0.0
        for i in range(y.size):
            log_density = _LOG_CONSTANT - z[i] * z[i] / 2 + log_cdf(theta[-1] * z[i])[0]
            total += weights[i] * (log_density - predictors[SCALE, i] / 2)
        totals[candidate] = total
    return totals
