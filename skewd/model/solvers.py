"""The stages of the paper's Algorithm 1, each with a choice of method, and the code that chains them."""

from dataclasses import dataclass
from typing import Literal, get_args, get_type_hints

import numpy as np

from skewd.arrays import FloatArray
from skewd.errors import InputError
from skewd.model.ecm import ecm
from skewd.model.evolution import Strategy, evolve_fit, heuristic_start
from skewd.model.multistart import ascend, newton_fit
from skewd.model.penalty_search import NewtonFolds, Trial, Validator, bayesian_search, pattern_search
from skewd.model.problem import Penalties, Problem, Stage


@dataclass(frozen=True)
class Solver:
    """How a model is estimated: a penalty search, a heuristic, then a refinement.

    The defaults are the fast solver, ``solver="newton"``.

    Parameters
    ----------
    penalty_search : {"pattern", "bayes"}
        A coarse-to-fine pattern search, or the paper's Bayesian optimisation.
    fold_fits : {"newton", "heuristic"}
        What fits the folds during that search. The paper uses its heuristic.
    heuristic : {"newton", "cma", "cmaes"}
        Multi-start Newton, or CMA-ES from the package ``cma``, or from ``cmaes`` with learning-rate adaptation.
    refinement : {"none", "ecm", "newton"}
    rho_step : {"newton", "cma"}
        ECM's second CM-step. The paper runs 100 generations of CMA-ES.
    floor : bool
        Go on from the heuristic's best candidate with a penalised log-likelihood of at most zero, as the
        authors' code does.
    search_calls, search_initial : int
        Bayesian optimisation's candidates, and how many of them form the Latin hypercube.
    population, generations, patience : int
        CMA-ES stops after ``generations``, or when it has gained less than 10⁻⁶ in ``patience`` of them.
    fold_starts : int
        How many fold estimates CMA-ES also starts from.
    ecm_iterations : int
    """

    penalty_search: Literal["pattern", "bayes"] = "pattern"
    fold_fits: Literal["newton", "heuristic"] = "newton"
    heuristic: Literal["newton", "cma", "cmaes"] = "newton"
    refinement: Literal["none", "ecm", "newton"] = "none"
    rho_step: Literal["newton", "cma"] = "newton"
    floor: bool = False
    search_calls: int = 20
    search_initial: int = 10
    population: int = 32
    generations: int = 1500
    patience: int = 200
    fold_starts: int = 2
    ecm_iterations: int = 1000

    def __post_init__(self) -> None:
        for name, kind in get_type_hints(Solver).items():
            value, choices = getattr(self, name), get_args(kind)
            least = {"fold_starts": 0, "population": 4}.get(name, 1)
            if choices and value not in choices:
                raise InputError(f"The solver's {name} must be one of {', '.join(choices)}, not {value!r}.")
            if kind is int and not (isinstance(value, int) and value >= least):
                raise InputError(f"The solver's {name} must be a whole number from {least}, not {value!r}.")
        if self.search_initial > self.search_calls:
            raise InputError("The solver's search_initial cannot exceed its search_calls.")

    @classmethod
    def named(cls, solver: "str | Solver") -> "Solver":
        """Return the solver ``"newton"`` or ``"cma-ecm"``; a Solver passes through."""
        if isinstance(solver, Solver):
            return solver
        if not isinstance(solver, str) or solver not in _PRESETS:
            raise InputError(f"Unknown solver {solver!r}: choose {' or '.join(_PRESETS)}, or pass a Solver.")
        return _PRESETS[solver]


_PRESETS = {"newton": Solver(), "cma-ecm": Solver(penalty_search="bayes", heuristic="cma", refinement="ecm")}


@dataclass(frozen=True, eq=False)
class Estimate:
    """The penalties that were used, the candidates tried (the best last), and each stage's result in order."""

    penalties: Penalties
    trials: list[Trial]
    stages: dict[str, Stage]

    @property
    def final(self) -> Stage:
        return next(reversed(self.stages.values()))


