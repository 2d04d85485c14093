"""The log-likelihood of a location-scale model and its derivatives, for any noise.

A row has the location f = N psi, the log squared scale eta = Z rho and the noise z = (y - f) exp(-eta / 2). With
h the log-density of the noise, it contributes ``h(z) - eta / 2``. The chain rule needs only

    dz/df = -exp(-eta / 2)        dz/deta = -z / 2

and that a further derivative by eta multiplies each of these by -1/2.
"""

from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.compiled import kernel
from skewd.numerics.design import LOCATION, SCALE, SHAPE, Design
from skewd.numerics.noise import (
    BY_SHAPE,
    BY_SHAPE_SHAPE,
    BY_SHAPE_TAIL,
    BY_TAIL,
    BY_TAIL_TAIL,
    BY_Z,
    BY_Z_SHAPE,
    BY_Z_TAIL,
    BY_Z_Z,
    LOG_DENSITY,
    N_TERMS,
    Noise,
)
from skewd.numerics.simd import exp


class Residuals(NamedTuple):
    """Each row's noise, and the scale that it was divided by."""

    z: FloatArray
    eta: FloatArray
    inverse_scale: FloatArray


class Point(NamedTuple):
    """Parameters with their unpenalised derivatives, so that the first step under a new penalty is free."""

    theta: FloatArray
    loglik: float  # of the kept rows, as are the derivatives
    gradient: FloatArray
    hessian: FloatArray
    held_out: float  # the log-likelihood of the other rows


class Likelihood:
    """The log-likelihood of an effect ``y``, as a function of theta. It serves one thread at a time."""

    def __init__(self, design: Design, y: FloatArray, noise: Noise) -> None:
        self._design = design
        self._y = y
        self._noise = noise
        self._all_rows = np.ones(y.size)
        # What each evaluation writes for every row:
        self._z = np.empty(y.size)
        self._inverse_scale = np.empty(y.size)
        self._terms = np.empty((N_TERMS, y.size))  # of the noise
        self._slope = np.empty((2, y.size))  # the derivatives by f and by eta
        # The derivatives of those two by f, eta and any shape.
        self._curvature = np.empty((3 if noise.n_shapes else 2, 2, y.size))

    def at(self, theta: FloatArray, weights: FloatArray | None = None) -> Point:
        """Evaluate the likelihood of all rows, or of those whose weight is 1 and not 0."""
        weights = self._all_rows if weights is None else weights
        predictors = self._write_terms(theta)
        loglik, held_out, by_shape, by_shape_shape = _chain_rule(
            predictors, self._z, self._inverse_scale, self._terms, weights, self._slope, self._curvature
        )
        gradient, hessian = self._design.sums(self._slope, self._curvature, theta.size)
        if self._noise.n_shapes:
            gradient[-1] = by_shape
            hessian[-1, -1] = by_shape_shape
        if self._noise.n_shapes > 1:
            self._add_tail(weights, gradient, hessian)
        return Point(theta, loglik, gradient, hessian, held_out)

    def by_row(self, theta: FloatArray) -> FloatArray:
        """Return each row's log-density."""
        predictors = self._write_terms(theta)
        return self._terms[LOG_DENSITY] - predictors[SCALE] / 2

    def _add_tail(self, weights: FloatArray, gradient: FloatArray, hessian: FloatArray) -> None:
        """Fill in the derivatives by the last entry of theta but one."""
        tail = gradient.size - 2
        gradient[tail], by_tail_tail, by_shape_tail = _tail_chain_rule(
            self._z, self._inverse_scale, self._terms, weights, self._slope
        )
        hessian[tail, :tail] = self._design.project(self._slope)
        hessian[tail, tail] = by_tail_tail
        hessian[tail, -1] = by_shape_tail
        hessian[:, tail] = hessian[tail]

    def _write_terms(self, theta: FloatArray) -> FloatArray:
        predictors = self._design.predict(theta)
        write_noise(self._y, predictors, self._z, self._inverse_scale)
        self._noise.write_terms(self._z, theta, self._terms)
        return predictors


def residuals(design: Design, y: FloatArray, theta: FloatArray) -> Residuals:
    predictors = design.predict(theta)
    rows = Residuals(np.empty(y.size), predictors[SCALE], np.empty(y.size))
    write_noise(y, predictors, rows.z, rows.inverse_scale)
    return rows


@kernel
def write_noise(y: FloatArray, predictors: FloatArray, z: FloatArray, inverse_scale: FloatArray) -> None:
    for i in range(y.size):
        inverse_scale[i] = exp(-predictors[SCALE, i] / 2)
        z[i] = (y[i] - predictors[LOCATION, i]) * inverse_scale[i]


@kernel
def _chain_rule(
    predictors: FloatArray,
    z: FloatArray,
    inverse_scale: FloatArray,
    terms: FloatArray,
    weights: FloatArray,
    slope: FloatArray,
    curvature: FloatArray,
) -> tuple[float, float, float, float]:
    """Write each row's weighted derivatives.

    Return the log-likelihood of the kept and of the held-out rows, and the former's two derivatives by the shape.
    """
    has_shape = len(curvature) > SHAPE
    kept = held_out = by_shape = by_shape_shape = 0.0
    for i in range(z.size):
        weight = weights[i]
        loglik = terms[LOG_DENSITY, i] - predictors[SCALE, i] / 2
        kept += weight * loglik
        held_out += (1 - weight) * loglik

        z_by_f = -inverse_scale[i]
        z_by_eta = -z[i] / 2
        by_z = weight * terms[BY_Z, i]
        by_z_z = weight * terms[BY_Z_Z, i]
        slope[LOCATION, i] = by_z * z_by_f
        slope[SCALE, i] = by_z * z_by_eta - weight / 2
        curvature[LOCATION, LOCATION, i] = by_z_z * z_by_f * z_by_f
        curvature[LOCATION, SCALE, i] = (by_z_z * z_by_eta - by_z / 2) * z_by_f
        curvature[SCALE, SCALE, i] = (by_z_z * z_by_eta - by_z / 2) * z_by_eta

        if has_shape:
            by_z_shape = weight * terms[BY_Z_SHAPE, i]
            curvature[SHAPE, LOCATION, i] = by_z_shape * z_by_f
            curvature[SHAPE, SCALE, i] = by_z_shape * z_by_eta
            by_shape += weight * terms[BY_SHAPE, i]
            by_shape_shape += weight * terms[BY_SHAPE_SHAPE, i]
    return kept, held_out, by_shape, by_shape_shape


@kernel
def _tail_chain_rule(
    z: FloatArray, inverse_scale: FloatArray, terms: FloatArray, weights: FloatArray, slope: FloatArray
) -> tuple[float, float, float]:
    """Write how the tail changes each row's slopes. Return the derivatives by tail, tail tail and shape tail."""
    by_tail = by_tail_tail = by_shape_tail = 0.0
    for i in range(z.size):
        by_z_tail = weights[i] * terms[BY_Z_TAIL, i]
        slope[LOCATION, i] = -by_z_tail * inverse_scale[i]
        slope[SCALE, i] = -by_z_tail * z[i] / 2
        by_tail += weights[i] * terms[BY_TAIL, i]
        by_tail_tail += weights[i] * terms[BY_TAIL_TAIL, i]
        by_shape_tail += weights[i] * terms[BY_SHAPE_TAIL, i]
    return by_tail, by_tail_tail, by_shape_tail
