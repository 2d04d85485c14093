"""The paper's heuristic, CMA-ES, with the floor that the authors' code has and without it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.cma_packages import COLLAPSED, Cma, Cmaes
from skewd.model.multistart import least_squares
from skewd.model.problem import Penalties, Problem, Stage, best_of
from skewd.model.skew_normal import SHAPE_BOUND, population_logliks
from skewd.numerics.newton_step import Bounds

FLOOR = 0.0  # the highest penalised log-likelihood that the authors' code keeps
_STALL = 1e-6
_SLIGHT_PENALTY = 1e-6
_LARGEST_SKEWNESS = 0.99  # just inside what a skew-normal can have
_WORST_VALUE = -1e100


@dataclass(frozen=True)
class Strategy:
    """The settings of one CMA-ES run."""

    package: str  # "cma", or "cmaes" with learning-rate adaptation
    population: int
    generations: int
    patience: int  # stop when the best value has moved less than 10⁻⁶ in this many generations
    stops_at_floor: bool = False  # also stop once a whole generation has passed the floor


class Evolved(NamedTuple):
    """The best candidate, and the best under the floor."""

    free: Stage
    floored: Stage


def heuristic_start(problem: Problem) -> FloatArray:
    """The authors' start: least-squares psi, rho = 0, and the shape that has the skewness of y."""
    slight = np.full(problem.n_parents, _SLIGHT_PENALTY)
    penalty = problem.penalty_matrix(Penalties(slight, slight))
    theta = least_squares(problem, penalty, problem.y, problem.all_rows)
    skewness = np.clip(np.mean(problem.y**3), -_LARGEST_SKEWNESS, _LARGEST_SKEWNESS)
    mean_over_spread = np.cbrt(2 * skewness / (4 - math.pi))
    delta = math.sqrt(math.pi / 2) * mean_over_spread / math.hypot(1, mean_over_spread)
    theta[-1] = np.clip(delta / math.sqrt(1 - delta**2), -SHAPE_BOUND, SHAPE_BOUND)
    return theta


def evolve_fit(
    problem: Problem,
    penalty: FloatArray,
    weights: FloatArray,
    starts: list[FloatArray],
    strategy: Strategy,
    rng: np.random.Generator,
) -> Evolved:
    """Return the best results over the starts."""

    def objective(population: FloatArray) -> FloatArray:
        logliks = population_logliks(problem.design.arrays, problem.y, weights, population)
        return logliks - 0.5 * ((population @ penalty) * population).sum(axis=1)

    runs = [evolve(objective, start, problem.bounds, strategy, rng) for start in starts]
    return Evolved(best_of(run.free for run in runs), best_of(run.floored for run in runs))


def evolve(
    objective: Callable[[FloatArray], FloatArray],
    start: FloatArray,
    bounds: Bounds,
    strategy: Strategy,
    rng: np.random.Generator,
) -> Evolved:
    """Maximise ``objective`` with step size 1.

    The authors keep a candidate only while its penalised negative log-likelihood is at least zero. That floor
    decides what is kept and not where the search goes, so one run yields both results.
    """
    package = Cma if strategy.package == "cma" else Cmaes
    optimiser = package(start, bounds, strategy.population, rng)
    free = _Record(start, ceiling=np.inf)
    floored = _Record(start, ceiling=FLOOR)
    converged = False
    while len(free.trace) < strategy.generations and not converged:
        population = optimiser.ask()
        values = np.nan_to_num(objective(population), nan=_WORST_VALUE, neginf=_WORST_VALUE)
        finished = optimiser.tell(-values)
        free.update(population, values)
        floored.update(population, values)
        recent = free.trace[-strategy.patience - 1 :]
        stalled = len(recent) > strategy.patience and recent[-1] - recent[0] < _STALL
        # A lucky early candidate can stand for hundreds of generations while the search is still far below it.
        converged = finished or (stalled and values.max() > free.value - COLLAPSED)
        if strategy.stops_at_floor and values.min() > FLOOR:
            break
    return Evolved(free.stage(converged), floored.stage(converged))


class _Record:
    """The best candidate so far whose value does not exceed a ceiling."""

    def __init__(self, start: FloatArray, ceiling: float) -> None:
        self.theta = start
        self.value = -np.inf
        self.ceiling = ceiling
        self.trace: list[float] = []

    def update(self, population: FloatArray, values: FloatArray) -> None:
        allowed = np.where(values <= self.ceiling, values, -np.inf)
        best = int(allowed.argmax())
        if allowed[best] > self.value:
            self.theta = population[best]
            self.value = float(allowed[best])
        self.trace.append(self.value)

    def stage(self, converged: bool) -> Stage:
        return Stage(self.theta.copy(), self.value, converged, np.array(self.trace))
