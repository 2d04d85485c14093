import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import shapiro

from skewd.arrays import standardise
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


def test_divergence_is_raised():
    table = gaussian_chain(np.exp, np.tanh, (1, 1))
    with pytest.raises(FloatingPointError, match="diverged"), np.errstate(all="ignore"):
        Host(rate=1e200).discover(table, seed=0)


def test_it_runs_without_jax():
    hide_jax = "import sys; sys.modules.update(jax=None, optax=None)"
    table = "numpy.random.default_rng(0).normal(size=(30, 3))"
    run = f"import numpy; from skewd.baselines.host import Host; Host().discover({table}, 0)"
    subprocess.run([sys.executable, "-c", f"{hide_jax}; {run}"], check=True)
