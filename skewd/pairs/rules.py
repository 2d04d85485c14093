"""The paper's three rules, all from one fit in each direction."""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.model.likelihood import standard_noise
from skewd.model.problem import Problem
from skewd.stats.hsic import hsic_statistic
from skewd.stats.kde import kde_loglik


@dataclass(frozen=True, eq=False)
class FittedDirection:
    """A standardised supposed cause, with the residuals and the log-likelihood of the standardised effect."""

    cause: FloatArray
    residuals: FloatArray
    loglik: float

    @classmethod
    def at(cls, cause: FloatArray, problem: Problem, theta: FloatArray) -> "FittedDirection":
        return cls(
            cause, standard_noise(problem.design, problem.y, theta)[0], float(problem.logliks(theta).sum())
        )

    def support(self, rule: str) -> float:
        """How much a rule favours this direction. The two Gaussian marginals of "ll" cancel."""
        if rule == "it":
            return -hsic_statistic(self.cause, self.residuals)
        return self.loglik + (kde_loglik(self.cause) if rule == "kde" else 0.0)


PAPER_RULES = ("ll", "it", "kde")
_NOT_GAUSSIAN = 18.4  # a χ² with 2 df exceeds this with probability 10⁻⁴


def paper_scores(
    forward: FittedDirection, backward: FittedDirection, rules: tuple[str, ...] = PAPER_RULES
) -> dict[str, float]:
    """Return each rule's score, positive for the forward direction."""
    return {rule: forward.support(rule) - backward.support(rule) for rule in rules}


def doubts(rule: str, x: FloatArray, y: FloatArray, score: float) -> list[str]:
    """Name the assumptions of one of the paper's rules that the data plainly break."""
    found, standardised = [], (standardise(x), standardise(y))
    if any(np.median(np.histogram(values, 11)[0]) < 0.02 * x.size for values in standardised):
        found.append("a long tail leaves most of its equally spaced knots nearly empty")
    cause = standardised[0 if score > 0 else 1]
    jarque_bera = x.size * (np.mean(cause**3) ** 2 / 6 + (np.mean(cause**4) - 3) ** 2 / 24)
    if rule == "ll" and jarque_bera > _NOT_GAUSSIAN:
        found.append("it assumes a Gaussian cause, which this is not")
    if rule == "kde" and min(np.unique(values).size for values in standardised) < x.size / 5:
        found.append("its density estimate spikes on tied values")
    return [f"The rule {rule} may mislead here: {doubt}. Prefer the rule auto." for doubt in found]


def pair_problem(
    cause: FloatArray, effect: FloatArray, location_size: int = 14, scale_size: int = 7
) -> Problem:
    return Problem(standardise(cause)[:, np.newaxis], standardise(effect), location_size, scale_size)
