"""The fast solver: Newton's method from starts chosen to reach the global optimum."""

import math
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.accumulate import gram, linear_predictors, project
from skewd.model.likelihood import Rows
from skewd.model.newton import Point, climb
from skewd.model.problem import Problem, Stage

MAX_STEPS = 300
MILD_SHAPES = (-2.0, 2.0)
# Bounded noise has further optima, in which the sharp side of the density follows one of its edges.
ALL_SHAPES = (*MILD_SHAPES, -15.0, 15.0)
_ROUGH, _FINE = 1e-4, 1e-8  # tolerances, in units of log-likelihood


def newton_fit(
    problem: Problem,
    penalty: FloatArray,
    extra_starts: Iterable[FloatArray] = (),
    shapes: Iterable[float] = ALL_SHAPES,
) -> Stage:
    """Return the best optimum over the starts.

    A shape of zero is a stationary point, so the Gaussian fit is skewed each way before it climbs on.
    """
    gaussian = gaussian_fit(problem, penalty).theta
    starts = [*(with_shape(problem, penalty, gaussian, shape) for shape in shapes), *extra_starts]
    rough = max(
        (ascend(problem, penalty, start, _ROUGH) for start in starts), key=attrgetter("penalized_loglik")
    )
    fine = ascend(problem, penalty, rough.theta)
    return replace(fine, trace=np.concatenate([rough.trace[:-1], fine.trace]))


def ascend(
    problem: Problem,
    penalty: FloatArray,
    start: FloatArray,
    tolerance: float = _FINE,
    hold_shape: bool = False,
) -> Stage:
    """Climb from one start to the nearest optimum."""
    lower, upper = problem.lower.copy(), problem.upper.copy()
    if hold_shape:
        lower[-1] = upper[-1] = start[-1]
    rows, trace = Rows(problem.design, problem.y, problem.all_rows), np.empty(MAX_STEPS)
    point = Point.at(np.clip(start, lower, upper), rows)
    steps, converged = climb(rows, penalty, lower, upper, point, tolerance, trace)
    return Stage(point.theta, float(trace[steps - 1]), converged, trace[:steps].copy())


def gaussian_fit(problem: Problem, penalty: FloatArray) -> Stage:
    """Fit the model with the shape held at zero."""
    theta = least_squares(problem, penalty)
    variance = np.mean((problem.y - linear_predictors(problem.design, theta)[0]) ** 2)
    theta[problem.basis.rho] = math.log(max(variance, 1e-12)) / problem.n_parents
    return ascend(problem, penalty, theta, _ROUGH, hold_shape=True)


def least_squares(
    problem: Problem, penalty: FloatArray, target: FloatArray | None = None, weights: FloatArray | None = None
) -> FloatArray:
    """Return theta with the penalised least-squares psi for ``target``, by default y, and zeros elsewhere."""
    size, psi = problem.basis.size, problem.basis.psi
    terms = np.zeros((3, problem.y.size))
    terms[0] = problem.all_rows if weights is None else weights
    normal, moment, theta = np.empty((size, size)), np.empty(size), np.zeros(size)
    gram(problem.design, terms, normal)
    terms[0] *= problem.y if target is None else target
    project(problem.design, terms, moment)
    system = normal[psi, psi] + penalty[psi, psi]
    system[np.diag_indices(psi.stop)] *= 1 + 1e-12  # collinear parents leave it singular
    theta[psi] = np.linalg.solve(system + 1e-12 * np.eye(psi.stop), moment[psi])
    return theta


def with_shape(problem: Problem, penalty: FloatArray, gaussian: FloatArray, shape: float) -> FloatArray:
    """Give a Gaussian fit a shape, moving location and scale so that mean and variance stay."""
    mean = math.sqrt(2 / math.pi) * shape / math.hypot(1, shape)
    spread = np.exp(linear_predictors(problem.design, gaussian)[1] / 2)
    theta = gaussian - least_squares(problem, penalty, spread * mean / math.sqrt(1 - mean**2), spread**-2)
    theta[problem.basis.rho] -= math.log(1 - mean**2) / problem.n_parents
    theta[-1] = shape
    return theta
