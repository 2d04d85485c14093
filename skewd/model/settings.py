"""Every choice in the paper's model of an effect given its parents. The defaults are the paper's for a pair."""

import math
from dataclasses import dataclass, field

import numpy as np

from skewd.arrays import FloatArray
from skewd.errors import InputError, check_choice, check_count
from skewd.model.algorithm import Estimate, estimate
from skewd.model.noises import NOISES, PAPER_NOISE
from skewd.model.problem import FOLDS, LOCATION_SIZE, SCALE_SIZE, Problem
from skewd.model.solvers import Solver
from skewd.numerics.splines import ORDER


@dataclass(frozen=True)
class ModelSettings:
    solver: Solver = field(default_factory=Solver)
    location_size: int = LOCATION_SIZE
    scale_size: int = SCALE_SIZE
    folds: int = FOLDS
    noise: str = PAPER_NOISE
    constant_scale: bool = False
    location_penalty: float | None = None  # None is chosen by cross-validation
    scale_penalty: float | None = None

    def __post_init__(self) -> None:
        check_count("location_size", self.location_size, ORDER)
        check_count("scale_size", self.scale_size, ORDER, hint="For one scale, set constant_scale=true.")
        check_count("folds", self.folds, 2)
        check_choice("noise", self.noise, NOISES)
        for name in ("location_penalty", "scale_penalty"):
            penalty = getattr(self, name)
            if penalty is not None and not (isinstance(penalty, int | float) and 0 < penalty < math.inf):
                raise InputError(f"{name} must be a positive number or null, not {penalty!r}.")
        if self.noise != PAPER_NOISE and (
            self.solver.heuristic != "newton" or self.solver.refinement == "ecm"
        ):
            raise InputError(
                f"CMA-ES and ECM fit only skew-normal noise, not {self.noise}. Use solver=newton."
            )

    def unused_settings(self) -> set[str]:
        """Return the settings that the others leave without effect."""
        unused = {f"solver.{name}" for name in self.solver.unused_settings()}
        if self.constant_scale:
            unused |= {"scale_size", "scale_penalty"}
        if self.location_penalty and (self.scale_penalty or self.constant_scale):
            unused.add("folds")
        return unused

    def problem_of(self, parents: FloatArray, effect: FloatArray) -> Problem:
        """Return the model of a standardised effect."""
        noise = NOISES[self.noise]
        return Problem(parents, effect, self.location_size, self.scale_size, noise, self.constant_scale)

    def estimate(self, problem: Problem, seed: int) -> Estimate:
        scale_penalty = 1.0 if self.constant_scale else self.scale_penalty  # any gives the same constant
        logs = [math.log(penalty or math.nan) for penalty in (self.location_penalty, scale_penalty)]
        return estimate(problem, self.solver, np.repeat(logs, problem.n_parents), self.folds, seed)
