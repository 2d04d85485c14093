"""Evidence that the fast solver is the paper's estimator."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Item, Pair
from skewd.graphs.mv.likelihoods import NodeModel
from skewd.methods.base import Method, Outcome
from skewd.methods.skewd_pairs import convergence_curves
from skewd.model.algorithm import StageName, estimate, evolved_folds, fit_stages, last_stage, refine
from skewd.model.problem import FOLDS, Problem
from skewd.model.solvers import Solver
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import FittedDirection, PaperModel, paper_scores

T = TypeVar("T")


@dataclass(frozen=True)
class SolverAgreement(Method):
    """Newton against CMA-ES + ECM at equal penalties, and the pattern search against Bayesian optimisation.

    A pair is fitted in both directions. Of a graph, the node with the most parents is fitted. ``gap`` is
    Newton's penalised log-likelihood less that of CMA-ES + ECM, and ``search_gap`` is the pattern search's
    held-out log-likelihood less that of Bayesian optimisation: positive favours the fast solver.
    """

    rows = ("Solver agreement",)

    solver: Solver = field(default_factory=lambda: Solver.named("cma-ecm"))

    def run(self, item: Item, seed: int) -> Outcome:
        if not isinstance(item, Pair):
            table = standardise(item.table)
            child = int(item.truth.sum(axis=0).argmax())
            parents = table[:, item.truth[:, child] == 1]
            problem = NodeModel().problem_of(parents, table[:, child])
            return {self.rows[0]: self._compare(problem, NodeModel.folds, seed)[0]}

        pair = StandardPair.of(item.x, item.y)
        records = []
        fits = []
        for way in (pair, pair.swapped()):
            problem = PaperModel().problem(way)
            record, thetas = self._compare(problem, FOLDS, seed)
            records.append(record)
            fits.append([FittedDirection.at(way.x, problem, theta) for theta in thetas])
        newton, evolved, bayes = (paper_scores(a, b, ("ll", "it")) for a, b in zip(*fits, strict=True))
        record = records[0] | {f"{key}_backward": records[1][key] for key in ("gap", "search_gap")}
        record |= {key: records[0][key] + records[1][key] for key in records[0] if key.endswith("seconds")}
        for prefix, other in (("", evolved), ("search_", bayes)):
            record |= {
                f"{prefix}{rule}_agrees": int((newton[rule] > 0) == (other[rule] > 0)) for rule in newton
            }
        return {self.rows[0]: record | {"score": newton["ll"]}}

    def _compare(self, problem: Problem, folds: int, seed: int) -> tuple[dict[str, Any], list[FloatArray]]:
        """Return the record, and the estimates of Newton, of CMA-ES + ECM, and of Newton after the Bayesian search."""
        rng = np.random.default_rng(seed)
        fast, pattern_seconds = _timed(lambda: estimate(problem, Solver(), folds=folds, seed=seed))
        penalty = problem.penalty_matrix(fast.penalties)
        starts = fast.trials[-1].thetas
        _, newton_seconds = _timed(lambda: fit_stages(problem, Solver(), penalty, starts, rng))
        stages, cma_seconds = _timed(lambda: fit_stages(problem, self.solver, penalty, starts, rng))
        searching = replace(self.solver, heuristic="newton", refinement="none")
        bayes, bayes_seconds = _timed(lambda: estimate(problem, searching, folds=folds, seed=seed))
        evolved = last_stage(stages)
        record = {
            "parents": problem.n_parents,
            "gap": fast.final.penalized_loglik - evolved.penalized_loglik,
            "search_gap": fast.trials[-1].held_out - bayes.trials[-1].held_out,
            "newton_seconds": newton_seconds,
            "cma_seconds": cma_seconds,
            "pattern_seconds": pattern_seconds,
            "bayes_seconds": bayes_seconds,
            "curves": convergence_curves("forward", fast.stages | stages),
        }
        return record, [fast.final.theta, evolved.theta, bayes.final.theta]


@dataclass(frozen=True)
class AuthorsBudget(Method):
    """Time a part of Algorithm 1 at the authors' budgets, in the causal direction, and extrapolate to a pair.

    The part is one candidate of the penalty search on ``folds`` of its 8 folds, one start of the final CMA-ES,
    and ``ecm_iterations`` of ECM. The extrapolation assumes that ECM uses all of its iterations.
    """

    rows = ("Authors' budget",)

    solver: Solver = field(default_factory=Solver)
    folds: int = FOLDS
    ecm_iterations: int = 100

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        pair = StandardPair.of(item.x, item.y)
        problem = PaperModel().problem(pair if item.x_is_cause else pair.swapped())
        rng = np.random.default_rng(seed)
        full = self.solver
        fast = estimate(problem, Solver(), seed=seed)
        penalty = problem.penalty_matrix(fast.penalties)
        weights = problem.training_weights(FOLDS, rng)[: self.folds]
        _, folds_seconds = _timed(lambda: evolved_folds(problem, full, weights, rng)(fast.trials[-1].logs))
        stages, final_seconds = _timed(
            lambda: fit_stages(problem, replace(full, refinement="none"), penalty, [], rng)
        )
        short = replace(full, ecm_iterations=self.ecm_iterations)
        start = last_stage(stages).theta
        ecm, ecm_seconds = _timed(lambda: refine(problem, short, penalty, start, rng))
        stages[StageName.ECM.value] = ecm

        search = full.search_calls * FOLDS * folds_seconds / self.folds
        final = (1 + full.fold_starts) * final_seconds
        refinement = full.ecm_iterations * ecm_seconds / (ecm.trace.size - 1)
        record = {
            "gap": fast.final.penalized_loglik - stages[StageName.CMA].penalized_loglik,
            "cma_runs_timed": self.folds + 1,
            "cma_runs": 2 * (full.search_calls * FOLDS + 1 + full.fold_starts),
            "ecm_iterations_timed": ecm.trace.size - 1,
            "timed_seconds": folds_seconds + final_seconds + ecm_seconds,
            "extrapolated_cma_seconds": 2 * (search + final),
            "extrapolated_ecm_seconds": 2 * refinement,
            "curves": convergence_curves("causal", stages),
        }
        return {self.rows[0]: record}


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), round(time.process_time() - start, 4)
