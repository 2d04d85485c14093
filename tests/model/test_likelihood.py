import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from sklearn.preprocessing import SplineTransformer

from skewd.flexible.density import log_spline
from skewd.model.accumulate import linear_predictors
from skewd.model.likelihood import SKEW_NORMAL, Rows
from skewd.model.newton import Point
from skewd.model.normal_cdf import log_cdf
from skewd.model.splines import Basis
from skewd.numerics.simd import exp

seeds, parents = st.integers(0, 10**6), st.integers(1, 3)


def test_log_cdf_equals_scipy_in_both_tails():
    u = np.concatenate([np.linspace(-40, 12, 2001), [-1e3, -1e5]])
    value, ratio, _ = np.array([log_cdf(point) for point in u]).T
    assert value == pytest.approx(special.log_ndtr(u), rel=1e-11, abs=1e-11)
    assert ratio == pytest.approx(np.sqrt(2 / np.pi) / special.erfcx(-u / np.sqrt(2)), rel=1e-8, abs=1e-9)


def test_exp_equals_numpy():
    x = np.linspace(-700, 700, 1001)
    assert [exp(point) for point in x] == pytest.approx(np.exp(x), rel=1e-12, abs=0)


def test_splines_equal_scikit_learn_inside_and_beyond_the_range():
    x, new = np.random.default_rng(0).normal(size=(50, 1)), np.linspace(-6, 6, 99)[:, None]
    basis = Basis.over(x, 14, 7)
    columns = np.array([linear_predictors(basis.design(new), unit) for unit in np.eye(basis.size)])
    for part, which, size in ((basis.psi, 0, 14), (basis.rho, 1, 7)):
        expected = SplineTransformer(size - 2, extrapolation="linear").fit(x).transform(new)
        assert pytest.approx(expected, abs=1e-12) == columns[part, which].T


@given(seeds, parents)
def test_loglik_equals_scipy(random_problem, seed, count):
    problem, _, theta = random_problem(seed, count)
    location, eta = linear_predictors(problem.design, theta)
    expected = stats.skewnorm.logpdf(problem.y, theta[-1], location, np.exp(eta / 2))
    assert problem.logliks(theta) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@given(seeds, parents, st.booleans())
def test_derivatives_equal_finite_differences(random_problem, seed, count, tabulated):
    problem, _, theta = random_problem(seed, count)
    rng = np.random.default_rng(seed)
    weights = (rng.random(problem.y.size) < 0.8).astype(float)
    noise = log_spline(20 * rng.standard_t(5, 500)).table if tabulated else SKEW_NORMAL
    rows = Rows(problem.design, problem.y, weights, noise)
    point = Point.at(theta, rows)
    ups, downs = ([Point.at(theta + h * unit, rows) for unit in np.eye(theta.size)] for h in (1e-5, -1e-5))
    gradient = [(up.logliks[0] - down.logliks[0]) / 2e-5 for up, down in zip(ups, downs, strict=True)]
    hessian = np.array([(up.gradient - down.gradient) / 2e-5 for up, down in zip(ups, downs, strict=True)])
    assert point.gradient == pytest.approx(gradient, abs=1e-6 * np.abs(point.gradient).max())
    assert point.hessian == pytest.approx(hessian, abs=1e-5 * np.abs(hessian).max())
    if not tabulated:
        logliks = problem.logliks(theta)
        assert point.logliks == pytest.approx([logliks @ weights, logliks @ (1 - weights)])
