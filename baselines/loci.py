"""LOCI (Immer et al. 2023): a Gaussian location-scale network, judged by likelihood or by independence."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.methods.base import PairMethod
from skewd.numerics.compiled import kernel
from skewd.stats.hsic import hsic_statistic

from ._checks import require_usable
from ._shallow_network import ShallowNetwork, Training, take_steps
from ._vector_math import exp


@dataclass(frozen=True)
class Loci(ShallowNetwork, PairMethod):
    """The network's two outputs are the precision times the mean, and the logarithm of the precision."""

    rows: ClassVar[tuple[str, ...]] = ("LOCI-LL", "LOCI-IT")

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("LOCI", x, y)
        x, y = standardise(x), standardise(y)
        forward, backward = self._support(x, y), self._support(y, x)
        return {row: forward[row] - backward[row] for row in self.rows}

    def fit_direction(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the mean and standard deviation of the standardised ``y`` at each ``x``."""
        require_usable("LOCI", x, y)
        return _mean_and_std(self.train(standardise(x), standardise(y), 2, _advance).outputs)

    def _support(self, cause: FloatArray, effect: FloatArray) -> dict[str, float]:
        fit = self.train(cause, effect, 2, _advance)
        mean, std = _mean_and_std(fit.outputs)
        residuals = (effect - mean) / std
        if not np.isfinite(residuals).all():
            raise FloatingPointError("LOCI diverged: its residuals are not finite.")
        return {"LOCI-LL": -float(np.nanmin(fit.losses)), "LOCI-IT": -hsic_statistic(cause, residuals)}


def _mean_and_std(outputs: FloatArray) -> tuple[FloatArray, FloatArray]:
    variance = np.exp(-outputs[1])
    return outputs[0] * variance, np.sqrt(variance)


@kernel
def _gaussian_loss(y: FloatArray, outputs: FloatArray, slopes: FloatArray) -> float:
    total, share = 0.0, 1 / y.size
    for i in range(y.size):
        precision = exp(outputs[1, i])
        mean = outputs[0, i] / precision
        error = y[i] - mean
        total += precision * error * error - outputs[1, i]
        slopes[0, i] = -share * error
        slopes[1, i] = share * (precision * error * (y[i] + mean) - 1) / 2
    return (share * total + math.log(2 * math.pi)) / 2


@kernel
def _advance(training: Training) -> None:
    take_steps(training, _gaussian_loss)
