"""What ECM adds to CMA-ES, with and without the floor that the authors' heuristic has."""

from dataclasses import dataclass, field, replace

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Item, Pair
from skewd.methods.base import Method, Outcome
from skewd.methods.skewd_pairs import convergence_curves
from skewd.model.problem import Problem, Stage
from skewd.model.solvers import Solver, estimate, refine
from skewd.pairs.rules import FittedDirection, pair_problem, paper_scores

#: The row name of each stage; ``{}`` stands for the rule.
_STAGES = {
    "cma-floor": "CMA-ES-{}",
    "ecm-floor": "CMA-ES+ECM-{}",
    "cma": "CMA-ES-{} (no floor)",
    "ecm": "CMA-ES+ECM-{} (no floor)",
}
_RULES = ("ll", "it")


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
        forward, backward = self._fit(item.x, item.y, seed), self._fit(item.y, item.x, seed)
        _, stages, optimum = forward if item.x_is_cause else backward
        outcome: Outcome = {}
        for stage, name in _STAGES.items():
            fits = [
                FittedDirection.at(standardise(cause), problem, found[stage].theta)
                for cause, (problem, found, _) in ((item.x, forward), (item.y, backward))
            ]
            gap = optimum - stages[stage].penalized_loglik
            curves = convergence_curves("causal", {stage: stages[stage]})
            for rule, score in paper_scores(fits[0], fits[1], _RULES).items():
                outcome[name.format(rule.upper())] = {"score": score, "gap": gap, "curves": curves}
        return outcome

    def _fit(
        self, cause: FloatArray, effect: FloatArray, seed: int
    ) -> tuple[Problem, dict[str, Stage], float]:
        problem, rng = pair_problem(cause, effect), np.random.default_rng(seed)
        found = estimate(problem, replace(self.solver, refinement="none"), np.full(2, np.nan), 8, seed)
        penalty, stages = problem.penalty_matrix(found.penalties), dict(found.stages)
        stages["ecm-floor"] = refine(problem, self.solver, penalty, stages["cma-floor"].theta, rng)
        polish = replace(self.solver, ecm_iterations=self.polish_iterations)
        stages["ecm"] = refine(problem, polish, penalty, stages["cma"].theta, rng)
        newton = estimate(problem, Solver(), found.trials[-1].logs, 8, seed)
        return problem, stages, newton.final.penalized_loglik
