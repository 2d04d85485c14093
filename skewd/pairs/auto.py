"""SkewD-Auto: one rule that assumes neither a Gaussian cause nor a shape for the noise.

Two kinds of evidence are added. One is the Bayes factor between the two directions, each with a density of free
shape for its cause and for its noise; it is sharp when the location-scale model holds. The other is the ratio
of the two residual dependences, which still points the right way when the model holds only roughly.
"""

import math
from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.conditional import Conditional, fit_conditional
from skewd.flexible.terms import Resolution, Term
from skewd.flexible.variable import marginal_evidence, prepare
from skewd.pairs.pair import StandardPair
from skewd.stats.hsic import hsic_statistic

MAX_ROWS = 20_000
WEAK = 2.0  # below this size of score, about a quarter of the decisions on our suite are wrong
_LOCATION, _SCALE = Resolution(intervals=26, regions=5), Resolution(intervals=10, regions=2)
# A log Bayes factor counts in full up to about this size, and logarithmically beyond it, where a slight misfit
# can account for much of it. On our simulated suite the two terms then deserve equal weight.
_TRUSTED = 5.0


@dataclass(frozen=True, eq=False)
class Explanation:
    """One direction's account of the data: the cause's density, and the effect given the cause."""

    cause: FloatArray
    gaussian_marginal: float
    marginal: float
    conditional: Conditional

    @classmethod
    def of(cls, cause: FloatArray, effect: FloatArray) -> "Explanation":
        location, scale = ([Term.of(cause, resolution)] for resolution in (_LOCATION, _SCALE))
        return cls(cause, *marginal_evidence(cause), fit_conditional(location, scale, effect))


def explain(pair: StandardPair, seed: int) -> tuple[Explanation, Explanation]:
    """Fit x -> y and y -> x. The random draws go by the columns' content, so a swap only swaps the results."""
    if not pair.x_is_first:
        backward, forward = explain(pair.swapped(), seed)
        return forward, backward
    x, y = prepare(np.column_stack([pair.x, pair.y]), MAX_ROWS, seed)
    return Explanation.of(x, y), Explanation.of(y, x)


def auto_score(
    forward: Explanation,
    backward: Explanation,
    *,
    evidence: bool = True,
    independence: bool = True,
    free_cause: bool = True,
    free_noise: bool = True,
) -> float:
    """Return the score, positive for the forward direction. The switches take parts away, for the ablation."""

    def support(way: Explanation) -> tuple[float, float]:
        fit = way.conditional.best if free_noise else way.conditional.gaussian
        marginal = way.marginal if free_cause else way.gaussian_marginal
        return marginal + fit.evidence, -math.log(hsic_statistic(way.cause, fit.residuals) + 1e-12)

    log_bayes_factor, log_dependence_ratio = np.subtract(support(forward), support(backward))
    return float(evidence * math.asinh(log_bayes_factor / _TRUSTED) + independence * log_dependence_ratio)
