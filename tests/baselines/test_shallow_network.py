"""LOCI and ROCHE against the plain computation: every point, automatic derivatives, optax."""

import jax
import jax.numpy as jnp
import numba
import numpy as np
import optax
import pytest
from jax.scipy import stats
from scipy.special import digamma

from skewd.arrays import standardise
from skewd.baselines import _vector_math, loci, roche
from skewd.baselines._optimisers import TorchStream


def gaussian_loss(outputs, y):
    precision = jnp.exp(outputs[1])
    return -stats.norm.logpdf(y, outputs[0] / precision, precision**-0.5).mean()


def student_loss(outputs, y):
    alpha, beta = 1 + jnp.exp(outputs[1]), jnp.exp(outputs[2])
    penalty = ((alpha / (alpha - 1)) ** 2).sum() / y.size**2
    return penalty - stats.t.logpdf(y, 2 * alpha, outputs[0], jnp.sqrt(beta / alpha)).mean()


def plain_training(settings, x, y, outputs, loss):
    hidden = settings.hidden_units

    def network(weights):
        slope, shift, layer, bias, gain = jnp.split(
            weights, np.cumsum([hidden, hidden, outputs * hidden, outputs])
        )
        activations = jnp.tanh(slope[:, None] * x + shift[:, None])
        return gain[:, None] * (layer.reshape(outputs, hidden) @ activations + bias[:, None])

    def step(state, _):
        weights, moments = state
        value, gradient = jax.value_and_grad(lambda w: loss(network(w), y))(weights)
        update, moments = adam.update(gradient, moments)
        return (weights + update, moments), value

    with jax.enable_x64():
        adam = optax.adam(optax.cosine_decay_schedule(1e-2, settings.steps, alpha=1e-4))
        start = jnp.asarray(settings.initial_weights(outputs))
        (weights, _), losses = jax.lax.scan(step, (start, adam.init(start)), length=settings.steps)
        return np.asarray(jax.jit(network)(weights)), np.asarray(losses)


def sample(predictor, n=300):
    rng = np.random.default_rng(0)
    x = {
        "normal": rng.normal(size=n),
        "cauchy": rng.standard_cauchy(n),
        "tied": rng.poisson(3, n).astype(float),
    }[predictor]
    return standardise(x), standardise(np.tanh(x) + (1.2 + np.tanh(x)) * 0.4 * rng.normal(size=n))


@pytest.mark.parametrize("predictor", ["normal", "cauchy", "tied"])
def test_loci_follows_the_plain_training(predictor):
    x, y = sample(predictor)
    method = loci.Loci(steps=150)
    outputs, losses = plain_training(method, x, y, 2, gaussian_loss)
    fit = method.train(x, y, 2, loci._advance)
    np.testing.assert_allclose(fit.losses, losses, atol=1e-4)
    np.testing.assert_allclose(fit.outputs, outputs, atol=2e-3)
    exact = loci.Loci(steps=150, tolerance=0).train(x, y, 2, loci._advance)
    np.testing.assert_allclose(exact.outputs, outputs, atol=1e-6)


def test_roche_follows_the_plain_training():
    x, y = sample("cauchy")
    outputs, _ = plain_training(roche.Roche(steps=150), x, y, 3, student_loss)
    for tolerance, error in [(1e-4, 2e-3), (0, 1e-6)]:
        fit = roche.Roche(steps=150, tolerance=tolerance).train(x, y, 3, roche._advance)
        np.testing.assert_allclose(fit.outputs, outputs, atol=error)


def test_the_error_check_is_what_saves_a_heavy_tailed_predictor():
    x, y = sample("cauchy")
    exact, unchecked = (
        loci.Loci(steps=150, tolerance=tolerance).train(x, y, 2, loci._advance) for tolerance in (0, np.inf)
    )
    assert np.abs(unchecked.outputs - exact.outputs).max() > 0.05


def test_fit_direction_recovers_the_mean_and_the_spread():
    rng = np.random.default_rng(1)
    x = rng.uniform(-2, 2, 2000)
    spread = 0.3 + 0.1 * x
    y = np.sin(x) + spread * rng.normal(size=x.size)
    mean, std = loci.Loci().fit_direction(x, y)
    assert np.abs(y.mean() + y.std() * mean - np.sin(x)).mean() < 0.03
    assert np.abs(y.std() * std / spread - 1).mean() < 0.08


@pytest.mark.parametrize("method", [loci.Loci, roche.Roche])
def test_divergence_is_raised(method):
    with pytest.raises(FloatingPointError, match="diverged"):
        method(first_rate=1e200, steps=100).score(*sample("normal"), seed=0)


def test_the_start_is_pytorchs():
    # From torch 2.13: manual_seed(711), Linear(1, 100), Linear(100, 2), empty(1).uniform_(-1, 1).
    stream = TorchStream(711)
    hidden, output, gain = stream.linear_layer(1, 100), stream.linear_layer(100, 2), stream.uniform(1, 1)
    assert (hidden[0], hidden[100]) == (0.3665039539337158, 0.7873694896697998)
    assert (output[100], output[201]) == (-0.0962647944688797, 0.00591964740306139)
    assert gain[0] == -0.2619307041168213


def test_vectorised_functions_equal_the_library_ones():
    wide, narrow = np.linspace(-690, 690, 501), np.linspace(-20, 20, 501)
    log = numba.njit(lambda x: _vector_math.log(x))
    tanh = numba.njit(lambda x: _vector_math.tanh(x))
    np.testing.assert_allclose([log(x) for x in np.exp(wide)], wide, atol=1e-10)
    np.testing.assert_allclose([tanh(x) for x in narrow], np.tanh(narrow), atol=1e-10)
    assert np.isnan(tanh(np.nan))
    alpha = np.geomspace(1, 1e4, 50)
    expected = digamma(alpha + 0.5) - digamma(alpha)
    np.testing.assert_allclose([roche._digamma_half_step(a) for a in alpha], expected, atol=2e-9)
