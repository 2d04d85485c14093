"""The paper's expectation conditional maximisation (ECM) algorithm.

Given the latent V, a row's expected complete-data log-likelihood Q is, with v = V / omega,

    -eta - (E[v²] - 2 lambda z E[v] + (1 + lambda²) z²) / 2
"""

from collections import deque
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx

from skewd.arrays import FloatArray
from skewd.model.evolution import Strategy, evolve
from skewd.model.multistart import solve_with_ridge
from skewd.model.problem import Problem, Stage
from skewd.model.skew_normal import SHAPE_BOUND, SkewNormal
from skewd.numerics.design import SCALE
from skewd.numerics.likelihood import Likelihood, residuals
from skewd.numerics.newton import climb
from skewd.numerics.newton_step import Bounds, Stepper

# ECM stops when theta has moved less than the tolerance in this many iterations.
_LAG = 25
_TOLERANCE = 1e-6
_RHO_TOLERANCE = 1e-12  # in units of Q; small enough not to stall rho while the rest creeps on
_RHO_ITERATES = 100


class Moments(NamedTuple):
    """E[v] and E[v²] for each row."""

    first: FloatArray
    second: FloatArray


def ecm(
    problem: Problem,
    penalty: FloatArray,
    start: FloatArray,
    iterations: int,
    rho_strategy: Strategy | None,
    rng: np.random.Generator,
) -> Stage:
    """Refine ``start``. The rho step uses CMA-ES with ``rho_strategy``, or Newton's method if that is None."""
    theta = start.copy()
    rho = problem.basis.rho
    trace = [problem.objective(theta, penalty)]
    recent = deque([theta.copy()], maxlen=_LAG + 1)
    converged = False
    while len(trace) <= iterations and not converged:
        squares = _update_psi_and_shape(problem, penalty, theta)
        if rho_strategy is None:
            theta[rho] = _climb_rho(problem, penalty, theta, squares)
        else:
            theta[rho] = _evolve_rho(problem, penalty, theta, squares, rho_strategy, rng)
        trace.append(problem.objective(theta, penalty))
        recent.append(theta.copy())
        moved = recent[-1] - recent[0]
        converged = len(recent) > _LAG and bool(moved @ moved < _TOLERANCE**2)
    return Stage(theta, trace[-1], converged, np.array(trace))


def latent_moments(mean: FloatArray) -> Moments:
    """The E-step: v is N(lambda z, 1), truncated to be positive."""
    first = mean + np.sqrt(2 / np.pi) / erfcx(-mean / np.sqrt(2))  # the second term is φ / Φ
    return Moments(first, 1 + mean * first)


def _update_psi_and_shape(problem: Problem, penalty: FloatArray, theta: FloatArray) -> FloatArray:
    """The E-step and the first CM-step, in place. Return the c for which ``Q(rho) = -Σ (eta + c exp(-eta))``.

    The shape is updated from the new psi, not from the old one as the paper prints it: only then is each
    update a conditional maximisation, which cannot lower the objective.
    """
    psi = problem.basis.psi
    shape = float(theta[-1])
    z, _, inverse_scale = residuals(problem.design, problem.y, theta)
    v = latent_moments(shape * z)

    # Q is quadratic in psi, so one Newton step is exact.
    weights = (1 + shape**2) * inverse_scale**2
    working_residuals = (z - shape * v.first / (1 + shape**2)) / inverse_scale
    gram, moment = problem.design.normal_equations(working_residuals, weights)
    system = gram[psi, psi] + penalty[psi, psi]
    theta[psi] += solve_with_ridge(system, moment[psi] - penalty[psi, psi] @ theta[psi])

    z = residuals(problem.design, problem.y, theta).z
    shape = min(max(float(z @ v.first / (z @ z + 1e-300)), -SHAPE_BOUND), SHAPE_BOUND)
    theta[-1] = shape
    return (v.second - 2 * shape * z * v.first + (1 + shape**2) * z**2) / (2 * inverse_scale**2)


def _climb_rho(problem: Problem, penalty: FloatArray, theta: FloatArray, squares: FloatArray) -> FloatArray:
    """The second CM-step by Newton's method.

    Q(rho) is twice the log-likelihood of ``√squares`` under a Gaussian with mean zero: the model itself, with psi
    and the shape held at zero.
    """
    rho = problem.basis.rho
    start = np.zeros(theta.size)
    start[rho] = theta[rho]
    bounds = Bounds(np.zeros(theta.size), np.zeros(theta.size))
    bounds.lower[rho] = problem.bounds.lower[rho]
    bounds.upper[rho] = problem.bounds.upper[rho]
    half_q = Likelihood(problem.design, np.sqrt(squares), SkewNormal()).at
    ascent = climb(half_q, Stepper(penalty / 2, bounds), half_q(start), _RHO_TOLERANCE, _RHO_ITERATES)
    return ascent.point.theta[rho]


def _evolve_rho(
    problem: Problem,
    penalty: FloatArray,
    theta: FloatArray,
    squares: FloatArray,
    strategy: Strategy,
    rng: np.random.Generator,
) -> FloatArray:
    """The second CM-step by CMA-ES, which keeps the current rho unless it finds a better one."""
    rho = problem.basis.rho
    splines = np.array([problem.design.predict(unit)[SCALE] for unit in np.eye(theta.size)[rho]])

    def q(population: FloatArray) -> FloatArray:
        eta = population @ splines
        roughness = ((population @ penalty[rho, rho]) * population).sum(axis=1)
        return -eta.sum(axis=1) - np.exp(-eta) @ squares - roughness / 2

    bounds = Bounds(problem.bounds.lower[rho], problem.bounds.upper[rho])
    found = evolve(q, theta[rho], bounds, strategy, rng).free
    return found.theta if found.penalized_loglik > q(theta[np.newaxis, rho])[0] else theta[rho]
