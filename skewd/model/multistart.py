"""The fast solver: Newton's method from starts chosen to reach the global optimum."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.problem import Problem, Stage, best_of
from skewd.model.skew_normal import skew_normal_mean
from skewd.numerics.design import LOCATION, SCALE
from skewd.numerics.newton import climb
from skewd.numerics.newton_step import Bounds, Stepper

MAX_ITERATES = 300
MILD_SHAPES = (-2.0, 2.0)
# Bounded noise has further optima, in which the sharp side of the density follows one of its edges.
ALL_SHAPES = (*MILD_SHAPES, -15.0, 15.0)
_ROUGH_TOLERANCE = 1e-4  # in units of log-likelihood
_FINE_TOLERANCE = 1e-8
_RIDGE = 1e-12
_LEAST_VARIANCE = 1e-12


def newton_fit(
    problem: Problem,
    penalty: FloatArray,
    extra_starts: Iterable[FloatArray] = (),
    shapes: Iterable[float] = ALL_SHAPES,
) -> Stage:
    """Return the best optimum over the starts.

    A shape of zero is a stationary point, so the symmetric fit is skewed each way before it climbs on.
    """
    symmetric = symmetric_fit(problem, penalty).theta
    starts = skewed_starts(problem, penalty, symmetric, shapes) if problem.noise.is_skewed else [symmetric]
    starts += extra_starts
    rough = best_of(ascend(problem, penalty, start, _ROUGH_TOLERANCE) for start in starts)
    fine = ascend(problem, penalty, rough.theta)
    return replace(fine, trace=np.concatenate([rough.trace[:-1], fine.trace]))


def ascend(
    problem: Problem,
    penalty: FloatArray,
    start: FloatArray,
    tolerance: float = _FINE_TOLERANCE,
    hold_shape: bool = False,
) -> Stage:
    """Climb from one start to the nearest optimum."""
    bounds = problem.bounds
    if hold_shape:
        shapes = problem.basis.shapes
        bounds = Bounds(*(np.append(side[: shapes.start], start[shapes]) for side in bounds))
    evaluate = problem.likelihood.at
    ascent = climb(evaluate, Stepper(penalty, bounds), evaluate(bounds.clip(start)), tolerance, MAX_ITERATES)
    theta = bounds.clip(ascent.point.theta)  # a step onto a bound can round past it
    return Stage(theta, ascent.trace[-1], ascent.converged, np.array(ascent.trace))


def symmetric_fit(problem: Problem, penalty: FloatArray) -> Stage:
    """Fit the model with the noise held symmetric. The skew-normal is then Gaussian."""
    theta = least_squares(problem, penalty, problem.y, problem.all_rows)
    variance = np.mean((problem.y - problem.design.predict(theta)[LOCATION]) ** 2)
    theta[problem.basis.rho] = math.log(max(variance, _LEAST_VARIANCE)) / problem.n_parents
    theta[problem.basis.shapes] = problem.noise.symmetric_start
    return ascend(problem, penalty, theta, _ROUGH_TOLERANCE, hold_shape=True)


def least_squares(
    problem: Problem, penalty: FloatArray, target: FloatArray, weights: FloatArray
) -> FloatArray:
    """Return theta with the penalised least-squares psi for ``target``, and zeros elsewhere."""
    psi = problem.basis.psi
    gram, moment = problem.design.normal_equations(target, weights)
    theta = np.zeros(problem.basis.size)
    theta[psi] = solve_with_ridge(gram[psi, psi] + penalty[psi, psi], moment[psi])
    return theta


def solve_with_ridge(system: FloatArray, right_side: FloatArray) -> FloatArray:
    """Solve normal equations, which collinear parents would leave singular."""
    return np.linalg.solve(system + _RIDGE * np.diag(1 + system.diagonal()), right_side).astype(float)


def skewed_starts(
    problem: Problem, penalty: FloatArray, gaussian: FloatArray, shapes: Iterable[float]
) -> list[FloatArray]:
    """Give a Gaussian fit each shape, moving location and scale so that mean and variance stay."""
    spread = np.exp(problem.design.predict(gaussian)[SCALE] / 2)
    shift_by_spread = least_squares(problem, penalty, spread, spread**-2)
    starts = []
    for shape in shapes:
        mean = skew_normal_mean(shape)
        variance = 1 - mean**2
        theta = gaussian - shift_by_spread * mean / math.sqrt(variance)
        theta[problem.basis.rho] -= math.log(variance) / problem.n_parents
        theta[-1] = shape
        starts.append(theta)
    return starts
