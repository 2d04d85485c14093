"""Choosing the penalties by their held-out log-likelihood."""

import math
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
_FINEST_STRIDE = 0.5
_ROUGH_RANGE = 50.0  # of the held-out log-likelihoods along a walk
_CORNERS = LOG_PENALTY_BOUND * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
_CORNERS_WALKED = 2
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


class _Walk:
    """A walk uphill over the ``free`` log-penalties, with folds of its own."""

    def __init__(self, validate: Validator, start: FloatArray, free: np.ndarray) -> None:
        self._validate = validate
        self._free = free
        self.best = validate(start)
        self.trials = {tuple(start): self.best}

    def climb(self, moves: FloatArray) -> None:
        """Make the moves, forwards and backwards, until none leads anywhere better."""
        before = None
        while self.best is not before:
            before = self.best
            for move in moves:
                self._repeat(move)
                self._repeat(-move)

    def is_rough(self) -> bool:
        return _held_out(self.best) - min(map(_held_out, self.trials.values())) > _ROUGH_RANGE

    def _repeat(self, step: FloatArray) -> None:
        """Take a step for as long as it leads somewhere new and better."""
        while True:
            moved = (self.best.logs + step).clip(-LOG_PENALTY_BOUND, LOG_PENALTY_BOUND)
            logs = np.where(self._free, moved, self.best.logs)
            if tuple(logs) in self.trials:
                return
            trial = self.trials[tuple(logs)] = self._validate(logs)
            if not _held_out(trial) > _held_out(self.best) + _WORTHWHILE:
                return
            self.best = trial


def pattern_search(
    validator_at: Callable[[FloatArray], Validator], start: FloatArray, free: np.ndarray, singly: bool
) -> list[Trial]:
    """Search coarse to fine from ``start``, moving only the ``free`` log-penalties. The best comes last.

    All location penalties first move together, as do all scale penalties; then, if ``singly``, each moves alone.
    A few outlying rows can make the surface rough, with ridges that stop a walk. For one parent the search then
    also sets out from the best corners of the range, and ends with finer steps.
    """
    together = np.eye(2).repeat(start.size // 2, axis=1)
    alone = np.eye(start.size) if singly else together
    walks = [_Walk(validator_at(start), start, free)]
    for moves in (_COARSE_STRIDE * together, _COARSE_STRIDE * alone, _FINE_STRIDE * together):
        walks[0].climb(moves)

    if start.size == _CORNERS.shape[1] and walks[0].is_rough():
        corners = np.unique(np.where(free, _CORNERS, start), axis=0)
        from_corners = [_Walk(validator_at(corner), corner, free) for corner in corners]
        for walk in sorted(from_corners, key=_height, reverse=True)[:_CORNERS_WALKED]:
            walk.climb(_COARSE_STRIDE * together)
        walks += from_corners
        for stride in (_FINE_STRIDE, _FINEST_STRIDE):
            max(walks, key=_height).climb(stride * together)

    best = max(walks, key=_height).best
    return [*(trial for walk in walks for trial in walk.trials.values() if trial is not best), best]


def _held_out(trial: Trial) -> float:
    return -math.inf if math.isnan(trial.held_out) else trial.held_out


def _height(walk: _Walk) -> float:
    return _held_out(walk.best)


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
    best = max(trials, key=_held_out)
    return [*(trial for trial in trials if trial is not best), best]
