"""Which directions count as settled, and when a graph's assumptions are said to fail."""

import numpy as np
import pandas as pd
import pytest

from skewd import Edge, discover_graph
from skewd.datasets.assumption_suite import DENSE, HIDDEN, NONE, SEEN, assumption_suite
from skewd.experiments.metrics import count_directions
from skewd.graphs.constants import Search

N = 800


@pytest.fixture(scope="module")
def suite():
    items = {dataset.name: dataset.items for dataset in assumption_suite(graphs=4, d=10)}
    return items | {DENSE: assumption_suite(graphs=4)[0].items}


def edge_of(graph, cause, effect):
    (edge,) = (edge for edge in graph.edges if (edge.cause, edge.effect) == (cause, effect))
    return edge


@pytest.mark.parametrize(
    ("edge", "is_settled"),
    [
        (Edge("a", "b", "likelihood", 500.0, confirmed=True), True),
        (Edge("a", "b", "likelihood", 500.0, confirmed=False), False),
        (Edge("a", "b", "likelihood", 9.0, confirmed=True), False),
        (Edge("a", "b", "likelihood", None, confirmed=True), False),
        (Edge("a", "b", "pc"), False),
        (Edge("a", "b", "pc", confirmed=True), True),
        (Edge("a", "b", "given"), True),
    ],
)
def test_what_settles_an_edge(edge, is_settled):
    assert edge.settled is is_settled


def test_a_direction_that_rests_on_one_site_is_not_settled(rng):
    """The other three sites are linear and Gaussian, and half of the sites lack this one."""
    site = np.arange(4 * N) % 4
    x = rng.normal(size=4 * N)
    noise = np.where(
        site == 0, rng.choice([-1, 1], 4 * N) + 0.05 * rng.normal(size=4 * N), rng.normal(size=4 * N)
    )
    table = pd.DataFrame({"site": site, "x": x, "y": x + noise})
    edge = edge_of(discover_graph(table, group="site"), "x", "y")
    assert edge.margin > 10
    assert (edge.confirmed, edge.settled) == (False, False)


def test_an_edge_beside_a_path_gets_a_margin_and_can_be_settled(rng):
    a = rng.uniform(-2, 2, N)
    b = np.sin(2 * a) + 0.3 * rng.gamma(2, size=N)
    graph = discover_graph(
        pd.DataFrame({"a": a, "b": b, "c": a**2 + np.tanh(b) + 0.2 * rng.gamma(2, size=N)})
    )
    assert edge_of(graph, "a", "c").margin > 100
    assert [edge.settled for edge in graph.edges] == [True] * 3


def test_required_edges_force_the_direction_of_an_edge_beside_them(rng):
    table = rng.normal(size=(N, 3)) @ np.triu(np.ones((3, 3))) @ np.triu(np.ones((3, 3)))
    edge = edge_of(discover_graph(table, required=[(0, 1), (1, 2)]), "x0", "x2")
    assert (edge.oriented_by, edge.settled) == ("given", True)


def test_a_dense_linear_gaussian_graph_settles_nothing_but_a_sparse_collider_does(suite, rng):
    for item in suite[DENSE]:
        graph = discover_graph(item.table)
        assert len(graph.edges) > 7
        assert not any(edge.settled for edge in graph.edges)
    a, b, noise = rng.normal(size=(3, N))
    assert [edge.settled for edge in discover_graph(np.column_stack([a, b, a + b + noise])).edges] == [
        True
    ] * 2


def test_a_treatment_to_which_some_respond_is_not_settled_as_the_effect(rng):
    arm = rng.integers(0, 2, N)
    change = rng.normal(size=N) + 4 * arm * (rng.random(N) < 0.4)
    (edge,) = discover_graph(pd.DataFrame({"arm": arm, "change": change})).edges
    assert edge.cause == "arm" or not edge.settled


