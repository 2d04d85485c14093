"""The flexible model's noise: a log-density made of cubic pieces."""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.compiled import kernel
from skewd.numerics.noise import BY_Z, BY_Z_Z, LOG_DENSITY


@dataclass(frozen=True, eq=False)
class PiecewiseCubic:
    """A fixed noise density. Its first piece, which reaches to minus infinity, and its last are parabolas."""

    origins: FloatArray  # that the pieces are expanded about; from the second piece on, where each starts
    coefficients: FloatArray  # [power, piece]

    n_shapes = 0

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        _write_terms(self.origins, self.coefficients, z, terms)

    def derivatives(self, z: FloatArray) -> FloatArray:
        """Return the polynomials' value, and their first and second derivative, each in the shape of z."""
        terms = np.empty((BY_Z_Z + 1, np.size(z)))
        _write_terms(self.origins, self.coefficients, np.ravel(z), terms)
        return terms.reshape(-1, *np.shape(z))


@kernel
def _write_terms(origins: FloatArray, coefficients: FloatArray, z: FloatArray, terms: FloatArray) -> None:
    for i in range(z.size):
        piece = 0
        for k in range(1, origins.size):  # counting vectorises, which a binary search does not
            piece += z[i] >= origins[k]
        t = z[i] - origins[piece]
        linear = coefficients[1, piece]
        quadratic = coefficients[2, piece]
        cubic = coefficients[3, piece]
        terms[LOG_DENSITY, i] = coefficients[0, piece] + t * (linear + t * (quadratic + t * cubic))
        terms[BY_Z, i] = linear + t * (2 * quadratic + 3 * t * cubic)
        terms[BY_Z_Z, i] = 2 * quadratic + 6 * t * cubic
