"""What the likelihood needs to know about the noise N of the model ``y = f(X) + g(X) N``."""

from typing import Protocol

from skewd.arrays import FloatArray

#: The rows of a noise's terms: its log-density, and the derivatives of that by z and by its shape.
LOG_DENSITY, BY_Z, BY_Z_Z, BY_SHAPE, BY_Z_SHAPE, BY_SHAPE_SHAPE = range(6)
#: The further rows of a noise with a second shape parameter, its tail.
BY_TAIL, BY_Z_TAIL, BY_SHAPE_TAIL, BY_TAIL_TAIL = range(6, 10)
N_TERMS = 10


class Noise(Protocol):
    """One of the noises of the paper's model, or one of the flexible model's densities."""

    @property
    def n_shapes(self) -> int:
        """Theta ends with nothing of the noise's, with its shape, or with its tail and then its shape."""

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        """Write the terms at each z to an array of shape (N_TERMS, n): those of the parameters that it has."""
