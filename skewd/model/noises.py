"""The noises that the paper's model can have: its own skew-normal, and three to compare that with."""

import math
from typing import Protocol

from skewd.arrays import FloatArray
from skewd.model.skew_normal import SkewNormal
from skewd.model.student import SkewT, StudentT
from skewd.numerics.noise import BY_Z, BY_Z_Z, LOG_DENSITY, Noise


class NoiseFamily(Noise, Protocol):
    """A noise, with what a solver needs to know about its shape parameters."""

    @property
    def is_skewed(self) -> bool:
        """Whether the last of them is the paper's lambda."""

    @property
    def symmetric_start(self) -> tuple[float, ...]:
        """Their values in the first fit."""

    @property
    def ranges(self) -> tuple[tuple[float, float], ...]:
        """The lowest and the highest value of each."""


class Gaussian:
    n_shapes = 0
    is_skewed = False
    symmetric_start = ()
    ranges = ()

    def write_terms(self, z: FloatArray, theta: FloatArray, terms: FloatArray) -> None:
        terms[LOG_DENSITY] = -(z * z + math.log(2 * math.pi)) / 2
        terms[BY_Z] = -z
        terms[BY_Z_Z] = -1.0


PAPER_NOISE = "skew_normal"
NOISES: dict[str, NoiseFamily] = {
    PAPER_NOISE: SkewNormal(),
    "gaussian": Gaussian(),
    "student_t": StudentT(),
    "skew_t": SkewT(),
}
