"""HOST's compiled networks against the plain computation: automatic derivatives, optax and PyTorch."""

import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest
from jax.scipy import stats

from skewd.baselines._conditional_networks import GAUSSIAN, MIXTURE, Models, Networks
from skewd.baselines._normalised_layers import BIAS, SCALE, SHIFT

#: Models with two inputs, one input and none, and an idle one.
MODELS = Models(
    targets=np.array([2, 0, 1, 1]),
    inputs=np.array([[1, 1, 0], [0, 0, 1], [0, 0, 0], [1, 0, 0]], dtype=bool),
    weights=np.array([0.5, 0.3, 0.2, 0.0]),
    penalty=1e-3,
)


def sample(rng, n):
    columns = rng.normal(size=(3, n))
    columns[2] += np.tanh(columns[0])
    return columns


def gaussian_density(outputs, y):
    precision = 2 * jnp.exp(jnp.clip(outputs[:, 1], -4, 4))
    return stats.norm.logpdf(y, outputs[:, 0] / precision, precision**-0.5)


def mixture_density(outputs, y):
    means, log_stds, logits = jnp.split(outputs, 3, axis=1)
    densities = stats.norm.pdf(y[:, None], means, jnp.exp(log_stds))
    return jnp.log(jnp.maximum((jax.nn.softmax(logits, axis=1) * densities).sum(axis=1), 1e-8))


def plain_loss(parameters, layers, log_density, columns):
    values = columns
    for layer, units in zip(layers, parameters, strict=True):
        values = (units[..., :BIAS] * layer.connected) @ values + units[..., BIAS, None]
        if layer.normalised:
            values = jax.nn.standardize(jnp.tanh(values), epsilon=1e-5)
            values = values * units[..., SCALE, None] + units[..., SHIFT, None]
    return -log_density(values, columns[MODELS.targets]).mean(axis=1) @ MODELS.weights


@pytest.mark.parametrize(
    ("family", "log_density"), [(GAUSSIAN, gaussian_density), (MIXTURE, mixture_density)]
)
def test_the_gradient_equals_automatic_differentiation(family, log_density):
    rng = np.random.default_rng(0)
    columns = sample(rng, 50)
    columns[2, 0] = 200  # below the mixture's least density
    networks = Networks(family, MODELS, rng)
    for layer in networks.layers:
        layer.parameters[:3, :, BIAS:] += rng.normal(scale=0.5, size=(3, layer.parameters.shape[1], 3))
    if family is GAUSSIAN:
        networks.layers[1].parameters[1, 1, BIAS] = 4  # so that some log-precisions are clipped
    parameters = [layer.parameters for layer in networks.layers]
    with jax.enable_x64():
        plain = jax.value_and_grad(lambda p: plain_loss(p, networks.layers, log_density, columns))
        loss, gradients = jax.tree.map(np.asarray, jax.jit(plain)(parameters))

    penalty = MODELS.penalty * sum(np.abs(units).sum() for units in parameters)
    assert networks.objective(columns, training=True) == pytest.approx(loss + penalty, rel=1e-9)
    for layer, gradient in zip(networks.layers, gradients, strict=True):
        np.testing.assert_allclose(layer.gradient, gradient, rtol=1e-6, atol=1e-8)


def test_the_mixtures_steps_equal_those_of_optax():
    rng = np.random.default_rng(0)
    columns = 3 * sample(rng, 50)
    networks = Networks(MIXTURE, MODELS, rng)
    with jax.enable_x64():
        optimiser = optax.chain(optax.clip(1.0), optax.add_decayed_weights(5e-5), optax.adam(0.1))
        update = jax.jit(optimiser.update)
        plain = [layer.parameters.copy() for layer in networks.layers]
        state = optimiser.init(plain)
        for _ in range(5):
            networks.step(columns, 0.1)
            gradient = [
                layer.gradient + MODELS.penalty * np.sign(units)
                for layer, units in zip(networks.layers, plain, strict=True)
            ]
            moves, state = update(gradient, state, plain)
            plain = [units + np.asarray(move) for units, move in zip(plain, moves, strict=True)]
    for layer, units in zip(networks.layers, plain, strict=True):
        np.testing.assert_allclose(layer.parameters, units, atol=1e-10)


def test_training_follows_pytorch():
    # From torch 2.13 with the same start: Linear, Tanh, BatchNorm1d, Adam and clip_grad_value_. Each pair is
    # the loss before step 12, and the loss after it in evaluation mode.
    expected = [(GAUSSIAN, 1.7820, 1.6892), (MIXTURE, 1.4458, 1.4631)]
    rng = np.random.default_rng(0)
    columns = sample(rng, 400)
    models = Models(np.array([2]), np.array([[True, True, False]]), np.ones(1), 1e-3)
    for family, training_loss, final_loss in expected:
        networks = Networks(family, models, rng)
        losses = [networks.step(columns, 0.1) for _ in range(12)]
        assert losses[-1] == pytest.approx(training_loss, abs=2e-3)
        assert networks.objective(columns) == pytest.approx(final_loss, abs=2e-3)


@pytest.mark.parametrize("family", [GAUSSIAN, MIXTURE])
def test_normal_scores_recover_gaussian_noise(family):
    rng = np.random.default_rng(0)
    cause, noise = rng.normal(size=(2, 2500))  # more than a batch
    columns = np.stack([cause, np.tanh(cause) + 0.5 * noise])
    networks = Networks(family, Models(np.array([1]), np.array([[True, False]]), np.ones(1), 0.0), rng)
    for _ in range(150):
        networks.step(columns[:, :1000], 0.02)
    assert np.abs(networks.normal_scores(columns)[0] - noise).mean() < 0.12
