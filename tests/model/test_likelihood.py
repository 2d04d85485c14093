import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from sklearn.preprocessing import SplineTransformer

from skewd.flexible.log_spline import log_spline
from skewd.model.basis import Basis
from skewd.model.noises import NOISES
from skewd.model.normal_cdf import log_cdf
from skewd.model.skew_normal import population_logliks
from skewd.numerics.design import LOCATION, SCALE
from skewd.numerics.likelihood import Likelihood
from skewd.numerics.noise import LOG_DENSITY, N_TERMS

seeds = st.integers(0, 10**6)
parents = st.integers(1, 3)


def test_log_cdf_equals_scipy_in_both_tails():
    u = np.concatenate([np.linspace(-40, 12, 2001), [-1e3, -1e5]])
    value, ratio, _ = np.array([log_cdf(point) for point in u]).T
    assert value == pytest.approx(special.log_ndtr(u), rel=1e-11, abs=1e-11)
    assert ratio == pytest.approx(np.sqrt(2 / np.pi) / special.erfcx(-u / np.sqrt(2)), rel=1e-8, abs=1e-9)


def test_splines_equal_scikit_learn_inside_and_beyond_the_range():
    x = np.random.default_rng(0).normal(size=(50, 1))
    new = np.linspace(-6, 6, 99)[:, None]
    basis = Basis.over(x, 14, 7)
    columns = np.array([basis.design(new).predict(unit) for unit in np.eye(basis.size)])
    for part, predictor, size, beyond in (
        (basis.psi, LOCATION, 14, "linear"),
        (basis.rho, SCALE, 7, "constant"),
    ):
        expected = SplineTransformer(size - 2, extrapolation=beyond).fit(x).transform(new)
        assert pytest.approx(expected, abs=1e-12) == columns[part, predictor].T


@given(seeds, parents)
def test_loglik_equals_scipy(random_problem, seed, count):
    problem, _, theta = random_problem(seed, count)
    location, eta = problem.design.predict(theta)
    expected = stats.skewnorm.logpdf(problem.y, theta[-1], location, np.exp(eta / 2))
    assert problem.logliks(theta) == pytest.approx(expected, rel=1e-9, abs=1e-9)
    (total,) = population_logliks(problem.design.arrays, problem.y, problem.all_rows, theta[None])
    assert total == pytest.approx(expected.sum())


def skew_t_logpdf(z, tail, shape):
    nu = 1 / tail
    skewing = stats.t.logcdf(shape * z * np.sqrt((nu + 1) / (nu + z**2)), nu + 1)
    return np.log(2) + stats.t.logpdf(z, nu) + skewing


@pytest.mark.parametrize(
    ("noise", "logpdf"),
    [
        ("gaussian", stats.norm.logpdf),
        ("student_t", lambda z, tail: stats.t.logpdf(z, 1 / tail)),
        ("skew_t", skew_t_logpdf),
    ],
)
@given(seeds, parents)
def test_the_other_noises_equal_scipy(random_problem, noise, logpdf, seed, count):
    problem, _, theta = random_problem(seed, count, noise=noise)
    location, eta = problem.design.predict(theta)
    expected = logpdf((problem.y - location) / np.exp(eta / 2), *theta[problem.basis.shapes]) - eta / 2
    assert problem.logliks(theta) == pytest.approx(expected, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("tail", [0.01, 0.2, 1.0])
@pytest.mark.parametrize("shape", [-25.0, 0.0, 25.0])
def test_the_skew_t_is_accurate_at_its_bounds_and_far_out(tail, shape):
    z = np.concatenate([np.linspace(-8, 8, 801), [-1e6, -300, 300, 1e6]])
    terms = np.empty((N_TERMS, z.size))
    NOISES["skew_t"].write_terms(z, np.array([tail, shape]), terms)
    assert terms[LOG_DENSITY] == pytest.approx(skew_t_logpdf(z, tail, shape), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("noise", [*NOISES, "log_spline"])
@given(seeds, parents, st.booleans())
def test_derivatives_equal_finite_differences(random_problem, noise, seed, count, constant_scale):
    is_free = noise not in NOISES
    problem, _, theta = random_problem(seed, count, 150, "gaussian" if is_free else noise, constant_scale)
    rng = np.random.default_rng(seed)
    weights = (rng.random(problem.y.size) < 0.8).astype(float)
    likelihood = problem.likelihood
    if is_free:
        likelihood = Likelihood(problem.design, problem.y, log_spline(20 * rng.standard_t(5, 500)).noise)
    point = likelihood.at(theta, weights)
    sides = [[likelihood.at(theta + h * unit, weights) for h in (1e-5, -1e-5)] for unit in np.eye(theta.size)]
    gradient = [(up.loglik - down.loglik) / 2e-5 for up, down in sides]
    hessian = np.array([(up.gradient - down.gradient) / 2e-5 for up, down in sides])
    assert point.gradient == pytest.approx(gradient, abs=1e-6 * np.abs(point.gradient).max())
    assert point.hessian == pytest.approx(hessian, abs=1e-5 * np.abs(hessian).max())
    logliks = likelihood.by_row(theta)
    assert (point.loglik, point.held_out) == pytest.approx((logliks @ weights, logliks @ (1 - weights)))
