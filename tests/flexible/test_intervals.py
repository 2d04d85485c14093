import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from skewd.arrays import standardise
from skewd.flexible.density import gaussian
from skewd.flexible.distribution import Distribution
from skewd.flexible.intervals import RecordedLikelihood
from skewd.flexible.log_spline import log_spline
from skewd.flexible.recorded import Recorded
from skewd.flexible.regression import Covariate, regress
from skewd.flexible.terms import Resolution, Term
from skewd.numerics.design import Design

RECORDINGS = {
    "rounded": lambda y: np.round(6 * y),
    "clipped": lambda y: np.minimum(y, np.quantile(y, 0.7)),
    "rated": lambda y: np.digitize(y, np.quantile(y, [0.1, 0.3, 0.4, 0.8])).astype(float),
    "binary": lambda y: (y > np.median(y)).astype(float),
}
SPLINE = Resolution(8, 2)


def test_a_gaussians_intervals_equal_scipy_far_into_both_tails():
    sample = np.random.default_rng(0).normal(1, 2, 100)
    law = stats.norm(sample.mean(), sample.std())
    ends = np.array([[-1e6, -60, 0.3, 2, 50], [0, -59, 0.301, 1e6, 51]])
    expected = np.log(
        np.where(ends[0] > 1, law.sf(ends[0]) - law.sf(ends[1]), law.cdf(ends[1]) - law.cdf(ends[0]))
    )
    found = Distribution(gaussian(sample).noise).interval_terms(ends).log_probability
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("law", [stats.expon(), stats.t(3), stats.dgamma(4)], ids=lambda law: law.dist.name)
def test_a_log_splines_intervals_equal_numerical_integration(law):
    noise = log_spline(law.rvs(1000, random_state=0)).noise
    levels = np.array([[0.02, 0.2, 0.3, 0.6], [0.1, 0.21, 0.9, 0.99]])
    ends = law.ppf(levels)
    expected = [integrate.quad(lambda z: np.exp(noise.derivatives(z)[0]), *pair)[0] for pair in ends.T]
    distribution = Distribution(noise)
    assert np.exp(distribution.interval_terms(ends).log_probability) == pytest.approx(expected, rel=0.01)
    assert law.cdf(distribution.within(ends, np.full(4, 0.25))) == pytest.approx(
        [0.75, 0.25] @ levels, abs=0.04
    )


@given(st.integers(0, 10**6), st.sampled_from(list(RECORDINGS)), st.sampled_from([gaussian, log_spline]))
def test_derivatives_equal_finite_differences(seed, recording, fit_noise):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=120)
    y = Recorded.of(standardise(RECORDINGS[recording](x + rng.normal(size=120))))
    block = Term.of(x, SPLINE).block
    design = Design([block], [block])
    likelihood = RecordedLikelihood(design, y, fit_noise(2 * rng.logistic(size=500)))
    theta = np.append(rng.normal(0, 0.3, design.size), rng.normal(0, 0.03, y.n_thresholds))
    point = likelihood.at(theta)
    sides = [[likelihood.at(theta + h * unit) for h in (1e-6, -1e-6)] for unit in np.eye(theta.size)]
    hessian = np.array([(up.gradient - down.gradient) / 2e-6 for up, down in sides])
    assert point.gradient == pytest.approx([(up.loglik - down.loglik) / 2e-6 for up, down in sides], abs=1e-4)
    assert point.hessian == pytest.approx(hessian, abs=1e-3 * np.abs(hessian).max())


def test_the_line_behind_a_ceiling_is_recovered():
    rng = np.random.default_rng(1)
    x = standardise(rng.uniform(size=2000))
    y = np.minimum(x + 0.5 * rng.normal(size=2000), 0.8)
    fit = regress(Recorded.of(standardise(y)), [Covariate(x, SPLINE, SPLINE)]).best
    location, eta = fit.design.predict(fit.theta)
    median = location + np.exp(eta / 2) * Distribution(fit.density.noise).quantiles(0.5)
    assert np.polyfit(x, y.mean() + y.std() * median, 1) == pytest.approx([1, 0], abs=0.05)


def test_a_rating_by_itself_gets_the_likelihood_of_its_frequencies():
    counts = np.array([40, 300, 60, 250, 150])
    fit = regress(Recorded.of(standardise(np.repeat(np.arange(5.0), counts))), []).gaussian
    assert fit.likelihood.at(fit.theta).loglik == pytest.approx(
        counts @ np.log(counts / counts.sum()), abs=1.5
    )


def test_only_a_pile_at_an_end_is_a_floor_or_a_ceiling():
    values = np.random.default_rng(2).normal(size=1000)
    assert Recorded.of(values.round(1)).piles() == []
    floor, ceiling = Recorded.of(values.clip(-1, 1.5)).piles()
    assert np.array_equal(floor, values <= -1)
    assert np.array_equal(ceiling, values >= 1.5)
