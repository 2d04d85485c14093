"""The paper's expectation conditional maximisation (ECM) algorithm."""

from collections import deque

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.accumulate import gram, linear_predictors, project
from skewd.model.evolution import Strategy, evolve
from skewd.model.likelihood import standard_noise
from skewd.model.newton import bounded_step, half_quadratic
from skewd.model.normal_cdf import log_cdf
from skewd.model.problem import SHAPE_BOUND, Problem, Stage
from skewd.model.splines import Design
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import exp

_LAG, _TOLERANCE = 25, 1e-6  # stop when theta has moved less than this in that many iterations


def ecm(
    problem: Problem,
    penalty: FloatArray,
    start: FloatArray,
    iterations: int,
    rho_strategy: Strategy | None,
    rng: np.random.Generator,
) -> Stage:
    """Refine ``start``. The rho step uses CMA-ES with ``rho_strategy``, or Newton's method if that is None."""
    theta, rho = start.copy(), problem.basis.rho
    trace, recent = [problem.objective(theta, penalty)], deque([theta.copy()], maxlen=_LAG + 1)
    converged = False
    while len(trace) <= iterations and not converged:
        squares = _update_psi_and_shape(problem.design, problem.y, penalty, theta, rho.start)
        if rho_strategy is None:
            _update_rho(problem.design, squares, penalty, theta, rho.start, problem.lower, problem.upper)
        else:
            theta[rho] = _evolve_rho(problem, squares, penalty, theta, rho_strategy, rng)
        trace.append(problem.objective(theta, penalty))
        recent.append(theta.copy())
        moved = recent[-1] - recent[0]
        converged = len(recent) > _LAG and bool(moved @ moved < _TOLERANCE**2)
    return Stage(theta, trace[-1], converged, np.array(trace))


@kernel
def latent_moments(u: float) -> tuple[float, float]:
    """The E-step: the first two moments of N(u, 1) truncated to be positive, which is the paper's V / omega."""
    first = u + log_cdf(u)[1]
    return first, 1 + u * first


@kernel
def _update_psi_and_shape(
    design: Design, y: FloatArray, penalty: FloatArray, theta: FloatArray, q: int
) -> FloatArray:
    """The E-step and the first CM-step. Return the c for which ``Q(rho) = -Σ (eta + c exp(-eta))``.

    The shape is updated from the new psi, not from the old one as the paper prints it: only then is each
    update a conditional maximisation, which cannot lower the objective.
    """
    z, _, inverse_scale = standard_noise(design, y, theta)
    shape, terms, moments = theta[-1], np.zeros((5, y.size)), np.empty((2, y.size))
    for i in range(y.size):
        moments[0, i], moments[1, i] = latent_moments(shape * z[i])
        terms[0, i] = inverse_scale[i] * ((1 + shape**2) * z[i] - shape * moments[0, i])
        terms[2, i] = inverse_scale[i] ** 2 * (1 + shape**2)
    unbounded = np.full(theta.size, np.inf)
    step = _newton_step(design, terms, penalty, theta, 0, q, -unbounded, unbounded)[
        0
    ]  # exact: Q is quadratic
    for j in range(q):
        theta[j] += step[j]

    z = standard_noise(design, y, theta)[0]
    cross, square = 0.0, 1e-300
    for i in range(y.size):
        cross += z[i] * moments[0, i]
        square += z[i] * z[i]
    theta[-1] = shape = min(max(cross / square, -SHAPE_BOUND), SHAPE_BOUND)
    for i in range(y.size):
        expected = moments[1, i] - 2 * shape * z[i] * moments[0, i] + (1 + shape**2) * z[i] ** 2
        z[i] = expected / (2 * inverse_scale[i] ** 2)
    return z


@kernel
def _update_rho(
    design: Design,
    squares: FloatArray,
    penalty: FloatArray,
    theta: FloatArray,
    q: int,
    lower: FloatArray,
    upper: FloatArray,
) -> None:
    """The second CM-step by Newton's method: Q is concave in rho."""
    terms = np.zeros((5, squares.size))
    value = _q_of_rho(design, squares, penalty, theta, terms)
    for _ in range(100):
        step, promise = _newton_step(design, terms, penalty, theta, q, theta.size - 1, lower, upper)
        start, length = theta.copy(), 1.0
        while length > 1e-12:
            for j in range(step.size):
                theta[q + j] = min(max(start[q + j] + length * step[j], lower[q + j]), upper[q + j])
            if not promise > 1e-4:  # so close that the quadratic model can be trusted
                return
            reached = _q_of_rho(design, squares, penalty, theta, terms)
            if reached >= value:
                value = reached
                break
            length /= 2


@kernel
def _q_of_rho(
    design: Design, squares: FloatArray, penalty: FloatArray, theta: FloatArray, terms: FloatArray
) -> float:
    """Return the penalised Q, and write each row's slope and curvature in eta."""
    eta, total = linear_predictors(design, theta)[1], 0.0
    for i in range(eta.size):
        terms[4, i] = scaled = squares[i] * exp(-eta[i])
        terms[1, i] = scaled - 1
        total -= eta[i] + scaled
    return total - half_quadratic(penalty, theta)


@kernel
def _newton_step(
    design: Design,
    terms: FloatArray,
    penalty: FloatArray,
    theta: FloatArray,
    start: int,
    stop: int,
    lower: FloatArray,
    upper: FloatArray,
) -> tuple[FloatArray, float]:
    """A step in ``theta[start:stop]``, from the rows' two slopes and three curvatures."""
    gradient, hessian = np.empty(theta.size), np.empty((theta.size, theta.size))
    project(design, terms[0:2], gradient)
    gram(design, terms[2:5], hessian)
    curvature = np.empty((stop - start, stop - start))
    for j in range(start, stop):
        for k in range(start, stop):
            gradient[j] -= penalty[j, k] * theta[k]
            curvature[j - start, k - start] = hessian[j, k] + penalty[j, k]
    return bounded_step(
        curvature, gradient[start:stop], theta[start:stop], lower[start:stop], upper[start:stop]
    )


def _evolve_rho(
    problem: Problem,
    squares: FloatArray,
    penalty: FloatArray,
    theta: FloatArray,
    strategy: Strategy,
    rng: np.random.Generator,
) -> FloatArray:
    """The second CM-step by CMA-ES, which keeps the current rho unless it finds a better one."""
    rho = problem.basis.rho
    z = np.array([linear_predictors(problem.design, unit)[1] for unit in np.eye(theta.size)[rho]])

    def q(population: FloatArray) -> FloatArray:
        eta = population @ z
        roughness = ((population @ penalty[rho, rho]) * population).sum(axis=1)
        return -eta.sum(axis=1) - np.exp(-eta) @ squares - roughness / 2

    found = evolve(q, theta[rho], problem.lower[rho], problem.upper[rho], strategy, rng)[0]
    return found.theta if found.penalized_loglik > q(theta[None, rho])[0] else theta[rho]
