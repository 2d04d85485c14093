"""The noises and causes beyond the paper's."""

import numpy as np
import pytest
from scipy import stats

from skewd import InputError
from skewd.datasets.noise import Noise
from skewd.datasets.random_graphs import random_graphs
from skewd.datasets.skew_noise import skew_noise_classes


def cause_and_effect(pair):
    return (pair.x, pair.y) if pair.x_is_cause else (pair.y, pair.x)


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("T:3", stats.t(3)),
        ("gamma:4", stats.gamma(4, loc=-2, scale=0.5)),
        ("LOGNORMAL:0.5", stats.lognorm(0.5, loc=-1.87638, scale=1.65590)),
        ("UNIFORM", stats.uniform(-(3**0.5), 12**0.5)),
        ("NORMAL", stats.norm()),
    ],
)
def test_draws_follow_their_law(text, law):
    draws = Noise.parse(text).from_normal(np.random.default_rng(0).normal(size=20_000))
    assert stats.kstest(draws, law.cdf).pvalue > 0.01


def test_a_skewness_gives_the_shape_and_the_title():
    assert Noise.with_skewness("GAMMA", 1.0).shape == pytest.approx(4)
    (dataset,) = skew_noise_classes(n=10, pairs=100, skewness=0.5, mechanisms=["LSs"])
    assert (dataset.name, dataset.title) == ("LSs GNO(-0.1641) n=10", "LSs skewness=0.5 n=10")
    with pytest.raises(InputError, match="range is 0 to"):
        Noise.with_skewness("GAMMA", -1)
    with pytest.raises(InputError, match="must be positive"):
        Noise.parse("T:0")


def test_another_cause_keeps_the_ranks_of_the_draws_and_changes_the_name():
    normal, uniform = (skew_noise_classes(pairs=1, cause=law)[0] for law in ("NORMAL", "UNIFORM"))
    assert uniform.name == "ANs(-0.455) pairs=1 cause=UNIFORM"
    first, second = (cause_and_effect(dataset.items[0])[0] for dataset in (normal, uniform))
    assert np.array_equal(np.argsort(first), np.argsort(second))
    assert stats.kurtosis(second) == pytest.approx(-1.2, abs=0.1)


def test_graphs_take_other_noises_and_roots():
    dataset = random_graphs(3, edges=1, n=4000, graphs=1, noise="T:5", cause="GAMMA:4")
    assert dataset.name == "ER3 edges=1 n=4000 noise=T(5) cause=GAMMA(4)"
    graph = dataset.items[0]
    assert stats.skew(graph.table[:, ~graph.truth.any(axis=0)]) == pytest.approx([1, 1], abs=0.2)
