"""The flexible model's noise: a log-density made of cubic pieces."""

from dataclasses import dataclass

from skewd.arrays import FloatArray
from skewd.numerics.noise import BY_Z, BY_Z_Z, LOG_DENSITY


@dataclass(frozen=True, eq=False)
class PiecewiseCubic:
    """A fixed noise density. Its first piece, which reaches to minus infinity, and its last are parabolas."""

    origins: FloatArray  # that the pieces are expanded about; from the second piece on, where each starts
    coefficients: FloatArray  # [power, piece]

    has_shape = False

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        terms[LOG_DENSITY], terms[BY_Z], terms[BY_Z_Z] = self.derivatives(z)

    def derivatives(self, z: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the log-density, and its first and second derivative."""
        piece = self.origins[1:].searchsorted(z, side="right") if self.origins.size > 1 else 0
        t = z - self.origins.take(piece)
        constant, linear, quadratic, cubic = self.coefficients.take(piece, axis=1)
        # Horner's scheme, repeated for the derivatives.
        top = cubic * t
        second = quadratic + top
        first = linear + t * second
        second_again = second + top
        return constant + t * first, first + t * second_again, 2 * (second_again + top)
