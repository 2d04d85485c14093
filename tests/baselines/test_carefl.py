import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest
from jax.scipy import stats

from skewd.baselines._optimisers import PlateauSchedule
from skewd.baselines.carefl import Carefl, train_epoch
from skewd.baselines.carefl_runner import CareflRunner
from skewd.datasets.items import Pair


def plain_loss(weights, data):
    def network(w, x):
        return jax.nn.leaky_relu(x[:, None] * w[:5] + w[5:10], 0.2) @ w[10:15] + w[15]

    (a, b), log_determinant = data, 0.0
    for layer in weights:
        c, g, t = layer[0], network(layer[1:17], a), network(layer[17:], a)
        a, b, log_determinant = jnp.exp(c) * a + c, jnp.exp(g) * b + t, log_determinant + c + g
    return -(stats.laplace.logpdf(a) + stats.laplace.logpdf(b) + log_determinant).sum()


@pytest.mark.parametrize("decay", [0.0, 0.1])
def test_an_epoch_equals_automatic_differentiation_and_optax(decay):
    rng = np.random.default_rng(0)
    data, order, weights = rng.normal(size=(2, 320)), rng.permutation(320), Carefl().initial_weights(3, rng)
    with jax.enable_x64():
        adam, plain, total = optax.adam(1e-2), jnp.array(weights.copy()), 0.0
        moments, slopes = adam.init(plain), jax.jit(jax.value_and_grad(plain_loss))
        for rows in order.reshape(10, 32):
            loss, gradient = slopes(plain, data[:, rows])
            update, moments = adam.update(gradient + decay * plain, moments)
            plain, total = plain + update, total + float(loss)
    loss = train_epoch(weights, np.zeros((2, weights.size)), data, order, 32, 1e-2, 0, decay, True)
    assert loss == pytest.approx(total)
    np.testing.assert_allclose(weights, np.asarray(plain), atol=1e-8)


def test_it_orients_a_pair_with_laplace_noise():
    x, noise = np.random.default_rng(0).laplace(size=(2, 1000))
    assert Carefl().score(x, 3 * np.tanh(x) + 0.3 * noise, seed=0)["CAREFL"] > 0.05


def test_the_runner_starts_where_pytorch_does_from_seed_0():
    """From ``torch.manual_seed(0); torch.randn(1)``, whatever our own seed."""
    first, second = (CareflRunner().initial_weights(3, np.random.default_rng(seed)) for seed in (1, 2))
    assert first[0, 0] == pytest.approx(1.5410, abs=1e-4)
    np.testing.assert_array_equal(first, second)


def test_the_runner_depends_on_the_column_order_so_an_experiment_gives_it_the_cause_first():
    x, noise = np.random.default_rng(0).laplace(size=(2, 300))
    y = 3 * np.tanh(x) + 0.3 * noise
    runner = CareflRunner(epochs=50)
    (row,) = runner.rows
    cause_first = runner.score(x, y, seed=0)[row]
    assert runner.score(y, x, seed=0)[row] != pytest.approx(-cause_first, abs=0.1)
    assert runner.run(Pair(1, x, y, True), seed=0)[row]["score"] == cause_first
    assert runner.run(Pair(1, y, x, False), seed=0)[row]["score"] == -cause_first


def test_the_rate_falls_after_more_stalled_epochs_than_the_patience():
    schedule, rates = PlateauSchedule(1e-7, patience=1), []
    for loss in [5, 4, 4, 3, 2.9999, 3, 3, 3, 3]:
        schedule.record(loss)
        rates.append(schedule.rate)
    assert rates == pytest.approx([1e-7] * 5 + [1e-8] * 4, abs=1e-12)
