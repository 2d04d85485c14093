"""Choosing the penalties by their held-out log-likelihood."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.likelihood import Rows
from skewd.model.multistart import MAX_STEPS, MILD_SHAPES, newton_fit
from skewd.model.newton import Point, climb
from skewd.model.problem import Penalties, Problem

LOG_PENALTY_BOUND = 4.0
_FOLD_TOLERANCE = 1e-3
_SCARCE_STEPS = 5  # with too few rows a fold creeps for hundreds of steps towards interpolating them
_WORTHWHILE = 0.02  # a smaller gain in the held-out log-likelihood of all rows is rounding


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
        self._problem, self._folds = problem, [Rows(problem.design, problem.y, fold) for fold in weights]
        start = newton_fit(
            problem, problem.penalty_matrix(Penalties.from_logs(logs)), shapes=MILD_SHAPES
        ).theta
        self._points = [Point.at(start, fold) for fold in self._folds]
        self._best = -np.inf

    def __call__(self, logs: FloatArray) -> Trial:
        problem, trace = self._problem, np.empty(_SCARCE_STEPS if self._problem.is_scarce else MAX_STEPS)
        penalty = problem.penalty_matrix(Penalties.from_logs(logs))
        points = [point.copy() for point in self._points]
        for fold, point in zip(self._folds, points, strict=True):
            climb(fold, penalty, problem.lower, problem.upper, point, _FOLD_TOLERANCE, trace)
        held_out = float(sum(point.logliks[1] for point in points))
        if held_out > self._best:
            self._points, self._best = points, held_out
        return Trial(logs, held_out, [point.theta for point in points])


def pattern_search(validate: Validator, start: FloatArray, free: np.ndarray, singly: bool) -> list[Trial]:
    """Search coarse to fine from ``start``, moving only the ``free`` log-penalties. The best comes last.

    All location penalties first move together, as do all scale penalties; then, if ``singly``, each
    moves alone.
    """
    together = np.kron(np.eye(2), np.ones(start.size // 2))
    trials = {tuple(start): validate(start)}
    best = trials[tuple(start)]
    for moves, stride in (
        (together, 2.0),
        (np.eye(start.size) if singly else together, 2.0),
        (together, 1.0),
    ):
        improved = True
        while improved:
            improved = False
            for step in (sign * stride * move for move in moves for sign in (1, -1)):
                while True:
                    logs = np.where(
                        free, np.clip(best.logs + step, -LOG_PENALTY_BOUND, LOG_PENALTY_BOUND), start
                    )
                    if tuple(logs) in trials:
                        break
                    trials[tuple(logs)] = trial = validate(logs)
                    if not trial.held_out > best.held_out + _WORTHWHILE:
                        break
                    best, improved = trial, True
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
        return float(np.nan_to_num(min(-trials[-1].held_out, 1e12), nan=1e12))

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
