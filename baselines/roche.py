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

_OUTPUTS = 3
_LOCATION, _LOG_EXCESS, _LOG_BETA = range(_OUTPUTS)


@dataclass(frozen=True)
class Roche(ShallowNetwork, PairMethod):
    """The network's outputs are μ, ln(α - 1) and ln β, for 2α degrees of freedom and the scale √(β/α)."""

    rows: ClassVar[tuple[str, ...]] = ("ROCHE",)

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("ROCHE", x, y)
        x = standardise(x)
        y = standardise(y)
        return {"ROCHE": self._dependence(y, x) - self._dependence(x, y)}

    def _dependence(self, cause: FloatArray, effect: FloatArray) -> float:
        location, log_excess, log_beta = self.train(cause, effect, _OUTPUTS, _advance).outputs
        residuals = (effect - location) * np.exp((log_excess - log_beta) / 2)
        if not np.isfinite(residuals).all():
            raise FloatingPointError("ROCHE diverged: its residuals are not finite.")
        return hsic_statistic(cause, residuals)


@inlined
def _digamma_half_step(alpha: float) -> float:
    """ψ(α + ½) - ψ(α) for α ≥ 1, to 10⁻⁹: four steps of the recurrence, then the asymptotic series."""
    a = alpha * (alpha + 0.5)
    b = (alpha + 1) * (alpha + 1.5)
    c = (alpha + 2) * (alpha + 2.5)
    d = (alpha + 3) * (alpha + 3.5)
    # (1/a + 1/b + 1/c + 1/d) / 2, with one division.
    recurrence = ((a + b) * c * d + (c + d) * a * b) / (2 * a * b * c * d)
    inverse = 1 / (alpha + 4)
    u = inverse * inverse
    return recurrence + inverse / 2 + u * (1 / 8 - u * (1 / 64 - u * (1 / 128 - u * 17 / 2048)))


@kernel
def _student_slopes(y: FloatArray, outputs: FloatArray, slopes: FloatArray) -> float:
    """The loss is the mean of -ln p + (α / (α - 1))² / n. Nothing reads its value, so NaN is returned."""
    share = 1 / y.size
    excesses = np.empty(y.size)  # α - 1
    inverse_widths = np.empty(y.size)  # 1 / 2β
    for i in range(y.size):  # three short loops vectorise better than one long one
        excesses[i] = exp(outputs[_LOG_EXCESS, i])
    for i in range(y.size):
        inverse_widths[i] = exp(-outputs[_LOG_BETA, i]) / 2
    for i in range(y.size):
        excess = excesses[i]
        error = y[i] - outputs[_LOCATION, i]
        stretch = 1 + error * error * inverse_widths[i]
        pull = (excess + 1.5) * error * inverse_widths[i] / stretch
        penalty = 2 * share * (excess + 1) / (excess * excess)
        slopes[_LOCATION, i] = -2 * share * pull
        slopes[_LOG_EXCESS, i] = share * (excess * (log(stretch) - _digamma_half_step(1 + excess)) - penalty)
        slopes[_LOG_BETA, i] = share * (0.5 - pull * error)
    return np.nan


@kernel
def _advance(training: Training) -> None:
    take_steps(training, _student_slopes)
