"""Pieces of PyTorch's training recipes, with its default constants."""

import math

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.compiled import inlined, kernel

# Adam's averages of the gradient and of its square: how much of each is kept, and how much is new.
_MEAN_DECAY = 0.9
_MEAN_UPDATE = 0.1
_SQUARE_DECAY = 0.999
_SQUARE_UPDATE = 0.001
EPSILON = 1e-8  # keeps a step finite where the gradient vanishes

_LEAST_RELATIVE_GAIN = 1e-4
_RATE_DIVISOR = 10
_LEAST_RATE_CHANGE = 1e-8

_SINGLE_PRECISION_STEPS = 2**24
_DOUBLE_PRECISION_STEPS = 2**53


@inlined
def _average(gradient: float, mean: float, square: float) -> tuple[float, float]:
    return _MEAN_DECAY * mean + _MEAN_UPDATE * gradient, _SQUARE_DECAY * square + _SQUARE_UPDATE * gradient**2


@kernel
def adam_step(weights: FloatArray, gradient: FloatArray, moments: FloatArray, rate: float, step: int) -> None:
    """Update ``weights`` and ``moments``, whose rows are the two averages, in place. Steps count from 1."""
    size = rate / (1 - _MEAN_DECAY**step)
    correction = 1 / (1 - _SQUARE_DECAY**step)
    mean = moments[0]
    square = moments[1]
    for i in range(weights.size):
        mean[i], square[i] = _average(gradient[i], mean[i], square[i])
        weights[i] -= size * mean[i] / (math.sqrt(square[i] * correction) + EPSILON)


@kernel
def amsgrad_step(
    weights: FloatArray,
    gradient: FloatArray,
    moments: FloatArray,
    largest: FloatArray,
    rate: float,
    step: int,
) -> None:
    """Like :func:`adam_step`, but divide by the ``largest`` mean square so far, which is updated too."""
    size = rate / (1 - _MEAN_DECAY**step)
    correction = 1 / (1 - _SQUARE_DECAY**step)
    mean = moments[0]
    square = moments[1]
    for i in range(weights.size):
        mean[i], square[i] = _average(gradient[i], mean[i], square[i])
        largest[i] = max(largest[i], square[i])
        weights[i] -= size * mean[i] / (math.sqrt(largest[i] * correction) + EPSILON)


class PlateauSchedule:
    """A learning rate that falls tenfold whenever the loss stalls, like ``ReduceLROnPlateau``."""

    def __init__(self, rate: float, patience: int) -> None:
        self.rate = rate
        self._patience = patience
        self._best = math.inf
        self._stalled = 0

    def record(self, loss: float) -> None:
        """Take note of one epoch's loss."""
        if loss < self._best * (1 - _LEAST_RELATIVE_GAIN):
            self._best = loss
            self._stalled = 0
        else:
            self._stalled += 1
        if self._stalled > self._patience:
            self._stalled = 0
            lower = self.rate / _RATE_DIVISOR
            if self.rate - lower > _LEAST_RATE_CHANGE:
                self.rate = lower


class TorchStream:
    """The single-precision random numbers that PyTorch draws on a CPU after ``manual_seed``."""

    def __init__(self, seed: int) -> None:
        self._twister = np.random.RandomState(seed)
        self._spare_normals: list[float] = []

    def normal(self) -> float:
        """Draw as ``randn(1)`` does: by Box and Muller's method, which yields two at a time."""
        if not self._spare_normals:
            angle = 2 * math.pi * self._double()
            radius = math.sqrt(-2 * math.log1p(-self._double()))
            self._spare_normals = [radius * math.sin(angle), radius * math.cos(angle)]
        return float(np.float32(self._spare_normals.pop()))

    def _double(self) -> float:
        high, low = self._twister.randint(2**32, size=2, dtype=np.uint32).tolist()
        return (high * 2**32 + low) % _DOUBLE_PRECISION_STEPS / _DOUBLE_PRECISION_STEPS

    def uniform(self, bound: float, count: int) -> FloatArray:
        """Draw from (-bound, bound)."""
        words = self._twister.randint(2**32, size=count, dtype=np.uint32)
        fractions = (words % _SINGLE_PRECISION_STEPS) / _SINGLE_PRECISION_STEPS
        return ((2 * fractions - 1) * np.float32(bound)).astype(np.float32).astype(np.float64)

    def linear_layer(self, inputs: int, outputs: int) -> FloatArray:
        """Draw the default start of ``nn.Linear``: the weights, one output after another, then the biases."""
        return self.uniform(inputs**-0.5, (inputs + 1) * outputs)
