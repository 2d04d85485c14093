import numpy as np
import pytest
from scipy.stats import shapiro

from skewd.arrays import standardise
from skewd.baselines import _conditional_networks as networks
from skewd.baselines.host import Host

CHAIN = [[0, 1], [2, 0]]


def gaussian_chain(first, second, spreads):
    """2 -> 0 -> 1 with Gaussian location-scale noise."""
    noise = np.random.default_rng(1).normal(size=(3, 1000))
    middle = first(noise[2]) + spreads[0] * (1 + np.tanh(noise[2]) / 4) * noise[0]
    sink = second(middle) + spreads[1] * (1 + np.tanh(middle) / 4) * noise[1]
    return np.column_stack([middle, sink, noise[2]])


def test_the_defaults_recover_a_chain_that_grows_less_gaussian():
    table = gaussian_chain(lambda x: x**2 / 2 + x, lambda x: np.exp(x / 2), (0.8, 0.4))
    assert np.argwhere(Host().discover(table, seed=0)["HOST"]).tolist() == CHAIN


def test_misleading_marginals_need_gentler_training_than_the_default():
    table = gaussian_chain(np.exp, lambda x: np.tanh(2 * x - 2), (0.6, 0.25))
    assert shapiro(table[:, 1]).statistic > shapiro(table[:, 0]).statistic
    assert Host().order(standardise(table), np.random.default_rng(0)) == [2, 1, 0]
    gentle = Host(order_penalty=1e-4, order_epochs=300, rate=0.01)
    assert np.argwhere(gentle.discover(table, seed=0)["HOST"]).tolist() == CHAIN


def test_training_follows_pytorch():
    # From torch 2.13 with the same start: Linear, Tanh, BatchNorm1d, Adam and clip_grad_value_. Each pair is
    # the loss before step 12, and the loss after it in evaluation mode.
    expected = [(networks.GAUSSIAN, 1.7820, 1.6892), (networks.MIXTURE, 1.4458, 1.4631)]
    rng = np.random.default_rng(0)
    columns = rng.normal(size=(3, 400)).astype(np.float32)
    columns[2] += np.tanh(columns[0])
    models = networks.Models(np.array([2]), np.array([[True, True, False]]), np.ones(1), 1e-3)
    for family, training_loss, final_loss in expected:
        layers, statistics = networks._initialise(family, models, rng)
        state = layers, statistics, family.optimiser.init(layers)
        for _ in range(12):
            *state, loss = networks._step(family, models, *state, columns, 0.1)
        assert loss == pytest.approx(training_loss, abs=2e-3)
        assert networks._evaluate(family, models, *state[:2], columns)[0] == pytest.approx(
            final_loss, abs=2e-3
        )
