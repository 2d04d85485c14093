"""The paper's Algorithm 1: search the penalties, run the heuristic at the best ones, and refine its result."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.ecm import ecm
from skewd.model.evolution import Evolved, Strategy, evolve_fit, heuristic_start
from skewd.model.multistart import ascend, newton_fit
from skewd.model.penalty_search import NewtonFolds, Trial, Validator, bayesian_search, pattern_search
from skewd.model.problem import FOLDS, Penalties, Problem, Stage
from skewd.model.solvers import Solver

_RHO_GENERATIONS = 100


class StageName(StrEnum):
    """The keys of ``SkewNormalRegressor.stages_``."""

    NEWTON = "newton"
    CMA = "cma"
    CMA_UNDER_FLOOR = "cma-floor"
    ECM = "ecm"
    NEWTON_REFINEMENT = "newton-refinement"


Stages = dict[str, Stage]  # in the order of their use, so that the last is the estimate


@dataclass(frozen=True, eq=False)
class Estimate:
    """The penalties that were used, the candidates tried (the best last), and each stage's result."""

    penalties: Penalties
    trials: list[Trial]
    stages: Stages

    @property
    def final(self) -> Stage:
        return last_stage(self.stages)


def last_stage(stages: Stages) -> Stage:
    return next(reversed(stages.values()))


def estimate(
    problem: Problem, solver: Solver, logs: FloatArray | None = None, folds: int = FOLDS, seed: int = 0
) -> Estimate:
    """Run the solver. ``logs`` holds the log-penalties, with NaN for those to cross-validate: by default all."""
    rng = np.random.default_rng(seed)
    if logs is None:
        logs = np.full(2 * problem.n_parents, np.nan)
    trials: list[Trial] = []
    fold_thetas: list[FloatArray] = []
    if np.isnan(logs).any():
        trials = search_penalties(problem, solver, logs, folds, rng)
        logs = trials[-1].logs
        fold_thetas = trials[-1].thetas
    penalties = Penalties.from_logs(logs)
    stages = fit_stages(problem, solver, problem.penalty_matrix(penalties), fold_thetas, rng)
    return Estimate(penalties, trials, stages)


def search_penalties(
    problem: Problem, solver: Solver, logs: FloatArray, folds: int, rng: np.random.Generator
) -> list[Trial]:
    """The first stage."""
    free = np.isnan(logs)
    start = np.nan_to_num(logs)
    weights = problem.training_weights(folds, rng)

    def validator_at(first_logs: FloatArray) -> Validator:
        if "newton" in (solver.fold_fits, solver.heuristic):
            return NewtonFolds(problem, weights, first_logs)
        return evolved_folds(problem, solver, weights, rng)

    if solver.penalty_search == "pattern":
        return pattern_search(validator_at, start, free, singly=not problem.is_scarce)
    validate = validator_at(start)
    seed = int(rng.integers(2**31))
    return bayesian_search(validate, start, free, solver.search_calls, solver.search_initial, seed)


def fit_stages(
    problem: Problem,
    solver: Solver,
    penalty: FloatArray,
    fold_thetas: list[FloatArray],
    rng: np.random.Generator,
) -> Stages:
    """The second and the third stage, at fixed penalties."""
    stages = run_heuristic(problem, solver, penalty, fold_thetas, rng)
    if solver.refinement != "none":
        name = StageName.ECM if solver.refinement == "ecm" else StageName.NEWTON_REFINEMENT
        stages[name.value] = refine(problem, solver, penalty, last_stage(stages).theta, rng)
    return stages


def run_heuristic(
    problem: Problem,
    solver: Solver,
    penalty: FloatArray,
    fold_thetas: list[FloatArray],
    rng: np.random.Generator,
) -> Stages:
    """The second stage. CMA-ES gives a result with and without the floor; the one that counts comes last."""
    if solver.heuristic == "newton":
        return {StageName.NEWTON.value: newton_fit(problem, penalty, fold_thetas[:1])}
    evolved = _evolve(problem, solver, penalty, problem.all_rows, fold_thetas[: solver.fold_starts], rng)
    free = {StageName.CMA.value: evolved.free}
    floored = {StageName.CMA_UNDER_FLOOR.value: evolved.floored}
    return free | floored if solver.floor else floored | free


def refine(
    problem: Problem, solver: Solver, penalty: FloatArray, start: FloatArray, rng: np.random.Generator
) -> Stage:
    """The third stage: climb on from the heuristic's result."""
    if solver.refinement != "ecm":
        return ascend(problem, penalty, start)
    rho_strategy = None
    if solver.rho_step == "cma":
        package = "cmaes" if solver.heuristic == "cmaes" else "cma"
        rho_strategy = Strategy(package, solver.population, _RHO_GENERATIONS, solver.patience)
    return ecm(problem, penalty, start, solver.ecm_iterations, rho_strategy, rng)


def evolved_folds(
    problem: Problem, solver: Solver, weights: FloatArray, rng: np.random.Generator
) -> Validator:
    """Cross-validation as in the paper, with a run of CMA-ES on every fold."""

    def validate(logs: FloatArray) -> Trial:
        penalty = problem.penalty_matrix(Penalties.from_logs(logs))
        thetas = []
        held_out = 0.0
        for fold in weights:
            evolved = _evolve(problem, solver, penalty, fold, [], rng)
            theta = (evolved.floored if solver.floor else evolved.free).theta
            thetas.append(theta)
            held_out += float(problem.logliks(theta)[fold == 0].sum())
        return Trial(logs, held_out, thetas)

    return validate


def _evolve(
    problem: Problem,
    solver: Solver,
    penalty: FloatArray,
    weights: FloatArray,
    extra_starts: list[FloatArray],
    rng: np.random.Generator,
) -> Evolved:
    strategy = Strategy(solver.heuristic, solver.population, solver.generations, solver.patience)
    return evolve_fit(problem, penalty, weights, [heuristic_start(problem), *extra_starts], strategy, rng)
