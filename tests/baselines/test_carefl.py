import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest
from jax.scipy import stats

from skewd.baselines._optimisers import PlateauSchedule
from skewd.baselines.carefl import Carefl, train_epoch


def plain_loss(weights, data):
    def network(w, x):
        return jax.nn.leaky_relu(x[:, None] * w[:5] + w[5:10], 0.2) @ w[10:15] + w[15]

    (a, b), log_determinant = data, 0.0
    for layer in weights:
        c, g, t = layer[0], network(layer[1:17], a), network(layer[17:], a)
        a, b, log_determinant = jnp.exp(c) * a + c, jnp.exp(g) * b + t, log_determinant + c + g
    return -(stats.laplace.logpdf(a) + stats.laplace.logpdf(b) + log_determinant).sum()


def test_an_epoch_equals_automatic_differentiation_and_optax():
    rng = np.random.default_rng(0)
    data, order, weights = rng.normal(size=(2, 320)), rng.permutation(320), Carefl().initial_weights(3, rng)
    with jax.enable_x64():
        adam, plain, total = optax.adam(1e-2), jnp.array(weights.copy()), 0.0
        moments, slopes = adam.init(plain), jax.jit(jax.value_and_grad(plain_loss))
        for rows in order.reshape(10, 32):
            loss, gradient = slopes(plain, data[:, rows])
            update, moments = adam.update(gradient, moments)
            plain, total = plain + update, total + float(loss)
    assert train_epoch(weights, np.zeros((2, weights.size)), data, order, 32, 1e-2, 0) == pytest.approx(total)
    np.testing.assert_allclose(weights, np.asarray(plain), atol=1e-8)


def test_it_orients_a_pair_with_laplace_noise():
    x, noise = np.random.default_rng(0).laplace(size=(2, 1000))
    assert Carefl().score(x, 3 * np.tanh(x) + 0.3 * noise, seed=0)["CAREFL"] > 0.05


def test_the_rate_falls_after_more_stalled_epochs_than_the_patience():
    schedule, rates = PlateauSchedule(1e-7, patience=1), []
    for loss in [5, 4, 4, 3, 2.9999, 3, 3, 3, 3]:
        schedule.record(loss)
        rates.append(schedule.rate)
    assert rates == pytest.approx([1e-7] * 5 + [1e-8] * 4, abs=1e-12)
