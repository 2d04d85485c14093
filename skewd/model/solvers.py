"""The settings of the paper's Algorithm 1: a choice of method for each of its three stages."""

from dataclasses import dataclass
from typing import Literal, get_args, get_type_hints

from skewd.errors import InputError

_LEAST = {"fold_starts": 0, "population": 4}  # every other count starts at 1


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
        What improves the heuristic's result. The paper uses ECM.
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
        The most iterations of ECM.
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
            value = getattr(self, name)
            choices = get_args(kind)
            least = _LEAST.get(name, 1)
            if choices and value not in choices:
                raise InputError(f"The solver's {name} must be one of {', '.join(choices)}, not {value!r}.")
            if kind is int and not (isinstance(value, int) and value >= least):
                raise InputError(f"The solver's {name} must be a whole number from {least}, not {value!r}.")
        if self.search_initial > self.search_calls:
            raise InputError("The solver's search_initial cannot exceed its search_calls.")

    def unused_settings(self) -> set[str]:
        """Return the settings that none of the chosen stages reads."""
        unused = set()
        if self.penalty_search == "pattern":
            unused |= {"search_calls", "search_initial"}
        if self.refinement != "ecm":
            unused |= {"rho_step", "ecm_iterations"}
        if self.heuristic == "newton":
            unused |= {"fold_fits", "floor", "generations", "fold_starts"}
            if "rho_step" in unused or self.rho_step == "newton":
                unused |= {"population", "patience"}
        return unused

    @classmethod
    def named(cls, solver: "str | Solver") -> "Solver":
        """Return the solver ``"newton"`` or ``"cma-ecm"``; a Solver passes through."""
        if isinstance(solver, Solver):
            return solver
        if not isinstance(solver, str) or solver not in _PRESETS:
            raise InputError(f"Unknown solver {solver!r}: choose {' or '.join(_PRESETS)}, or pass a Solver.")
        return _PRESETS[solver]


_PRESETS = {"newton": Solver(), "cma-ecm": Solver(penalty_search="bayes", heuristic="cma", refinement="ecm")}
