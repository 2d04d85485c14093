"""The models of one family, against other implementations and exact values."""

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression, PoissonRegressor

from skewd.graphs.constants import Penalty
from skewd.graphs.nodes.curved import CurvedModel
from skewd.graphs.nodes.fit import shape_gain
from skewd.graphs.nodes.logit import LogitModel
from skewd.graphs.nodes.predictor import LinearPredictor, Term
from skewd.graphs.nodes.straight import StraightModel
from skewd.graphs.nodes.variables import Variable
from skewd.graphs.search.screen import Screen

N = 2000


def variable(values, is_nominal=False):
    return Variable.of(np.asarray(values, float), is_nominal, np.random.default_rng(0))


@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_features_are_orthonormal(rng, decimals):
    features = variable(rng.lognormal(size=N).round(decimals)).smoothest(99)
    features = np.vstack([np.ones(N), features])
    assert features @ features.T / N == pytest.approx(np.eye(len(features)), abs=1e-6)


def test_ties_are_broken_without_changing_the_order_of_the_values(rng):
    values = rng.normal(size=N).round(2).clip(0, 1.5)
    response = variable(values).response
    assert np.unique(response).size == N
    assert (np.diff(values[response.argsort()]) >= 0).all()


def test_the_evidence_and_the_support_of_a_term_are_exact_for_gaussian_noise(rng):
    features = rng.normal(size=(3, 50))
    y = features[0] + rng.normal(size=50)
    predictor = LinearPredictor([Term(features, np.array([30.0, 20.0, 10.0]), (7,), "curve")], 50)
    design = predictor.features
    predictor.step(design @ y, design @ design.T)

    def exact(count):
        covariance = np.eye(50) + (design[:count].T / predictor.precision[:count]) @ design[:count]
        return stats.multivariate_normal.logpdf(y, cov=covariance)

    loglik = stats.norm.logpdf(y - predictor.values()).sum()
    assert loglik + predictor.log_occam_factor() + Penalty.TERM == pytest.approx(exact(4))
    assert predictor.support(predictor.positions(7)) == pytest.approx(exact(4) - exact(1))


@pytest.mark.parametrize(
    "law", [stats.norm(), stats.skewnorm(20), stats.t(4), stats.uniform(), stats.expon()]
)
def test_the_gain_of_a_free_shape_is_the_true_one_less_a_small_price(rng, law):
    sample = np.sort(law.rvs(N, random_state=rng))
    true_gain = law.logpdf(sample).sum() - stats.norm.logpdf(sample, sample.mean(), sample.std()).sum()
    assert true_gain - 50 < shape_gain(sample) < max(true_gain, 0) + 1


def test_a_line_gains_what_its_correlation_says_and_a_curve_is_not_tried(rng):
    x, noise = rng.normal(size=(2, N))
    cause, effect = variable(x), variable(x + noise)
    model = StraightModel(effect.response, {0: cause})
    gain = -N / 2 * np.log(1 - np.corrcoef(x, x + noise)[0, 1] ** 2) - Penalty.SLOPE
    assert (model.fit.evidence, model.fit.supports[0]) == pytest.approx((gain, gain))
    assert model.is_adequate()
    assert Screen([cause, effect]).score(1, frozenset({0})).gain == pytest.approx(gain, abs=3)
    for y in (x + 0.1 * x**2 + noise, np.exp(0.1 * x) * noise):
        assert not StraightModel(variable(y).response, {0: cause}).is_adequate()


def test_a_curved_fit_comes_near_the_true_likelihood(rng):
    x, noise = rng.normal(size=(2, N))
    scale = 0.3 * np.exp(0.5 * x)
    y = np.sin(2 * x) + scale * noise
    true_gain = (
        stats.norm.logpdf(scale * noise, 0, scale).sum() - stats.norm.logpdf(y, y.mean(), y.std()).sum()
    )
    assert 0.95 * true_gain < CurvedModel(variable(y).response, {0: variable(x)}).fit.evidence < true_gain


@pytest.mark.parametrize("kind", ["yes/no", "nominal", "count"])
def test_the_logit_model_agrees_with_scikit_learn(rng, kind):
    x = rng.uniform(-2, 2, (N, 1))
    if kind == "count":
        y = rng.poisson(np.exp(0.5 + 0.5 * x[:, 0]))
        loglik = stats.poisson.logpmf(y, PoissonRegressor(alpha=0).fit(x, y).predict(x)).sum()
    else:
        slopes = [0, 1.5] if kind == "yes/no" else [0, 1.5, -1, 0.5]
        y = (x * slopes + rng.gumbel(size=(N, len(slopes)))).argmax(axis=1)
        loglik = LogisticRegression(C=1e6).fit(x, y).predict_log_proba(x)[np.arange(N), y].sum()
    gain = loglik + N * stats.entropy(np.bincount(y))
    effect = variable(y, kind == "nominal")
    ours = LogitModel(effect, {0: variable(x[:, 0])}).fit.evidence - LogitModel(effect, {}).fit.evidence
    assert gain - 20 < ours < gain + 3
