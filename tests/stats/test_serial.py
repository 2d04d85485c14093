import numpy as np
import pytest
from scipy.signal import lfilter

from skewd.stats.serial import innovations, is_serial, variance_inflation


def autoregression(rng, persistence, n=600):
    return lfilter([1], [1, -persistence], rng.normal(size=n))


@pytest.mark.parametrize(("persistence", "n"), [(1.0, 200), (0.95, 200), (0.7, 600)])
def test_a_series_is_recognised(persistence, n):
    rng = np.random.default_rng(0)
    assert sum(is_serial(autoregression(rng, persistence, n)) for _ in range(50)) >= 48


@pytest.mark.parametrize("noise", [0.05, 1.0])
@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_sorting_by_any_column_is_no_dependence(noise, decimals):
    rng = np.random.default_rng(1)
    for _ in range(20):
        key = np.sort(rng.normal(size=800).round(decimals if noise > 0.5 else 9))
        other = np.sin(2 * key) + noise * rng.gamma(2, size=800)
        assert not is_serial(key)
        assert not is_serial(other)


def test_the_inflation_is_that_of_bartletts_formula_for_two_autoregressions():
    rng = np.random.default_rng(2)
    a, b = autoregression(rng, 0.9, 100_000), autoregression(rng, 0.8, 100_000)
    assert variance_inflation(a, b) == pytest.approx((1 + 0.72) / (1 - 0.72), rel=0.06)
    assert variance_inflation(a, rng.normal(size=100_000)) == pytest.approx(1, abs=0.05)


def test_the_innovations_of_a_walk_are_its_steps():
    steps = np.random.default_rng(3).normal(size=2000)
    found = innovations(steps.cumsum())
    assert np.corrcoef(found, steps[-found.size :])[0, 1] > 0.995
