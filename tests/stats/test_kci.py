import numpy as np
import pytest
from causallearn.utils.cit import CIT

from skewd.datasets.random_graphs import random_graphs
from skewd.stats import kci


@pytest.mark.parametrize("n", [150, 350])
def test_pvalues_equal_causal_learn(n):
    rng = np.random.default_rng(0)
    table = np.column_stack([random_graphs(5, n=n, graphs=1).items[0].table, rng.standard_t(3, (n, 2))])
    stock, fast = CIT(table, "kci"), CIT(table, kci.NAME)
    tests = [
        (x, y, given[:size])
        for size in (0, 1, 2, 4)
        for x, y, *given in (rng.permutation(7) for _ in range(5))
    ]
    expected = np.array([stock(*test) for test in tests])
    assert np.sum((expected > 0.02) & (expected < 0.98)) >= 6
    assert [fast(*test) for test in tests] == pytest.approx(expected, abs=1e-3)


def test_a_constant_column_is_independent():
    table = np.column_stack([np.ones(50), np.random.default_rng(0).normal(size=(50, 2))])
    assert CIT(table, kci.NAME)(0, 1) == 1
