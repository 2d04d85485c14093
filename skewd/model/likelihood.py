"""The skew-normal log-likelihood and its derivatives.

With location f = N psi, log squared scale eta = Z rho and z = (y - f) exp(-eta / 2), a row contributes
``log(2 / π) / 2 - eta / 2 - z² / 2 + log Φ(lambda z)``.
"""

import math

import numpy as np

from skewd.arrays import FloatArray
from skewd.compiled import kernel
from skewd.model.accumulate import gram, linear_predictors, project
from skewd.model.normal_cdf import log_cdf
from skewd.model.simd import exp
from skewd.model.splines import Design

_CONSTANT = 0.5 * math.log(2 / math.pi)


@kernel
def standard_noise(
    design: Design, y: FloatArray, theta: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return each row's z, eta and inverse scale."""
    z, eta = linear_predictors(design, theta)
    inverse_scale = np.empty(y.size)
    for i in range(y.size):
        inverse_scale[i] = exp(-0.5 * eta[i])
    for i in range(y.size):
        z[i] = (y[i] - z[i]) * inverse_scale[i]
    return z, eta, inverse_scale


@kernel
def row_logliks(design: Design, y: FloatArray, theta: FloatArray) -> FloatArray:
    """Return each row's log-density."""
    z, out, _ = standard_noise(design, y, theta)
    shape = theta[-1]
    for i in range(y.size):
        out[i] = _CONSTANT - 0.5 * (out[i] + z[i] * z[i]) + log_cdf(shape * z[i])[0]
    return out


@kernel
def derivatives(
    design: Design,
    y: FloatArray,
    weights: FloatArray,
    theta: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
) -> tuple[float, float]:
    """Write the gradient and Hessian of the weighted log-likelihood.

    Weights are 1, or 0 for a held-out row. Return the log-likelihoods of the kept and of the held-out rows.
    """
    noise, eta, inverse_scale = standard_noise(design, y, theta)
    shape = theta[-1]
    terms = np.empty((7, y.size))
    kept = held_out = by_shape = by_shape_twice = 0.0
    for i in range(y.size):
        z, precision = noise[i], inverse_scale[i]
        log_phi, ratio, bend = log_cdf(shape * z)
        value, w = _CONSTANT - 0.5 * (eta[i] + z * z) + log_phi, weights[i]
        held_out += (1 - w) * value
        kept += w * value
        by_z, by_z_twice = w * (shape * ratio - z), w * (shape * shape * bend - 1)
        by_z_and_shape = w * (ratio + shape * z * bend)
        terms[0, i] = -precision * by_z
        terms[1, i] = -0.5 * (w + z * by_z)
        terms[2, i] = precision * precision * by_z_twice
        terms[3, i] = 0.5 * precision * (by_z + z * by_z_twice)
        terms[4, i] = 0.25 * z * (by_z + z * by_z_twice)
        terms[5, i] = -precision * by_z_and_shape
        terms[6, i] = -0.5 * z * by_z_and_shape
        by_shape += w * z * ratio
        by_shape_twice += w * z * z * bend
    project(design, terms[0:2], gradient)
    gram(design, terms[2:5], hessian)
    project(design, terms[5:7], hessian[-1])
    for j in range(theta.size):
        hessian[j, -1] = hessian[-1, j]
    gradient[-1], hessian[-1, -1] = by_shape, by_shape_twice
    return kept, held_out
