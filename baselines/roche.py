"""ROCHE (Tran et al. 2024): a Student-t location-scale network, judged by independence."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.methods.base import PairMethod
from skewd.numerics.compiled import inlined, kernel
from skewd.numerics.simd import exp
from skewd.stats.hsic import hsic_statistic

from ._checks import require_usable
from ._shallow_network import ShallowNetwork, Training, take_steps
from ._vector_math import log


@dataclass(frozen=True)
class Roche(ShallowNetwork, PairMethod):
    """The network's outputs are μ, ln(α - 1) and ln β, for 2α degrees of freedom and the scale √(β/α)."""

    rows: ClassVar[tuple[str, ...]] = ("ROCHE",)

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("ROCHE", x, y)
        x, y = standardise(x), standardise(y)
        return {"ROCHE": self._dependence(y, x) - self._dependence(x, y)}

    def _dependence(self, cause: FloatArray, effect: FloatArray) -> float:
        location, log_excess, log_beta = self.train(cause, effect, 3, _advance).outputs
        residuals = (effect - location) * np.exp((log_excess - log_beta) / 2)
        if not np.isfinite(residuals).all():
            raise FloatingPointError("ROCHE diverged: its residuals are not finite.")
        return hsic_statistic(cause, residuals)


@inlined
def _digamma_half_step(alpha: float) -> float:
    """ψ(α + ½) - ψ(α) for α ≥ 1, to 10⁻⁹: four steps of the recurrence, then the asymptotic series."""
    a, b = alpha * (alpha + 0.5), (alpha + 1) * (alpha + 1.5)
    c, d = (alpha + 2) * (alpha + 2.5), (alpha + 3) * (alpha + 3.5)
    recurrence = ((a + b) * c * d + (c + d) * a * b) / (2 * a * b * c * d)
    inverse = 1 / (alpha + 4)
    u = inverse * inverse
    return recurrence + inverse / 2 + u * (1 / 8 - u * (1 / 64 - u * (1 / 128 - u * 17 / 2048)))


@kernel
def _student_slopes(y: FloatArray, outputs: FloatArray, slopes: FloatArray) -> float:
    """The loss is the mean of -ln p + (α / (α - 1))² / n. Nothing reads its value, so NaN is returned."""
    share = 1 / y.size
    for i in range(y.size):  # three short loops vectorise better than one long one
        slopes[1, i] = exp(outputs[1, i])
    for i in range(y.size):
        slopes[2, i] = exp(-outputs[2, i]) / 2
    for i in range(y.size):
        excess, error, inverse_width = slopes[1, i], y[i] - outputs[0, i], slopes[2, i]
        stretch = 1 + error * error * inverse_width
        pull = (excess + 1.5) * error * inverse_width / stretch
        penalty = 2 * share * (excess + 1) / (excess * excess)
        slopes[0, i] = -2 * share * pull
        slopes[1, i] = share * (excess * (log(stretch) - _digamma_half_step(1 + excess)) - penalty)
        slopes[2, i] = share * (0.5 - pull * error)
    return np.nan


@kernel
def _advance(training: Training) -> None:
    take_steps(training, _student_slopes)
