"""The paper's three rules, all from one fit in each direction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewd.arrays import FloatArray
from skewd.errors import check_choice
from skewd.flexible.marginals import MARGINAL_LOGLIKS
from skewd.model.fitted import FittedModel
from skewd.model.problem import LOCATION_SIZE, Problem
from skewd.model.settings import ModelSettings
from skewd.numerics.splines import DEGREE
from skewd.pairs.pair import StandardPair
from skewd.stats.hsic import Kernel

PAPER_RULES = ("ll", "it", "kde")

# When the data plainly break a rule's assumption:
_NEARLY_EMPTY = 0.02  # the share of the rows in the median interval between knots
_NOT_GAUSSIAN = 18.4  # Jarque and Bera's statistic; a χ² with 2 df exceeds this with probability 10⁻⁴
_FEW_DISTINCT = 0.2  # per row


@dataclass(frozen=True, eq=False)
class FittedDirection:
    """A standardised supposed cause, with the residuals and the log-likelihood of the standardised effect."""

    cause: FloatArray
    residuals: FloatArray
    loglik: float
    marginal: str = "gaussian"  # the density of the cause under the rule "ll"

    @classmethod
    def at(
        cls, cause: FloatArray, problem: Problem, theta: FloatArray, marginal: str = "gaussian"
    ) -> "FittedDirection":
        return cls(cause, problem.residuals(theta), float(problem.logliks(theta).sum()), marginal)

    @cached_property
    def _kernels(self) -> tuple[Kernel, Kernel]:
        return Kernel(self.cause), Kernel(self.residuals)

    def residual_pvalue(self) -> float:
        """Test the residuals against the cause."""
        return Kernel.test(*self._kernels).pvalue

    def support(self, rule: str) -> float:
        """How much a rule favours this direction. Two Gaussian marginals cancel."""
        if rule == "it":
            return -Kernel.hsic(*self._kernels)
        marginal = "kde" if rule == "kde" else self.marginal
        return self.loglik + (0.0 if marginal == "gaussian" else MARGINAL_LOGLIKS[marginal](self.cause))


@dataclass(frozen=True)
class PaperModel(ModelSettings):
    """The settings of the model that the three rules fit."""

    marginal: str = "gaussian"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("marginal", self.marginal, MARGINAL_LOGLIKS)

    def problem(self, pair: StandardPair) -> Problem:
        """Return the model of y given x."""
        return self.problem_of(pair.x[:, np.newaxis], pair.y)

    def fit(self, pair: StandardPair, seed: int) -> "PaperFits":
        """Fit both directions."""
        forward_model, forward = self._fit_forward(pair, seed)
        backward_model, backward = self._fit_forward(pair.swapped(), seed)
        return PaperFits(forward, backward, {"x->y": forward_model, "y->x": backward_model})

    def _fit_forward(self, pair: StandardPair, seed: int) -> tuple[FittedModel, FittedDirection]:
        problem = self.problem(pair)
        found = self.estimate(problem, seed)
        fit = FittedDirection.at(pair.x, problem, found.final.theta, self.marginal)
        return FittedModel(problem.basis, found, fit.loglik, pair.y.size, pair.x_units, pair.y_units), fit


@dataclass(frozen=True, eq=False)
class PaperFits:
    forward: FittedDirection
    backward: FittedDirection
    models: dict[str, FittedModel]

    def scores(self, rules: tuple[str, ...] = PAPER_RULES) -> dict[str, float]:
        return paper_scores(self.forward, self.backward, rules)


@dataclass(frozen=True, eq=False)
class PaperOnDemand:
    """The fits of one pair, made when they are first asked for. Beside SkewD-Auto they decide nothing."""

    model: PaperModel
    pair: StandardPair
    seed: int

    @cached_property
    def fits(self) -> PaperFits:
        return self.model.fit(self.pair, self.seed)

    @cached_property
    def scores(self) -> dict[str, float]:
        return self.fits.scores()


def paper_scores(
    forward: FittedDirection, backward: FittedDirection, rules: tuple[str, ...] = PAPER_RULES
) -> dict[str, float]:
    """Return each rule's score, positive for the forward direction."""
    return {rule: forward.support(rule) - backward.support(rule) for rule in rules}


def doubts(rule: str, pair: StandardPair, score: float) -> list[str]:
    """Name the assumptions of one of the paper's rules that the data plainly break."""
    n = pair.x.size
    variables = (pair.x, pair.y)
    found = []
    n_intervals = LOCATION_SIZE - DEGREE
    if any(np.median(np.histogram(values, n_intervals)[0]) < _NEARLY_EMPTY * n for values in variables):
        found.append("a long tail leaves most of its equally spaced knots nearly empty")
    cause = pair.x if score > 0 else pair.y
    squares = cause**2
    jarque_bera = n * (np.mean(squares * cause) ** 2 / 6 + (np.mean(squares**2) - 3) ** 2 / 24)
    if rule == "ll" and jarque_bera > _NOT_GAUSSIAN:
        found.append("it assumes a Gaussian cause, which this is not")
    if rule == "kde" and min(np.unique(values).size for values in variables) < _FEW_DISTINCT * n:
        found.append("its density estimate spikes on tied values")
    return [f"The rule {rule} may mislead here: {doubt}. Prefer the rule auto." for doubt in found]
