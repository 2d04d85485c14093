from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from skewd import InputError, SkewNormalRegressor, Solver
from skewd.arrays import standardise
from skewd.model.algorithm import estimate, fit_stages
from skewd.model.ecm import ecm, latent_moments
from skewd.model.evolution import Strategy
from skewd.model.multistart import ascend, newton_fit, skewed_starts, symmetric_fit
from skewd.model.penalty_search import NewtonFolds
from skewd.model.problem import Penalties, Problem

LIGHT = Solver(heuristic="cma", refinement="ecm", fold_starts=0, ecm_iterations=100)


@pytest.mark.parametrize(
    "row", pd.read_csv(Path(__file__).with_name("check_values.csv"), comment="#").values.tolist()
)
def test_newton_reaches_the_check_values(authors_pair, row):
    x, y = authors_pair(*row[:3])
    for cause, effect, expected in ((x, y, row[3:5]), (y, x, row[5:7])):
        model = SkewNormalRegressor(1, 1).fit(cause[:, None], effect)
        assert (model.penalized_loglik_, model.shape_) == pytest.approx(expected, abs=0.01)


def test_zero_shape_gives_the_gaussian_fit(random_problem):
    problem, penalty, theta = random_problem(0)

    def loss(free):
        theta = np.append(free, 0.0)
        location, eta = problem.design.predict(theta)
        return theta @ penalty @ theta / 2 - stats.norm.logpdf(problem.y, location, np.exp(eta / 2)).sum()

    expected = -optimize.minimize(loss, np.zeros(theta.size - 1), method="BFGS").fun
    assert symmetric_fit(problem, penalty).penalized_loglik == pytest.approx(expected, abs=1e-3)


def test_no_start_beats_newton_under_uniform_noise():
    for seed in range(8):
        rng = np.random.default_rng(seed)
        x = rng.normal(size=500)
        problem = Problem(x[:, None], standardise((2 + np.tanh(x)) * rng.uniform(size=500)))
        penalty = problem.penalty_matrix(Penalties(np.array([2.0]), np.array([0.02])))
        normal = symmetric_fit(problem, penalty).theta
        starts = skewed_starts(problem, penalty, normal, (-25, -6, 0.5, 6, 25))
        others = [ascend(problem, penalty, start) for start in starts]
        assert newton_fit(problem, penalty).penalized_loglik > max(s.penalized_loglik for s in others) - 0.01


def test_folds_are_scored_on_rows_that_they_did_not_see(random_problem):
    problem, _, _ = random_problem(1, n=400)
    weights = problem.training_weights(4, np.random.default_rng(0))
    assert ((1 - weights).sum(axis=0) == 1).all()
    trial = NewtonFolds(problem, weights, np.zeros(2))(np.array([1.0, 2.0]))
    penalty, expected = problem.penalty_matrix(Penalties.from_logs(trial.logs)), 0.0
    for fold, start in zip(weights, trial.thetas, strict=True):
        bounds = optimize.Bounds(*problem.bounds)
        loss = lambda t, fold=fold: t @ penalty @ t / 2 - problem.logliks(t) @ fold  # noqa: E731
        expected += problem.logliks(optimize.minimize(loss, start + 0.02, bounds=bounds, tol=1e-12).x) @ (
            1 - fold
        )
    assert trial.held_out == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize("mean", [-30.0, -3.0, 0.0, 0.7, 9.0])
def test_e_step_equals_numerical_integration(mean):
    def moment(power):
        weight = lambda v: v**power * np.exp(-((v - mean) ** 2 - min(mean, 0) ** 2) / 2)  # noqa: E731
        return integrate.quad(weight, 0, max(mean, 0) + 10, points=[0.1, 1])[0]

    assert latent_moments(mean) == pytest.approx((moment(1) / moment(0), moment(2) / moment(0)), rel=1e-6)


@given(st.integers(0, 10**6), st.integers(1, 3), st.sampled_from([None, None, "cma", "cmaes"]))
def test_ecm_never_lowers_the_penalised_likelihood(random_problem, seed, parents, package):
    problem, penalty, theta = random_problem(seed, parents)
    strategy = package and Strategy(package, 8, 5, 5)
    trace = ecm(problem, penalty, theta, 6 if package else 60, strategy, np.random.default_rng(seed)).trace
    assert np.diff(trace).min() > -1e-7
    assert trace[-1] > trace[0] + 1


def test_ecm_converges_to_the_newton_optimum(authors_pair):
    x, y = authors_pair("LSs", "SN(-2)", 1)
    problem = Problem(x[:, None], y)
    penalty = problem.penalty_matrix(Penalties(np.ones(1), np.ones(1)))
    (start,) = skewed_starts(problem, penalty, symmetric_fit(problem, penalty).theta, [-0.8])
    stage = ecm(problem, penalty, start, 5000, None, np.random.default_rng(0))
    assert stage.converged
    assert stage.penalized_loglik == pytest.approx(105.847, abs=0.001)


@pytest.mark.parametrize("parents", [1, 2])
def test_cma_ecm_and_newton_find_the_same_optimum(random_problem, parents):
    problem, penalty, _ = random_problem(3, parents, n=300)
    stages = fit_stages(problem, LIGHT, penalty, [], np.random.default_rng(0))
    assert stages["ecm"].penalized_loglik == pytest.approx(
        newton_fit(problem, penalty).penalized_loglik, abs=0.01
    )


def test_the_floor_changes_what_is_kept_but_not_the_search(authors_pair):
    x, y = authors_pair("LSs", "GNO(-0.5)", 1)
    stages = SkewNormalRegressor(1, 1, replace(LIGHT, floor=True)).fit(x[:, None], y).stages_
    assert stages["cma"].penalized_loglik == pytest.approx(388.023, abs=0.01)
    assert -5 < stages["cma-floor"].penalized_loglik <= 0
    assert stages["ecm"].trace[0] == pytest.approx(stages["cma-floor"].penalized_loglik)


@pytest.mark.parametrize("package", ["cma", "cmaes"])
def test_the_papers_whole_algorithm_is_repeatable_and_leaves_no_trace(
    random_problem, package, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    problem, _, _ = random_problem(4)
    solver = Solver("bayes", "heuristic", package, "ecm", "cma", True, 4, 3, 8, 10, ecm_iterations=1)
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again, other = (estimate(problem, solver, np.full(2, np.nan), 2, seed) for seed in (0, 0, 1))
    assert len(first.trials) == 4
    assert first.trials[-1].held_out == max(trial.held_out for trial in first.trials)
    assert np.array_equal(first.final.theta, again.final.theta)
    assert not np.array_equal(first.final.theta, other.final.theta)
    assert np.array_equal(state, np.random.get_state()[1])  # noqa: NPY002
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("settings", [{"heuristic": "bfgs"}, {"population": 1}, {"search_initial": 99}])
def test_bad_solver_settings_are_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Solver(**settings)
