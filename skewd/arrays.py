"""Array types, and the standardisation that every method starts from."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
#: A graph as a square 0/1 matrix: ``[i, j] == 1`` means i -> j. An undirected edge sets both entries.
Adjacency = NDArray[np.int8]


class Units(NamedTuple):
    """Each column's mean and standard deviation (divisor n)."""

    centre: FloatArray
    spread: FloatArray

    @classmethod
    def of(cls, values: FloatArray) -> "Units":
        """Measure them, free of overflow at any magnitude."""
        # Scaling by a power of two is exact, so a huge offset loses no digits.
        exponent = np.frexp(np.abs(values).max(axis=0))[1]
        scaled = np.ldexp(values, -exponent)
        shifted = scaled - scaled[0]
        return cls(
            np.ldexp(scaled[0] + shifted.mean(axis=0), exponent), np.ldexp(shifted.std(axis=0), exponent)
        )

    def standardise(self, values: FloatArray) -> FloatArray:
        """Return ``(values - centre) / spread`` without overflow; a spread of zero is ignored."""
        return (values / 2 - self.centre / 2) / np.where(self.spread > 0, self.spread / 2, 1.0)


def standardise(values: FloatArray) -> FloatArray:
    """Give each column mean 0 and variance 1 (divisor n). A constant column becomes zeros."""
    return Units.of(values).standardise(values)


def ranks(values: FloatArray) -> FloatArray:
    """Return each value's share of the sample below it, with ties counted half."""
    _, level, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - counts / 2)[level] / values.size
