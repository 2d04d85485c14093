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


def paper_scores(
    forward: FittedDirection, backward: FittedDirection, rules: tuple[str, ...] = PAPER_RULES
) -> dict[str, float]:
    """Return each rule's score, positive for the forward direction."""
    return {rule: forward.support(rule) - backward.support(rule) for rule in rules}


def pair_problem(
    cause: FloatArray, effect: FloatArray, location_size: int = 14, scale_size: int = 7
) -> Problem:
    return Problem(standardise(cause)[:, np.newaxis], standardise(effect), location_size, scale_size)
