"""Whether the floor in the authors' CMA-ES steers their search for the penalties, and what that costs SkewD-IT."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.datasets.items import Item, Pair
from skewd.methods.base import Method, Outcome
from skewd.model.algorithm import estimate
from skewd.model.evolution import FLOOR, Strategy, evolve_fit, heuristic_start
from skewd.model.penalty_search import LOG_PENALTY_BOUND, NewtonFolds
from skewd.model.problem import FOLDS, Penalties, Problem
from skewd.model.solvers import Solver
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import FittedDirection, PaperModel, paper_scores

FREE = "SkewD-IT (grid, no floor)"
FLOORED = "SkewD-IT (grid, under the floor)"
_SOLVER = Solver()
_STRATEGY = Strategy("cma", _SOLVER.population, _SOLVER.generations, _SOLVER.patience, stops_at_floor=True)


class _Search(NamedTuple):
    log_penalties: dict[str, float]  # the choice of each row
    fits: dict[str, FittedDirection]
    floor_binds: bool  # on any fold, at any candidate


@dataclass(frozen=True)
class FlooredSearch(Method):
    """Cross-validate one grid of penalties twice: with each fold at its optimum, and with each under the floor.

    The grid has ``candidates`` equal penalties for location and scale, from the lightest to the heaviest.
    ``scored_folds`` of the authors' eight folds are fitted. The final fit is Newton's in both rows, so they differ
    only by their penalties. Each record also has ``log_penalty`` and ``floor_binds``, of the causal direction.
    """

    rows = (FREE, FLOORED)

    candidates: int = 5
    scored_folds: int = 3

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        pair = StandardPair.of(item.x, item.y)
        forward = self._search_forward(pair, seed)
        backward = self._search_forward(pair.swapped(), seed)
        causal = forward if item.x_is_cause else backward
        return {
            row: {
                "score": paper_scores(forward.fits[row], backward.fits[row], ("it",))["it"],
                "log_penalty": causal.log_penalties[row],
                "floor_binds": int(causal.floor_binds),
            }
            for row in self.rows
        }

    def _search_forward(self, pair: StandardPair, seed: int) -> _Search:
        problem = PaperModel().problem(pair)
        rng = np.random.default_rng(seed)
        folds = problem.training_weights(FOLDS, rng)[: self.scored_folds]
        grid = np.linspace(-LOG_PENALTY_BOUND, LOG_PENALTY_BOUND, self.candidates)
        at_optimum = NewtonFolds(problem, folds, np.zeros(2))
        held_out = {row: np.zeros(grid.size) for row in self.rows}
        floor_binds = False
        for place, log_penalty in enumerate(grid):
            logs = np.full(2, log_penalty)
            penalty = problem.penalty_matrix(Penalties.from_logs(logs))
            for fold, optimum in zip(folds, at_optimum(logs).thetas, strict=True):
                floored = _under_floor(problem, penalty, fold, optimum, rng)
                floor_binds |= floored is not optimum
                for row, theta in ((FREE, optimum), (FLOORED, floored)):
                    held_out[row][place] += problem.logliks(theta)[fold == 0].sum()
        chosen = {row: float(grid[held_out[row].argmax()]) for row in self.rows}
        fits = {
            row: FittedDirection.at(pair.x, problem, estimate(problem, _SOLVER, np.full(2, log)).final.theta)
            for row, log in chosen.items()
        }
        return _Search(chosen, fits, floor_binds)


def _under_floor(
    problem: Problem, penalty: FloatArray, fold: FloatArray, optimum: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return what CMA-ES keeps of a fold. Where the floor does not bind, that is the optimum, and needs no run."""
    if problem.logliks(optimum) @ fold - 0.5 * optimum @ penalty @ optimum <= FLOOR:
        return optimum
    return evolve_fit(problem, penalty, fold, [heuristic_start(problem)], _STRATEGY, rng).floored.theta
