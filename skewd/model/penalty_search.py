"""Choosing the penalties by their held-out log-likelihood."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.multistart import MAX_ITERATES, MILD_SHAPES, newton_fit
from skewd.model.problem import Penalties, Problem
from skewd.numerics.newton import climb
from skewd.numerics.newton_step import Stepper

LOG_PENALTY_BOUND = 4.0
_FOLD_TOLERANCE = 1e-3
_SCARCE_ITERATES = 5  # with too few rows a fold creeps for hundreds of steps towards interpolating them
_WORTHWHILE = 0.02  # a smaller gain in the held-out log-likelihood of all rows is rounding
_COARSE_STRIDE = 2.0
_FINE_STRIDE = 1.0
_WORST_LOSS = 1e12  # the optimiser raises on NaN and infinity


@dataclass(frozen=True, eq=False)
class Trial:
    """One candidate: its log-penalties, the held-out log-likelihood of all rows, and each fold's estimate."""

    logs: FloatArray
    held_out: float
    thetas: list[FloatArray]


Validator = Callable[[FloatArray], Trial]


class NewtonFolds:
    """Cross-validation in which every fold climbs on from its fit under the best penalties so far."""

    def __init__(self, problem: Problem, weights: FloatArray, logs: FloatArray) -> None:
        self._problem = problem
        self._folds = [partial(problem.likelihood.at, weights=fold) for fold in weights]
        self._max_iterates = _SCARCE_ITERATES if problem.is_scarce else MAX_ITERATES
        penalty = problem.penalty_matrix(Penalties.from_logs(logs))
        start = newton_fit(problem, penalty, shapes=MILD_SHAPES).theta
        self._best_points = [fold(start) for fold in self._folds]
        self._best_held_out = -np.inf

    def __call__(self, logs: FloatArray) -> Trial:
        penalty = self._problem.penalty_matrix(Penalties.from_logs(logs))
        stepper = Stepper(penalty, self._problem.bounds)
        points = [
            climb(fold, stepper, start, _FOLD_TOLERANCE, self._max_iterates).point
            for fold, start in zip(self._folds, self._best_points, strict=True)
        ]
        held_out = sum(point.held_out for point in points)
        if held_out > self._best_held_out:
            self._best_points = points
            self._best_held_out = held_out
        return Trial(logs, held_out, [point.theta for point in points])


def pattern_search(validate: Validator, start: FloatArray, free: np.ndarray, singly: bool) -> list[Trial]:
    """Search coarse to fine from ``start``, moving only the ``free`` log-penalties. The best comes last.

    All location penalties first move together, as do all scale penalties; then, if ``singly``, each
    moves alone.
    """
    best = validate(start)
    trials = {tuple(start): best}

    def walk(best: Trial, step: FloatArray) -> Trial:
        """Repeat a step for as long as it leads somewhere new and better."""
        while True:
            logs = np.where(free, (best.logs + step).clip(-LOG_PENALTY_BOUND, LOG_PENALTY_BOUND), start)
            if tuple(logs) in trials:
                return best
            trial = trials[tuple(logs)] = validate(logs)
            if not trial.held_out > best.held_out + _WORTHWHILE:
                return best
            best = trial

    together = np.eye(2).repeat(start.size // 2, axis=1)
    alone = np.eye(start.size) if singly else together
    for moves in (_COARSE_STRIDE * together, _COARSE_STRIDE * alone, _FINE_STRIDE * together):
        before = None
        while best is not before:
            before = best
            for move in moves:
                best = walk(best, move)
                best = walk(best, -move)
    return [*(trial for trial in trials.values() if trial is not best), best]


def bayesian_search(
    validate: Validator, start: FloatArray, free: np.ndarray, calls: int, initial: int, seed: int
) -> list[Trial]:
    """The paper's search: a Latin hypercube, then expected improvement. The best comes last."""
    from skopt import gp_minimize

    trials = []

    def loss(values: list[float]) -> float:
        logs = start.copy()
        logs[free] = values
        trials.append(validate(logs))
        return float(np.nan_to_num(min(-trials[-1].held_out, _WORST_LOSS), nan=_WORST_LOSS))

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The objective has been evaluated")
        gp_minimize(
            loss,
            [(-LOG_PENALTY_BOUND, LOG_PENALTY_BOUND)] * int(free.sum()),
            n_calls=calls,
            n_initial_points=initial,
            initial_point_generator="lhs",
            acq_func="EI",
            random_state=seed,
        )
    best = max(trials, key=lambda trial: np.nan_to_num(trial.held_out, nan=-np.inf))
    return [*(trial for trial in trials if trial is not best), best]
