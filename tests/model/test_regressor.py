import numpy as np
import pytest
from scipy import stats
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.estimator_checks import parametrize_with_checks

from skewd import InputError, SkewNormalRegressor, Solver


def truth(X):
    return 10 + 3 * np.sin(X[:, 0]) + X[:, 1] ** 2, np.exp(0.3 * X[:, 0])


@pytest.fixture(scope="module")
def data():
    rng = np.random.default_rng(0)
    X = rng.uniform(-2, 2, (3000, 2))
    return X, stats.skewnorm.rvs(4, *truth(X), random_state=rng)


@pytest.fixture(scope="module")
def model(data):
    return SkewNormalRegressor().fit(*data)


@parametrize_with_checks([SkewNormalRegressor()])
def test_scikit_learn_conventions(estimator, check):
    check(estimator)


def test_the_truth_is_recovered_at_new_points(model):
    X = np.random.default_rng(1).uniform(-1.8, 1.8, (50, 2))
    location, scale = truth(X)
    assert model.shape_ == pytest.approx(4, abs=0.8)
    assert model.predict_location(X) == pytest.approx(location, abs=0.25)
    assert model.predict_scale(X) == pytest.approx(scale, rel=0.15)


def test_every_output_equals_scipy_even_beyond_the_range(model):
    X, y = np.array([[-3.0, 0.0], [0.5, 1.0], [2.5, -2.5]]), np.array([9.0, 13.0, 20.0])
    law = stats.skewnorm(model.shape_, model.predict_location(X), model.predict_scale(X))
    assert model.predict(X) == pytest.approx(law.mean())
    assert model.predict_std(X) == pytest.approx(law.std())
    assert model.log_density(X, y) == pytest.approx(law.logpdf(y))
    assert model.predict_quantile(X, 0.1) == pytest.approx(law.ppf(0.1))
    assert model.predict_quantile(X, [0.1, 0.9])[:, 1] == pytest.approx(law.ppf(0.9))
    assert stats.skewnorm.cdf(model.residuals(X, y), model.shape_) == pytest.approx(law.cdf(y))


def test_loglik_is_in_the_units_of_the_data(model, data):
    assert model.loglik_ == pytest.approx(model.log_density(*data).sum())
    assert model.loglik_ - 30 < model.penalized_loglik_ < model.loglik_


@pytest.mark.parametrize("factor", [1e150, 1e-150, -3.0])
def test_units_change_only_the_units(model, data, factor):
    X, y = data
    scaled = SkewNormalRegressor().fit(X * factor, y * factor)
    assert scaled.predict(X * factor) / factor == pytest.approx(model.predict(X), abs=1e-3)
    assert scaled.loglik_ + y.size * np.log(abs(factor)) == pytest.approx(model.loglik_, abs=1e-2)


def test_cross_validation_smooths_a_line_more_than_a_wave():
    rng = np.random.default_rng(2)
    X = rng.uniform(-2, 2, (1000, 2))
    wave, line = (
        SkewNormalRegressor()
        .fit(X, np.sin(4 * X[:, 0]) + X[:, 1] + rng.normal(0, 0.2, 1000))
        .location_penalty_
    )
    assert line > 20 * wave


def test_a_given_penalty_is_kept_while_the_other_is_searched(data):
    model = SkewNormalRegressor(location_penalty=[0.5, 100]).fit(*data)
    assert model.location_penalty_ == pytest.approx([0.5, 100])
    assert len({tuple(row) for row in model.search_trace_[:, 2:4]}) == len(model.search_trace_) > 1


def test_a_spent_budget_warns(data):
    with pytest.warns(ConvergenceWarning):
        SkewNormalRegressor(1, 1, Solver(heuristic="cma", generations=3)).fit(*data)


@pytest.mark.parametrize(
    "settings",
    [
        {"location_penalty": -1},
        {"scale_penalty": [1, 2, 3]},
        {"solver": "bfgs"},
        {"cv": 1},
        {"location_size": 3},
    ],
)
def test_bad_settings_are_refused(data, settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        SkewNormalRegressor(**settings).fit(*data)


def test_a_constant_effect_is_refused(data):
    with pytest.raises(InputError, match="constant"):
        SkewNormalRegressor().fit(data[0], np.ones(3000))
