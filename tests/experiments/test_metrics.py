import numpy as np
import pandas as pd
import pytest

from skewd.datasets.benchmarks import load_benchmark
from skewd.experiments.metrics import accuracy, audrc, compare_graphs, summarise

# Klippert and Marx (2026): accuracy and AUDRC over the established benchmarks.
PAPER = {
    ("ROCHE", "SIM"): (78, 86.61),
    ("ROCHE", "Tue"): (77.27, 75.46),
    ("QCCD", "Tue"): (77.09, 84.38),
    ("QCCD", "Cha"): (53.67, 60.52),
    ("GRCI", "Tue"): (81.59, 73.23),
    ("CAM", "Multi"): (34.67, 40.02),
    ("RESIT", "LSs"): (3, 2.96),
    ("IGCI", "Tue"): (68.03, 73.81),
}


def dag(*edges, size=3):
    adjacency = np.zeros((size, size), np.int8)
    for cause, effect in edges:
        adjacency[cause, effect] = 1
    return adjacency


@pytest.fixture(scope="module")
def published(reference, mirror):
    scores = pd.read_csv(reference / "published_scores.csv").sort_values("pair")
    weights = {pair.number: pair.weight for pair in load_benchmark("Tue").items}
    return scores.assign(weight=scores["pair"].map(weights).where(scores["benchmark"] == "Tue", 1.0))


@pytest.mark.parametrize(("method", "benchmark"), PAPER)
def test_published_scores_give_the_papers_values(published, method, benchmark):
    rows = published[(published["method"] == method) & (published["benchmark"] == benchmark)]
    found = [metric(rows["score"], rows["weight"]) for metric in (accuracy, audrc)]
    assert found == pytest.approx(PAPER[method, benchmark], abs=0.011)


def test_weights_enter_audrc_twice():
    # From the surest down: right (weight 1), wrong (2), right (1). The accuracies are 1, 1/3 and 2/4.
    assert audrc([1, 3, -2], [1, 1, 2]) == pytest.approx(100 * (1 + 2 / 3 + 2 / 4) / 4)


def test_ties_keep_their_order():
    assert (audrc([1, -1], [1, 1]), audrc([-1, 1], [1, 1])) == (75, 25)


def test_zeros_and_failures_are_the_least_sure_errors():
    assert accuracy([np.nan, 0, 2, 1], [1] * 4) == 50
    assert audrc([np.nan, 0, 2, 1], [1] * 4) == pytest.approx(100 * (1 + 1 + 2 / 3 + 2 / 4) / 4)


@pytest.mark.parametrize(
    ("estimate", "expected"),
    [
        (dag((0, 1), (1, 2)), (0, 0, 1, 1, 1)),
        (dag((0, 1), (1, 2), (0, 2)), (1, 0, 2 / 3, 1, 0.8)),  # a further edge spoils no adjustment
        (dag(), (2, 3, 0, 0, 0)),  # 1 on 0, 2 on 0 and 2 on 1 are taken for effects
        (dag((1, 0), (1, 2)), (2, 3, 0.5, 0.5, 0.5)),  # 0 on 1, 0 on 2 and 1 on 0 are wrong
        (dag((2, 1), (1, 0)), (4, 6, 0, 0, 0)),
    ],
)
def test_graph_metrics_against_a_chain_worked_by_hand(estimate, expected):
    chain = dag((0, 1), (1, 2))
    scores = compare_graphs(chain, estimate, chain | chain.T)
    assert [scores[name] for name in ("shd", "sid", "precision", "recall", "f1")] == pytest.approx(expected)


def test_a_cycle_is_refused_in_the_estimate_and_leaves_sid_undefined_in_the_truth():
    cycle = dag((0, 1), (1, 2), (2, 0))
    with pytest.raises(ValueError, match="cycle"):
        compare_graphs(dag(), cycle, dag())
    scores = compare_graphs(cycle, dag((0, 1)), None)
    assert scores["shd"] == 2
    assert np.isnan(scores["sid"])


def test_the_oriented_share_pools_the_undirected_edges_of_all_graphs():
    chain, edge = dag((0, 1), (1, 2)), dag((0, 1))
    rows = [compare_graphs(chain, chain, chain | chain.T), compare_graphs(edge, edge.T.copy(), edge | edge.T)]
    summary = summarise(pd.DataFrame(rows).assign(error="", seconds=0.0))
    assert (summary["oriented_share"], summary["shd"]) == pytest.approx((200 / 3, 1))
