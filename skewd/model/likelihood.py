"""The skew-normal log-likelihood and its derivatives.

With location f = N psi, log squared scale eta = Z rho and z = (y - f) exp(-eta / 2), a row contributes
``log(2 / π) / 2 - eta / 2 - z² / 2 + log Φ(lambda z)``.
"""

import math
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.accumulate import gram, linear_predictors, project
from skewd.model.normal_cdf import log_cdf
from skewd.model.splines import Design
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import exp

_CONSTANT = 0.5 * math.log(2 / math.pi)
SKEW_NORMAL = np.empty((5, 0))


class Rows(NamedTuple):
    """The data of a likelihood.

    ``noise`` replaces the skew-normal by a piecewise cubic log-density. Each of its columns has the point that
    a piece is expanded about, which from the second piece on is where it starts, and its four coefficients.
    """

    design: Design
    y: FloatArray
    weights: FloatArray  # 1, or 0 for a held-out row
    noise: FloatArray = SKEW_NORMAL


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
    rows: Rows, theta: FloatArray, gradient: FloatArray, hessian: FloatArray
) -> tuple[float, float]:
    """Write the gradient and Hessian over the kept rows. Return their log-likelihood, and the held-out rows'."""
    design, y, weights, table = rows
    noise, eta, inverse_scale = standard_noise(design, y, theta)
    terms = np.empty((7, y.size))
    if table.size:
        by_shape, by_shape_twice = _tabulated_terms(noise, table, weights, terms)
    else:
        by_shape, by_shape_twice = _skew_normal_terms(noise, theta[-1], weights, terms)
    kept = held_out = 0.0
    for i in range(y.size):
        value = terms[1, i] - 0.5 * eta[i]
        kept += weights[i] * value
        held_out += (1 - weights[i]) * value
    _chain_rule(noise, inverse_scale, weights, terms)
    project(design, terms[0:2], gradient)
    gram(design, terms[2:5], hessian)
    project(design, terms[5:7], hessian[-1])
    for j in range(theta.size):
        hessian[j, -1] = hessian[-1, j]
    gradient[-1], hessian[-1, -1] = by_shape, by_shape_twice
    return kept, held_out


@kernel
def _skew_normal_terms(
    noise: FloatArray, shape: float, weights: FloatArray, terms: FloatArray
) -> tuple[float, float]:
    """Write the noise's log-density to ``terms[1]``, and its weighted derivatives by z, by z twice, and by z
    and the shape to ``terms[0]``, ``[2]`` and ``[5]``. Return the summed derivatives by the shape."""
    for i in range(noise.size):  # table look-ups first, so that the loops below vectorise
        terms[1, i], terms[5, i], terms[2, i] = log_cdf(shape * noise[i])
    by_shape = by_shape_twice = 0.0
    for i in range(noise.size):
        z = noise[i]
        terms[1, i] += _CONSTANT - 0.5 * z * z
        by_shape += weights[i] * z * terms[5, i]
        by_shape_twice += weights[i] * z * z * terms[2, i]
    for i in range(noise.size):
        z, w, ratio, bend = noise[i], weights[i], terms[5, i], terms[2, i]
        terms[0, i] = w * (shape * ratio - z)
        terms[2, i] = w * (shape * shape * bend - 1)
        terms[5, i] = w * (ratio + shape * z * bend)
    return by_shape, by_shape_twice


@kernel
def _tabulated_terms(
    noise: FloatArray, table: FloatArray, weights: FloatArray, terms: FloatArray
) -> tuple[float, float]:
    """The same for a piecewise cubic log-density, which has no shape."""
    for i in range(noise.size):
        piece = 0
        for k in range(1, table.shape[1]):
            piece += noise[i] >= table[0, k]
        t = noise[i] - table[0, piece]
        c0, c1, c2, c3 = table[1, piece], table[2, piece], table[3, piece], table[4, piece]
        terms[1, i] = c0 + t * (c1 + t * (c2 + t * c3))
        terms[0, i] = weights[i] * (c1 + t * (2 * c2 + 3 * t * c3))
        terms[2, i] = weights[i] * (2 * c2 + 6 * t * c3)
        terms[5, i] = 0.0
    return 0.0, 0.0


@kernel
def _chain_rule(noise: FloatArray, inverse_scale: FloatArray, weights: FloatArray, terms: FloatArray) -> None:
    """Turn derivatives by z into those by f; eta; f twice; f and eta; eta twice; f and shape; eta and shape."""
    for i in range(noise.size):
        terms[6, i] = -0.5 * noise[i] * terms[5, i]
        terms[5, i] *= -inverse_scale[i]
    for i in range(noise.size):
        terms[1, i] = -0.5 * (weights[i] + noise[i] * terms[0, i])
    for i in range(noise.size):
        mixed = terms[0, i] + noise[i] * terms[2, i]
        terms[3, i] = 0.5 * inverse_scale[i] * mixed
        terms[4, i] = 0.25 * noise[i] * mixed
    for i in range(noise.size):
        terms[0, i] *= -inverse_scale[i]
        terms[2, i] *= inverse_scale[i] ** 2
