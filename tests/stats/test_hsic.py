import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from skewd import InputError, hsic_test
from skewd.stats.hsic import hsic_statistic, median_distance

SAMPLERS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "ties": lambda rng, n: np.r_[0.0, 1.0, rng.poisson(0.7, n - 2)],
    "many magnitudes": lambda rng, n: np.exp(rng.uniform(-20, 20, n)),
}
kinds = st.sampled_from(sorted(SAMPLERS))


def centred_kernel(a):
    squared = pdist(a[:, None], "sqeuclidean")
    gram = np.exp(-squareform(squared) / np.median(squared[squared > 0]))
    return gram - gram.mean(axis=0) - gram.mean(axis=1)[:, None] + gram.mean()


@given(st.integers(0, 10**6), st.integers(6, 300), kinds, kinds)
def test_statistic_equals_the_full_matrices(seed, n, first, second):
    rng = np.random.default_rng(seed)
    a = SAMPLERS[first](rng, n)
    b = SAMPLERS[second](rng, n) + (seed % 2) * a
    assert hsic_statistic(a, b) == pytest.approx(
        np.mean(centred_kernel(a) * centred_kernel(b)), rel=1e-5, abs=1e-9
    )


@given(st.integers(0, 10**6), st.integers(2, 60), kinds)
def test_median_distance_is_exact(seed, n, kind):
    a = SAMPLERS[kind](np.random.default_rng(seed), n)
    squared = pdist(a[:, None], "sqeuclidean")
    assert median_distance(a) == pytest.approx(np.sqrt(np.median(squared[squared > 0])), rel=1e-12)


def test_pvalues_hold_their_level():
    rng = np.random.default_rng(0)
    pvalues = np.array(
        [hsic_test(rng.normal(size=200), rng.exponential(size=200)).pvalue for _ in range(1000)]
    )
    assert 0.03 < np.mean(pvalues < 0.05) < 0.075
    assert 0.44 < np.mean(pvalues < 0.5) < 0.56


def test_units_do_not_matter():
    a, b = np.random.default_rng(1).normal(size=(2, 100))
    assert hsic_test(a * 1e200, b * 1e-200) == pytest.approx(hsic_test(a, b), rel=1e-5)


def test_a_constant_is_independent_of_everything():
    assert hsic_test(np.ones(20), np.arange(20)) == (0.0, 1.0)


@pytest.mark.parametrize("b", [np.arange(9.0), np.r_[np.nan, np.arange(9.0)]])
def test_bad_input_is_refused(b):
    with pytest.raises(InputError):
        hsic_test(np.arange(10.0), b)
