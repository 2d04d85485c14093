"""What the likelihood needs to know about the noise N of the model ``y = f(X) + g(X) N``."""

from typing import Protocol

from skewd.arrays import FloatArray

#: The rows of a noise's terms: its log-density, and the derivatives of that by z and by its shape.
LOG_DENSITY, BY_Z, BY_Z_Z, BY_SHAPE, BY_Z_SHAPE, BY_SHAPE_SHAPE = range(6)
N_TERMS = 6


class Noise(Protocol):
    """The paper's skew-normal, or one of the flexible model's densities."""

    @property
    def has_shape(self) -> bool:
        """Whether theta ends with a shape parameter. If not, the terms that involve it are not read."""

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        """Write the terms at each z to an array of shape (N_TERMS, n)."""