@pytest.mark.parametrize("slopes", [(1, -1), (1, 0, -1), (0.3, 1, -1, 0.5)])
def test_a_slope_that_depends_on_a_category_is_found(rng, slopes):
    group = rng.integers(0, len(slopes), N)
    dose = rng.uniform(-2, 2, N)
    y = np.array(slopes)[group] * dose + 0.4 * rng.normal(size=N)
    graph = discover_graph(pd.DataFrame({"group": np.array(list("abcd"))[group], "dose": dose, "y": y}))
    assert {(e.cause, e.effect, e.influence, e.settled) for e in graph.edges} == {
        ("dose", "y", "bends", True),
        ("group", "y", "shifts", True),
    }


def test_opposite_gaussian_slopes_fit_both_ways_and_stay_unsettled(rng):
    group = rng.integers(0, 2, N)
    dose = rng.normal(size=N)
    graph = discover_graph(np.column_stack([group, dose, (2 * group - 1) * dose + 0.4 * rng.normal(size=N)]))
    assert [edge.settled for edge in graph.edges] == [False, False]


def test_a_category_can_change_the_slope_of_a_probability(rng):
    group = rng.integers(0, 2, 2 * N)
    dose = rng.uniform(-2, 2, 2 * N)
    cured = (2 * group - 1) * dose + dose / 2 + rng.logistic(size=2 * N) / 2 > 0
    graph = discover_graph(pd.DataFrame({"group": group, "dose": dose, "cured": cured}), tiers=[[0, 1], [2]])
    assert set(graph.to_edge_list()) == {("group", "cured"), ("dose", "cured")}


@pytest.mark.parametrize(("kind", "is_warned"), [(HIDDEN, True), (SEEN, False), (NONE, False)])
def test_only_a_hidden_cause_is_warned_of(suite, kind, is_warned):
    assert [discover_graph(item.table).caution is not None for item in suite[kind]] == [is_warned] * 4


def test_the_warning_opens_the_answer(suite):
    graph = discover_graph(suite[HIDDEN][0].table)
    assert graph.to_dict()["warnings"][0] == graph.caution
    assert str(graph).splitlines()[2].startswith("Warning: A hidden common cause is likely")
    assert str(graph).count("hidden common cause") == 1


def test_a_strong_feedback_loop_is_warned_of(rng):
    loop = 0.9 * np.roll(np.eye(5), 1, axis=1)
    table = rng.uniform(-1, 1, size=(3000, 5)) @ np.linalg.inv(np.eye(5) - loop)
    assert "feedback is likely" in discover_graph(table).caution


def test_a_hopeless_table_stops_early_with_the_same_answer_on_any_cores(rng, monkeypatch):
    monkeypatch.setattr(Search, "BUDGET", 1e4)
    table = rng.normal(size=(N, 12)) @ rng.normal(size=(12, 12))
    graph = discover_graph(table, n_jobs=2)
    assert "stopped early" in " ".join(graph.warnings)
    assert not any(edge.settled for edge in graph.edges)
    assert graph.edges == discover_graph(table, n_jobs=1).edges


def test_halves_give_the_same_answer_in_other_processes(suite, monkeypatch):
    table = suite[SEEN][0].table
    alone = discover_graph(table, n_jobs=1)
    monkeypatch.setattr("skewd.api.discover._WORTH_PROCESSES", 0)
    assert any(edge.confirmed for edge in alone.edges)
    assert [edge.confirmed for edge in discover_graph(table, n_jobs=2).edges] == [
        e.confirmed for e in alone.edges
    ]


def test_only_edges_that_the_truth_orders_are_counted():
    truth = np.array([[0, 1, 1, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]], np.int8)
    dag = np.array([[0, 1, 0, 1], [0, 0, 0, 0], [1, 1, 0, 0], [0, 0, 0, 0]], np.int8)
    settled = dag * np.array([[0], [0], [1], [0]], np.int8)
    assert count_directions(truth, dag, settled) == {
        "ordered": 2,
        "ordered_right": 1,
        "settled": 1,
        "settled_right": 0,
    }
