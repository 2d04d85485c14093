"""R's default random stream, which the authors' skew-noise pairs were drawn from."""

import math

import numpy as np
from scipy.special import ndtri

from skewd.arrays import FloatArray

_LN2 = math.log(2)
_SERIES = np.cumsum([_LN2**j / math.factorial(j) for j in range(1, 18)])


class RStream:
    """The draws of ``runif``, ``rnorm`` and ``rexp`` after ``set.seed(seed)``."""

    def __init__(self, seed: int) -> None:
        words = []
        for _ in range(51 + 624):
            seed = (69069 * seed + 1) % 2**32
            words.append(seed)
        self._bits = np.random.MT19937()
        self._bits.state = {
            "bit_generator": "MT19937",
            "state": {"key": np.array(words[51:], dtype=np.uint32), "pos": 624},
        }

    def uniforms(self, n: int) -> FloatArray:
        return np.maximum(self._bits.random_raw(n), 0.5) * 2.3283064365386963e-10

    def uniform(self, low: float = 0.0, high: float = 1.0) -> float:
        return low + (high - low) * float(self.uniforms(1)[0])

    def normals(self, n: int) -> FloatArray:
        coarse, fine = self.uniforms(2 * n).reshape(n, 2).T
        return ndtri((np.floor(2**27 * coarse) + fine) / 2**27)

    def exponential(self) -> float:
        """Algorithm SA of Ahrens and Dieter (1972)."""
        doublings, excess = 0, 2 * self.uniform()
        while excess <= 1:
            doublings, excess = doublings + 1, 2 * excess
        excess -= 1
        if excess <= _SERIES[0]:
            return doublings * _LN2 + excess
        return (doublings + float(self.uniforms(int(np.searchsorted(_SERIES, excess)) + 1).min())) * _LN2
