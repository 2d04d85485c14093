import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest
from jax.scipy import linalg, stats

from skewd.baselines._node_networks import descend
from skewd.baselines.grandag import GranDag, _sensitivities, drop_weakest_until_acyclic


def chain(n):
    """0 -> 1 -> 2 with Gaussian noise, one scale depending on the parent, and a stray node 3."""
    rng = np.random.default_rng(0)
    a = rng.normal(size=n)
    b = 2 * np.abs(a) - 1.5 + 0.4 * rng.normal(size=n)
    c = 2 * np.cos(1.5 * b) + (0.4 + 0.15 * np.tanh(b)) * rng.normal(size=n)
    return np.column_stack([a, b, c, rng.normal(size=n)])


def plain_log_densities(layers, mask, inputs, targets):
    def dense(weights, values):
        return jnp.einsum("joi,jni->jno", weights[:, :, :-1], values) + weights[:, None, :, -1]

    values = jax.nn.leaky_relu(dense(layers[0], inputs * mask.T[:, None, :]))
    outputs = dense(layers[2], jax.nn.leaky_relu(dense(layers[1], values)))
    return stats.norm.logpdf(targets.T, outputs[..., 0], jnp.exp(outputs[..., 1]))


def plain_objective(layers, mask, table, multiplier, penalty):
    first, second, last = (jnp.abs(layer[:, :, :-1]) for layer in layers)
    strengths = mask * (last @ second @ first).sum(axis=1).T / 200
    cycles = jnp.trace(linalg.expm(strengths)) - len(mask)
    loss = -plain_log_densities(layers, mask, table, table).mean()
    return loss + multiplier * cycles + penalty * cycles**2 / 2, cycles


def test_training_and_sensitivities_equal_automatic_differentiation():
    table = chain(64)  # one batch, so that the shuffling does not matter
    training = np.column_stack([table, np.ones(64)])
    state = GranDag().start(training, np.random.default_rng(0))
    mask = state.mask.copy()
    with jax.enable_x64():
        layers = [jnp.array(layer.copy()) for layer in state.layers[1:]]
        rmsprop = optax.rmsprop(1e-3, decay=0.99, eps_in_sqrt=False)
        moments, slopes = rmsprop.init(layers), jax.jit(jax.grad(plain_objective, has_aux=True))
        for _ in range(30):
            gradient, expected_cycles = slopes(layers, mask, table, 2.0, 30.0)
            update, moments = rmsprop.update(gradient, moments)
            layers = optax.apply_updates(layers, update)
        jacobian = jax.jit(jax.grad(lambda x: plain_log_densities(layers, mask, x, table).sum()))
        expected = np.abs(jacobian(np.tile(table, (4, 1, 1)))).mean(axis=1).T
        layers = [np.array(layer) for layer in layers]

    cycles = descend(state, np.random.default_rng(1).random((30, 64)), 1e-3, 2.0, 30.0, 1e-4, 1e-8)
    assert cycles == pytest.approx(float(expected_cycles), rel=1e-6)
    layers[0][:, :, :-1] *= mask[:, None, :]
    for found, plain in zip(state.layers[1:], layers, strict=True):
        np.testing.assert_allclose(found, plain, atol=1e-7)
    np.testing.assert_allclose(_sensitivities(state.layers, training) * table.size, expected, atol=1e-6)


def test_it_finds_a_nonlinear_gaussian_chain():
    dag = GranDag().discover(chain(1000), seed=0)["GraN-DAG++"]
    assert dag[0, 1] == dag[1, 2] == 1
    assert not np.linalg.matrix_power(dag.astype(int), 4).any()


def test_running_out_of_steps_is_a_failure():
    with pytest.raises(RuntimeError, match="no acyclic graph in 300 steps"):
        GranDag(max_steps=300).discover(chain(200), seed=0)


def test_edges_are_dropped_from_the_weakest_up_until_no_cycle_is_left():
    strengths = np.array([[0, 4, 1, 0], [0, 0, 5, 0], [2, 0, 0, 3], [0, 0, 0, 0]], dtype=float)
    kept = drop_weakest_until_acyclic(np.sign(strengths), strengths)
    np.testing.assert_array_equal(kept, strengths > 2)
