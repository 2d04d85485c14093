"""LOCI (Immer et al. 2023): a Gaussian location-scale network, judged by likelihood or by independence."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.methods.base import PairMethod
from skewd.numerics.compiled import kernel
from skewd.stats.hsic import hsic_statistic

from ._checks import require_usable
from ._densities import gaussian_loss, gaussian_mean_and_std
from ._shallow_network import ShallowNetwork, Training, take_steps

_OUTPUTS = 2


@dataclass(frozen=True)
class Loci(ShallowNetwork, PairMethod):
    """The network's two outputs are the precision times the mean, and the logarithm of the precision."""

    rows: ClassVar[tuple[str, ...]] = ("LOCI-LL", "LOCI-IT")

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("LOCI", x, y)
        x = standardise(x)
        y = standardise(y)
        forward = self._support(x, y)
        backward = self._support(y, x)
        return {row: forward[row] - backward[row] for row in self.rows}

    def fit_direction(self, x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the mean and standard deviation of the standardised ``y`` at each ``x``."""
        require_usable("LOCI", x, y)
        return gaussian_mean_and_std(self.train(standardise(x), standardise(y), _OUTPUTS, _advance).outputs)

    def _support(self, cause: FloatArray, effect: FloatArray) -> dict[str, float]:
        fit = self.train(cause, effect, _OUTPUTS, _advance)
        mean, std = gaussian_mean_and_std(fit.outputs)
        residuals = (effect - mean) / std
        if not np.isfinite(residuals).all():
            raise FloatingPointError("LOCI diverged: its residuals are not finite.")
        return {"LOCI-LL": -float(np.nanmin(fit.losses)), "LOCI-IT": -hsic_statistic(cause, residuals)}


@kernel
def _advance(training: Training) -> None:
    take_steps(training, gaussian_loss)