def estimate(problem: Problem, solver: Solver, logs: FloatArray, folds: int, seed: int) -> Estimate:
    """Run the solver. ``logs`` holds the log-penalties, with NaN for those to cross-validate."""
    rng = np.random.default_rng(seed)
    trials = search_penalties(problem, solver, logs, folds, rng) if np.isnan(logs).any() else []
    penalties = Penalties.from_logs(trials[-1].logs if trials else logs)
    fold_thetas = trials[-1].thetas if trials else []
    return Estimate(
        penalties, trials, fit_stages(problem, solver, problem.penalty_matrix(penalties), fold_thetas, rng)
    )


def search_penalties(
    problem: Problem, solver: Solver, logs: FloatArray, folds: int, rng: np.random.Generator
) -> list[Trial]:
    free, start = np.isnan(logs), np.nan_to_num(logs)
    weights = problem.training_weights(folds, rng)
    by_newton = "newton" in (solver.fold_fits, solver.heuristic)
    validate = (
        NewtonFolds(problem, weights, start) if by_newton else evolved_folds(problem, solver, weights, rng)
    )
    if solver.penalty_search == "pattern":
        return pattern_search(validate, start, free, singly=not problem.is_scarce)
    return bayesian_search(
        validate, start, free, solver.search_calls, solver.search_initial, int(rng.integers(2**31))
    )


def fit_stages(
    problem: Problem,
    solver: Solver,
    penalty: FloatArray,
    fold_thetas: list[FloatArray],
    rng: np.random.Generator,
) -> dict[str, Stage]:
    """Run the heuristic and the refinement at fixed penalties. The last stage is the estimate."""
    if solver.heuristic == "newton":
        stages = {"newton": newton_fit(problem, penalty, fold_thetas[:1])}
    else:
        stages = _evolve(problem, solver, penalty, problem.all_rows, fold_thetas[: solver.fold_starts], rng)
    if solver.refinement != "none":
        name = "ecm" if solver.refinement == "ecm" else "newton-refinement"
        stages[name] = refine(problem, solver, penalty, next(reversed(stages.values())).theta, rng)
    return stages


def refine(
    problem: Problem, solver: Solver, penalty: FloatArray, start: FloatArray, rng: np.random.Generator
) -> Stage:
    """Climb on from the heuristic's result."""
    if solver.refinement != "ecm":
        return ascend(problem, penalty, start)
    package = "cmaes" if solver.heuristic == "cmaes" else "cma"
    strategy = (
        Strategy(package, solver.population, 100, solver.patience) if solver.rho_step == "cma" else None
    )
    return ecm(problem, penalty, start, solver.ecm_iterations, strategy, rng)


def _evolve(
    problem: Problem,
    solver: Solver,
    penalty: FloatArray,
    weights: FloatArray,
    extra_starts: list[FloatArray],
    rng: np.random.Generator,
) -> dict[str, Stage]:
    """Run CMA-ES, and return its result with and without the floor; the one that counts comes last."""
    strategy = Strategy(solver.heuristic, solver.population, solver.generations, solver.patience)
    free, floored = evolve_fit(
        problem, penalty, weights, [heuristic_start(problem), *extra_starts], strategy, rng
    )
    return {"cma": free, "cma-floor": floored} if solver.floor else {"cma-floor": floored, "cma": free}


def evolved_folds(
    problem: Problem, solver: Solver, weights: FloatArray, rng: np.random.Generator
) -> Validator:
    def validate(logs: FloatArray) -> Trial:
        penalty = problem.penalty_matrix(Penalties.from_logs(logs))
        thetas = [[*_evolve(problem, solver, penalty, fold, [], rng).values()][-1].theta for fold in weights]
        held_out = sum(
            problem.logliks(theta)[fold == 0].sum() for theta, fold in zip(thetas, weights, strict=True)
        )
        return Trial(logs, float(held_out), thetas)

    return validate
