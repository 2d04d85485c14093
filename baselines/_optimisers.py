"""Pieces of PyTorch's training recipes, with its default constants."""

import math

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.compiled import kernel


@kernel
def adam_step(weights: FloatArray, gradient: FloatArray, moments: FloatArray, rate: float, step: int) -> None:
    """Update ``weights`` and the two rows of ``moments`` in place. Steps count from 1."""
    size = rate / (1 - 0.9**step)
    correction = 1 / (1 - 0.999**step)
    mean, square = moments[0], moments[1]
    for i in range(weights.size):
        mean[i] = 0.9 * mean[i] + 0.1 * gradient[i]
        square[i] = 0.999 * square[i] + 0.001 * gradient[i] ** 2
        weights[i] -= size * mean[i] / (math.sqrt(square[i] * correction) + 1e-8)


class PlateauSchedule:
    """A learning rate that falls tenfold whenever the loss stalls, like ``ReduceLROnPlateau``."""

    def __init__(self, rate: float, patience: int) -> None:
        self.rate = rate
        self._patience, self._best, self._stalled = patience, math.inf, 0

    def record(self, loss: float) -> None:
        """Take note of one epoch's loss."""
        if loss < self._best * (1 - 1e-4):
            self._best, self._stalled = loss, 0
        else:
            self._stalled += 1
        if self._stalled > self._patience:
            self._stalled = 0
            if 0.9 * self.rate > 1e-8:
                self.rate /= 10


class TorchStream:
    """The single-precision uniform numbers that PyTorch draws on a CPU after ``manual_seed``."""

    def __init__(self, seed: int) -> None:
        self._twister = np.random.RandomState(seed)

    def uniform(self, bound: float, count: int) -> FloatArray:
        """Draw from (-bound, bound)."""
        fractions = (self._twister.randint(2**32, size=count, dtype=np.uint32) % 2**24) / 2**24
        return ((2 * fractions - 1) * np.float32(bound)).astype(np.float32).astype(np.float64)

    def linear_layer(self, inputs: int, outputs: int) -> FloatArray:
        """Draw the default start of ``nn.Linear``: the weights, one output after another, then the biases."""
        return self.uniform(inputs**-0.5, (inputs + 1) * outputs)
