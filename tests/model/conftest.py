import numpy as np
import pytest

from skewd.arrays import standardise
from skewd.datasets.skew_noise import skew_noise_sets
from skewd.model.noises import NOISES
from skewd.model.problem import Penalties, Problem


@pytest.fixture(scope="session")
def authors_pair():
    """Return the standardised cause and effect of one of the authors' pairs."""
    sets = skew_noise_sets()

    def get(mechanism, noise, number):
        pair = sets[mechanism, noise][number - 1]
        return tuple(map(standardise, (pair.x, pair.y) if pair.x_is_cause else (pair.y, pair.x)))

    return get


@pytest.fixture(scope="session")
def random_problem():
    """Return a small problem, a penalty matrix and some parameters."""

    def make(seed, parents=1, n=150, noise="skew_normal", constant_scale=False):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(n, parents))
        y = standardise(np.tanh(X).sum(axis=1) + np.exp(X[:, 0] / 3) * rng.gamma(rng.uniform(1, 9), 0.2, n))
        problem = Problem(X, y, 7, 5, NOISES[noise], constant_scale)
        coefficients = rng.normal(0, 0.4, problem.basis.rho.stop)
        shapes = [rng.uniform(max(low, -12), min(high, 12)) for low, high in problem.noise.ranges]
        theta = np.append(coefficients, shapes)
        return problem, problem.penalty_matrix(Penalties.from_logs(rng.uniform(-3, 3, 2 * parents))), theta

    return make
