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
    for i in range(y.size):  # table look-ups first, so that the loops below vectorise
        terms[0, i], terms[5, i], terms[2, i] = log_cdf(shape * noise[i])
    kept = held_out = by_shape = by_shape_twice = 0.0
    for i in range(y.size):
        z, w = noise[i], weights[i]
        value = _CONSTANT - 0.5 * (eta[i] + z * z) + terms[0, i]
        kept += w * value
        held_out += (1 - w) * value
        by_shape += w * z * terms[5, i]
        by_shape_twice += w * z * z * terms[2, i]
    for i in range(y.size):
        z, w, ratio, bend = noise[i], weights[i], terms[5, i], terms[2, i]
        terms[0, i] = w * (shape * ratio - z)
        terms[2, i] = w * (shape * shape * bend - 1)
        terms[5, i] = w * (ratio + shape * z * bend)
    for i in range(y.size):
        terms[6, i] = -0.5 * noise[i] * terms[5, i]
        terms[5, i] *= -inverse_scale[i]
    chain_rule(noise, inverse_scale, weights, terms)
    project(design, terms[0:2], gradient)
    gram(design, terms[2:5], hessian)
    project(design, terms[5:7], hessian[-1])
    for j in range(theta.size):
        hessian[j, -1] = hessian[-1, j]
    gradient[-1], hessian[-1, -1] = by_shape, by_shape_twice
    return kept, held_out


@kernel
def chain_rule(noise: FloatArray, inverse_scale: FloatArray, weights: FloatArray, terms: FloatArray) -> None:
    """Turn the noise log-density's weighted slope ``terms[0]`` and curvature ``terms[2]`` into a row's derivatives.

    ``terms[:5]`` become those by f; by eta; by f twice; by f and eta; and by eta twice.
    """
    for i in range(noise.size):
        terms[1, i] = -0.5 * (weights[i] + noise[i] * terms[0, i])
    for i in range(noise.size):
        mixed = terms[0, i] + noise[i] * terms[2, i]
        terms[3, i] = 0.5 * inverse_scale[i] * mixed
        terms[4, i] = 0.25 * noise[i] * mixed
    for i in range(noise.size):
        terms[0, i] *= -inverse_scale[i]
        terms[2, i] *= inverse_scale[i] ** 2
