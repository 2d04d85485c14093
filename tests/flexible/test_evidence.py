from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from skewd.arrays import standardise
from skewd.flexible.conditional import fit_conditional
from skewd.flexible.density import gaussian
from skewd.flexible.log_spline import log_spline
from skewd.flexible.prior import Prior, invert
from skewd.flexible.terms import Resolution, Term

LAWS = {
    "uniform": stats.uniform(),
    "exponential": stats.expon(),
    "student": stats.t(2),
    "bimodal": stats.dgamma(4),
}


def log_density(noise, z):
    return noise.derivatives(z)[0]


def test_the_occam_factor_is_exact_for_a_gaussian_model():
    rng = np.random.default_rng(0)
    prior, design, y = (
        Prior.of(np.sort(rng.normal(size=8)), 2, 2.0, 3.0),
        rng.normal(size=(30, 8)),
        rng.normal(size=30),
    )
    precision = prior.precision(prior.start())
    posterior, half_log_det = invert(design.T @ design + precision)
    theta = posterior @ design.T @ y
    evidence = (
        stats.norm.logpdf(y, design @ theta).sum()
        + prior.assess(prior.start(), theta, posterior)[0]
        - half_log_det
    )
    exact = stats.multivariate_normal(cov=design @ np.linalg.inv(precision) @ design.T + np.eye(30))
    assert evidence == pytest.approx(exact.logpdf(y))


@pytest.mark.parametrize("name", LAWS)
def test_the_log_spline_is_a_density_close_to_the_truth(name):
    z = LAWS[name].rvs(2000, random_state=0)
    density = log_spline(z)
    edges = [-np.inf, *density.noise.origins[1:], np.inf]
    mass = sum(
        integrate.quad(lambda t: np.exp(log_density(density.noise, t)), *piece)[0]
        for piece in pairwise(edges)
    )
    assert mass == pytest.approx(1, abs=1e-3)
    assert density.loglik == pytest.approx(log_density(density.noise, z).sum())
    assert density.loglik / z.size == pytest.approx(LAWS[name].logpdf(z).mean(), abs=0.07)
    assert density.evidence > gaussian(z).evidence + 100


def test_gaussian_samples_keep_the_gaussian():
    samples = np.random.default_rng(1).normal(size=(30, 500))
    assert sum(gaussian(z).evidence > log_spline(z).evidence for z in samples) >= 28


@pytest.mark.parametrize("name", LAWS)
def test_the_conditional_recovers_the_noise(name):
    x, noise = np.random.default_rng(2).normal(size=1500), LAWS[name].rvs(1500, random_state=3)
    y = standardise(np.sin(2 * x) + 0.3 * np.exp(x / 3) * noise)
    found = fit_conditional([Term.of(x, Resolution(20, 4))], [Term.of(x, Resolution(8, 2))], y)
    assert found.best is found.free
    assert stats.spearmanr(found.best.residuals, noise).statistic > 0.98


def test_the_link_explains_noise_that_grows_with_the_signal():
    rng = np.random.default_rng(3)
    parents = standardise(rng.uniform(size=(1000, 2))).T
    signal = parents.sum(axis=0)
    y = standardise(signal + (0.02 + 0.3 * np.abs(signal)) * rng.normal(size=1000))
    terms = [Term.of(parent, Resolution(8, 2)) for parent in parents]
    linked, plain = (
        fit_conditional(terms, terms, y, link).best.evidence for link in (Resolution(10, 2), None)
    )
    assert linked > plain + 100
