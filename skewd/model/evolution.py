"""CMA-ES, from either of two packages, with each generation evaluated in one call."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.likelihood import row_logliks
from skewd.model.multistart import least_squares
from skewd.model.problem import SHAPE_BOUND, Penalties, Problem, Stage
from skewd.model.splines import Design
from skewd.numerics.compiled import kernel

_STALL, _COLLAPSED = 1e-6, 1e-3


@dataclass(frozen=True)
class Strategy:
    """The settings of one CMA-ES run."""

    package: str  # "cma", or "cmaes" with learning-rate adaptation
    population: int
    generations: int
    patience: int  # stop when the best value has moved less than 10⁻⁶ in this many generations


def heuristic_start(problem: Problem) -> FloatArray:
    """The authors' start: least-squares psi, rho = 0, and the shape that has the skewness of y."""
    slight = np.full(problem.n_parents, 1e-6)
    theta = least_squares(problem, problem.penalty_matrix(Penalties(slight, slight)))
    ratio = np.cbrt(2 * np.clip(np.mean(problem.y**3), -0.99, 0.99) / (4 - math.pi))
    delta = math.sqrt(math.pi / 2) * ratio / math.hypot(1, ratio)
    theta[-1] = np.clip(delta / math.sqrt(1 - delta**2), -SHAPE_BOUND, SHAPE_BOUND)
    return theta


def evolve_fit(
    problem: Problem,
    penalty: FloatArray,
    weights: FloatArray,
    starts: list[FloatArray],
    strategy: Strategy,
    rng: np.random.Generator,
) -> tuple[Stage, Stage]:
    """Return the best result over the starts, and the best under the floor of :func:`evolve`."""

    def objective(population: FloatArray) -> FloatArray:
        logliks = population_logliks(problem.design, problem.y, weights, population)
        return logliks - 0.5 * ((population @ penalty) * population).sum(axis=1)

    runs = [evolve(objective, start, problem.lower, problem.upper, strategy, rng) for start in starts]
    free, floored = (
        max(stages, key=lambda stage: stage.penalized_loglik) for stages in zip(*runs, strict=True)
    )
    return free, floored


def evolve(
    objective: Callable[[FloatArray], FloatArray],
    start: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    strategy: Strategy,
    rng: np.random.Generator,
) -> tuple[Stage, Stage]:
    """Maximise ``objective`` with step size 1. Return the best candidate, and the best under the floor.

    The authors keep a candidate only while its penalised negative log-likelihood is at least zero. That floor
    decides what is kept and not where the search goes, so one run yields both results.
    """
    optimiser = (_Cma if strategy.package == "cma" else _Cmaes)(start, lower, upper, strategy.population, rng)
    free, floored = _Record(start, np.inf), _Record(start, 0.0)
    converged = False
    while len(free.trace) < strategy.generations and not converged:
        population = optimiser.ask()
        values = np.nan_to_num(objective(population), nan=-1e100, neginf=-1e100)
        finished = optimiser.tell(-values)
        free.update(population, values)
        floored.update(population, values)
        recent = free.trace[-strategy.patience - 1 :]
        stalled = len(recent) > strategy.patience and recent[-1] - recent[0] < _STALL
        # A lucky early candidate can stand for hundreds of generations while the search is still far below it.
        converged = finished or (stalled and values.max() > free.value - _COLLAPSED)
    return free.stage(converged), floored.stage(converged)


class _Record:
    """The best candidate so far whose value does not exceed a ceiling."""

    def __init__(self, start: FloatArray, ceiling: float) -> None:
        self.theta, self.value, self.ceiling = start, -np.inf, ceiling
        self.trace: list[float] = []

    def update(self, population: FloatArray, values: FloatArray) -> None:
        allowed = np.where(values <= self.ceiling, values, -np.inf)
        best = int(allowed.argmax())
        if allowed[best] > self.value:
            self.theta, self.value = population[best], float(allowed[best])
        self.trace.append(self.value)

    def stage(self, converged: bool) -> Stage:
        return Stage(self.theta.copy(), self.value, converged, np.array(self.trace))


class _Cma:
    """The ``cma`` package, kept from writing files and from touching NumPy's global seed.

    Candidates are mirrored into the bounds here, since the package does that one at a time, at several times
    the cost of the likelihood.
    """

    def __init__(
        self,
        start: FloatArray,
        lower: FloatArray,
        upper: FloatArray,
        population: int,
        rng: np.random.Generator,
    ) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about its plotting
            import cma
        options = {
            "popsize": population,
            "seed": np.nan,
            "randn": lambda *shape: rng.standard_normal(shape),
            "verbose": -9,
            "verb_log": 0,
            "signals_filename": "",
        }
        self._strategy = cma.CMAEvolutionStrategy(start, 1.0, options)
        self._bounded = np.isfinite(lower)
        self._lower, self._span = lower[self._bounded], (upper - lower)[self._bounded]

    def ask(self) -> FloatArray:
        self._asked = self._strategy.ask()
        population = np.array(self._asked)
        folded = (population[:, self._bounded] - self._lower) % (2 * self._span)
        population[:, self._bounded] = self._lower + self._span - np.abs(folded - self._span)
        return population

    def tell(self, losses: FloatArray) -> bool:
        """Pass on the losses, and return whether the population has collapsed to a point."""
        self._strategy.tell(self._asked, losses.tolist())
        return bool(np.ptp(losses) < _COLLAPSED)


class _Cmaes:
    """The ``cmaes`` package with learning-rate adaptation, as the authors ran it."""

    def __init__(
        self,
        start: FloatArray,
        lower: FloatArray,
        upper: FloatArray,
        population: int,
        rng: np.random.Generator,
    ) -> None:
        from cmaes import CMA

        bounds, seed = np.column_stack([lower, upper]), int(rng.integers(2**31))
        self._strategy: Any = CMA(
            start.copy(), 1.0, bounds, seed=seed, population_size=population, lr_adapt=True
        )

    def ask(self) -> FloatArray:
        self._asked = np.array([self._strategy.ask() for _ in range(self._strategy.population_size)])
        return self._asked

    def tell(self, losses: FloatArray) -> bool:
        self._strategy.tell(list(zip(self._asked, losses, strict=True)))
        return False


@kernel
def population_logliks(
    design: Design, y: FloatArray, weights: FloatArray, population: FloatArray
) -> FloatArray:
    """Return the weighted log-likelihood of every candidate."""
    totals = np.zeros(len(population))
    for candidate in range(len(population)):
        logliks, total = row_logliks(design, y, population[candidate]), 0.0
        for i in range(y.size):
            total += weights[i] * logliks[i]
        totals[candidate] = total
    return totals
