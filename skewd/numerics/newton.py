"""A damped Newton method with bounds, for a log-likelihood less the penalty ``theta P theta / 2``."""

import math
from collections.abc import Callable
from typing import NamedTuple

from skewd.arrays import FloatArray
from skewd.numerics.likelihood import Point
from skewd.numerics.newton_step import Stepper

_SUFFICIENT_INCREASE = 1e-4  # Armijo's condition: the share of the linear prediction that a step must gain
_SHRINK = 0.35  # of a step that fails that condition
_REGROW = 4.0  # of the first length tried, over the last one that succeeded
_SHORTEST = 1e-12  # below this length, rounding hides whatever gain is left
_STUCK_BUT_CLOSE = 1e-3  # a decrement under which that still counts as convergence


class Ascent(NamedTuple):
    point: Point
    trace: list[float]  # the objective at each iterate
    converged: bool


def climb(
    evaluate: Callable[[FloatArray], Point],
    stepper: Stepper,
    start: Point,
    tolerance: float,
    max_iterates: int,
) -> Ascent:
    """Go uphill until half the squared Newton decrement, the gain that a step predicts, is within ``tolerance``."""
    point = start
    trace = []
    length = 1.0
    while True:
        step = stepper.aim(point)
        objective = point.loglik - step.penalty
        trace.append(objective)
        converged = step.decrement <= 2 * tolerance
        if converged or math.isnan(step.decrement) or len(trace) == max_iterates:
            return Ascent(point, trace, converged)
        length = min(1.0, _REGROW * length)
        while True:
            trial = evaluate(point.theta + length * stepper.direction)
            gain = trial.loglik - step.penalty_at(length) - objective
            if gain >= _SUFFICIENT_INCREASE * length * step.decrement:
                break
            length *= _SHRINK
            if length < _SHORTEST:
                return Ascent(point, trace, step.decrement < _STUCK_BUT_CLOSE)
        point = trial
