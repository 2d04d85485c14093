"""What ECM adds to CMA-ES, with and without the floor that the authors' heuristic has."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from skewd.datasets.items import Item, Pair
from skewd.methods.base import Method, Outcome
from skewd.methods.skewd_pairs import convergence_curves
from skewd.model.algorithm import StageName, Stages, estimate, refine
from skewd.model.solvers import Solver
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import FittedDirection, PaperModel, paper_scores

_ECM_FROM_FLOOR = "ecm-floor"
#: The row name of each stage; ``{}`` stands for the rule.
_STAGES = {
    StageName.CMA_UNDER_FLOOR.value: "CMA-ES-{}",
    _ECM_FROM_FLOOR: "CMA-ES+ECM-{}",
    StageName.CMA.value: "CMA-ES-{} (no floor)",
    StageName.ECM.value: "CMA-ES+ECM-{} (no floor)",
}
_RULES = ("ll", "it")


class _Direction(NamedTuple):
    stages: Stages
    fits: dict[str, FittedDirection]  # by stage
    optimum: float  # Newton's, at the same penalties


@dataclass(frozen=True)
class EcmAblation(Method):
    """One CMA-ES run per direction, then ECM from its floored and from its true best candidate.

    Each record also has ``gap``: how far the stage ends below the Newton optimum, in the causal direction.
    """

    rows = tuple(name.format(rule.upper()) for name in _STAGES.values() for rule in _RULES)

    solver: Solver = field(default_factory=lambda: Solver(heuristic="cma", refinement="ecm"))
    polish_iterations: int = 500  # ECM's budget from the true best candidate

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        pair = StandardPair.of(item.x, item.y)
        forward = self._fit_forward(pair, seed)
        backward = self._fit_forward(pair.swapped(), seed)
        causal = forward if item.x_is_cause else backward
        outcome: Outcome = {}
        for stage, name in _STAGES.items():
            gap = causal.optimum - causal.stages[stage].penalized_loglik
            curves = convergence_curves("causal", {stage: causal.stages[stage]})
            for rule, score in paper_scores(forward.fits[stage], backward.fits[stage], _RULES).items():
                outcome[name.format(rule.upper())] = {"score": score, "gap": gap, "curves": curves}
        return outcome

    def _fit_forward(self, pair: StandardPair, seed: int) -> _Direction:
        problem = PaperModel().problem(pair)
        rng = np.random.default_rng(seed)
        found = estimate(problem, replace(self.solver, refinement="none"), seed=seed)
        penalty = problem.penalty_matrix(found.penalties)
        polish = replace(self.solver, ecm_iterations=self.polish_iterations)
        stages = dict(found.stages)
        stages[_ECM_FROM_FLOOR] = refine(
            problem, self.solver, penalty, stages[StageName.CMA_UNDER_FLOOR].theta, rng
        )
        stages[StageName.ECM] = refine(problem, polish, penalty, stages[StageName.CMA].theta, rng)
        fits = {name: FittedDirection.at(pair.x, problem, stage.theta) for name, stage in stages.items()}
        newton = estimate(problem, Solver(), found.trials[-1].logs, seed=seed)
        return _Direction(stages, fits, newton.final.penalized_loglik)
