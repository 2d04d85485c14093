"""The short cuts of the classical methods against their dense definitions."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.special import digamma

from skewd.arrays import standardise
from skewd.baselines import grci, igci, qccd, resit


@pytest.fixture(params=["normal", "wide and heavy-tailed", "tied"])
def pair(request):
    rng = np.random.default_rng(0)
    x = rng.normal(size=250)
    if request.param != "normal":
        x = np.round(2 * x) if request.param == "tied" else 30 * rng.standard_cauchy(250)
    return x, np.tanh(x) + (1 + 0.3 * np.tanh(x)) * rng.normal(size=250)


def test_resit_residuals_equal_the_dense_process(pair):
    x, y = pair
    kernel, noise = np.exp(-((x[:, None] - x) ** 2) / 2), np.exp(-2)
    expected = noise * np.linalg.solve(kernel + noise * np.eye(x.size), y - y.mean())
    np.testing.assert_allclose(resit.process_residuals(x, y), expected, atol=1e-4)


def test_resit_pvalue_equals_the_dense_test(pair):
    n = pair[0].size
    upper, centring = np.triu_indices(n, 1), np.eye(n) - 1 / n
    squares = [(values[:, None] - values) ** 2 for values in pair]
    kernels = [np.exp(-square / np.median(square[upper])) for square in squares]
    first, second = (centring @ kernel @ centring for kernel in kernels)
    mean = (1 - kernels[0][upper].mean()) * (1 - kernels[1][upper].mean()) / n
    variance = 2 * (n - 4) * (n - 5) / (n * (n - 1) * (n - 2) * (n - 3))
    variance *= (first**2).sum() * (second**2).sum() / (n - 1) ** 4
    expected = stats.gamma.logsf((first * second).sum() / n, mean**2 / variance, scale=n * variance / mean)
    assert np.log(resit.independence_pvalue(*pair)) == pytest.approx(expected, rel=1e-4)


def test_resit_gives_independent_variables_no_direction():
    x, y = np.random.default_rng(1).normal(size=(2, 300))
    assert resit.Resit().score(x, y, seed=0) == {"RESIT": 0, "RESIT-std": 0}


def test_grci_information_equals_counting_over_all_pairs(pair):
    a, b = map(standardise, pair)
    distances = np.abs([a[:, None] - a, b[:, None] - b])
    radius = np.sort(distances.max(axis=0), axis=1)[:, [10]]
    expected = -digamma((distances <= radius + 1e-13).sum(axis=2)).sum(axis=0).mean()
    assert grci.mutual_information(a, b, 10) == pytest.approx(expected)


def test_grci_errors_are_those_of_refitting_without_each_point():
    rng = np.random.default_rng(0)
    x = rng.uniform(size=40)  # so few rows allow only a constant or a line
    y = 3 * x + 0.3 * rng.normal(size=40)
    expected = [y[i] - np.polyval(np.polyfit(np.delete(x, i), np.delete(y, i), 1), x[i]) for i in range(40)]
    np.testing.assert_allclose(grci.SplineSmoother(x).fit(y)[1], expected, atol=1e-6)


def test_qccd_quantiles_invert_the_integrated_density():
    copula, fine = np.random.default_rng(0).uniform(0.1, 3, (30, 30)), np.linspace(0, 1, 100_001)
    cumulative = cumulative_trapezoid(np.interp(fine, qccd.UNIT_GRID, copula[12]), fine, initial=0)
    for level in (0.1, 0.5, 0.9):
        quantile = qccd.conditional_quantile(copula, qccd.UNIT_GRID[[12]], level)
        assert np.interp(quantile, fine, cumulative / cumulative[-1]) == pytest.approx(level, abs=1e-6)


def test_only_the_published_igci_g_depends_on_units():
    x, y = np.random.default_rng(0).uniform(size=(2, 200))
    before, after = igci.Igci().score(x, y, seed=0), igci.Igci().score(8 * x + 1, y, seed=0)
    assert after == pytest.approx(before | {"IGCI-G": before["IGCI-G"] + 3})
