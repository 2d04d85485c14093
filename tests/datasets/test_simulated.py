"""Check values are those of the authors' released files, and of R itself."""

import numpy as np
import pytest
from scipy import stats

from skewd import InputError
from skewd.datasets.noise import Noise
from skewd.datasets.r_stream import RStream
from skewd.datasets.random_graphs import random_graphs
from skewd.datasets.skew_noise import skew_noise_classes, skew_noise_sets


@pytest.fixture(scope="module")
def sets():
    return skew_noise_sets()


def cause_first(pair, row):
    return (pair.x[row], pair.y[row]) if pair.x_is_cause else (pair.y[row], pair.x[row])


def test_stream_equals_r_after_set_seed_1():
    assert RStream(1).uniforms(2) == pytest.approx([0.2655087, 0.3721239], abs=1e-7)
    assert RStream(1).normals(2) == pytest.approx([-0.6264538, 0.1836433], abs=1e-7)
    assert RStream(1).exponential() == pytest.approx(0.7551818, abs=1e-7)


@pytest.mark.parametrize(
    ("key", "first", "last", "causes_first"),
    [
        (("ANs", "GNO(0.15)"), (-0.3936065518, -0.6442262730), (-1.8576948374, -0.3546864147), 45),
        (("ANs", "SN(20)"), (0.0469774573, 0.7680758924), (-0.6228769583, 1.0680930249), 52),
        (("LSs", "SN(-2)"), (1.9795783857, 0.6633041291), (0.4240820472, -0.9853487467), 53),
        (("LSs", "GNO(-0.5)"), (1.0021192940, -0.8007952548), (-0.7236735011, -1.0628090679), 49),
    ],
)
def test_pairs_equal_the_authors(sets, key, first, last, causes_first):
    assert cause_first(sets[key][0], 0) == pytest.approx(first, abs=1e-9)
    assert cause_first(sets[key][-1], -1) == pytest.approx(last, abs=1e-9)
    assert sum(pair.x_is_cause for pair in sets[key]) == causes_first


def test_ten_sets_make_six_classes():
    classes = skew_noise_classes()
    assert [(c.name, len(c.items)) for c in classes] == [
        (f"{mechanism}({level})", size)
        for mechanism in ("ANs", "LSs")
        for level, size in (("-0.455", 200), ("0.985", 200), ("1.750", 100))
    ]
    assert [pair.number for pair in classes[0].items] == list(range(1, 201))


def test_other_settings_never_take_the_papers_names():
    (only,) = skew_noise_classes(seed=1, n=50, pairs=2, noise="SN:3", mechanisms=["LSs"])
    assert only.name == "LSs SN(3) seed=1 n=50 pairs=2"
    assert only.items[0].x.shape == (50,)
    assert (
        random_graphs(d=4, edges=2, n=30, noise="GNO:-0.5", graphs=1).name
        == "ER4 edges=2 n=30 noise=GNO(-0.5)"
    )


@pytest.mark.parametrize("skewness", [-0.9, 0.3, 0.985])
def test_noise_of_a_given_skewness_equals_scipy(skewness):
    assert stats.skewnorm.stats(Noise.with_skewness("SN", skewness).shape, moments="s") == pytest.approx(
        skewness
    )
    shape = Noise.with_skewness("GNO", skewness).shape
    assert -np.sign(shape) * stats.lognorm.stats(abs(shape), moments="s") == pytest.approx(skewness)


def test_impossible_settings_are_refused():
    with pytest.raises(InputError, match=r"limit is ±0\.995"):
        Noise.with_skewness("SN", 1.75)
    with pytest.raises(InputError, match="Unknown noise"):
        Noise.parse("Cauchy(3)")
    with pytest.raises(InputError, match="edges"):
        random_graphs(d=3, edges=4)


@pytest.mark.parametrize(
    ("d", "edges", "head", "end"),
    [
        (6, "03 04 05 24 34 54", [2.82245607, -2.31707085, -1.22086720], 2.14458671),
        (10, "02 05 39 42 48 69 78 79 80 82", [2.55394052, 0.23580636, -1.04354500], 6.43931333),
    ],
)
def test_graphs_equal_the_authors(d, edges, head, end):
    graph = random_graphs(d).items[-1]
    assert " ".join(f"{i}{j}" for i, j in np.argwhere(graph.truth)) == edges
    assert graph.table[-1, [0, 1, 2, -1]] == pytest.approx([*head, end], abs=1e-8)


def test_skew_classes_can_be_chosen_by_name():
    (chosen,) = skew_noise_classes(n=10, pairs=2, classes=["LSs(0.985)"])
    among_all = skew_noise_classes(n=10, pairs=2)[4]
    assert (chosen.name, chosen.items[3].y[0]) == (among_all.name, among_all.items[3].y[0])
    with pytest.raises(InputError, match="Unknown class 'LS'"):
        skew_noise_classes(n=10, pairs=2, classes=["LS"])
