from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from skewd import InputError, discover_graph
from skewd.arrays import standardise
from skewd.datasets.random_graphs import random_graphs
from skewd.graphs import likelihoods, search
from skewd.graphs.evidence import Evidence
from skewd.graphs.search import as_mask
from skewd.graphs.structure import equivalence_class
from skewd.methods.skewd_graphs import SkewDMV
from skewd.methods.skewd_search import SkewDSearch

TRUTH = {("a", "b"), ("b", "c"), ("c", "e"), ("d", "e")}


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(0)
    noise = 0.15 * rng.gamma(3, size=(3, 500))
    a, d = rng.normal(size=(2, 500))
    b = np.tanh(2 * a) + noise[0]
    c = np.sin(1.5 * b) + noise[1]
    return pd.DataFrame({"a": a, "b": b, "c": c, "d": d, "e": np.tanh(2 * c) + np.tanh(d) + noise[2]})


def edges(result):
    return {(edge.cause, edge.effect) for edge in result.edges}


def test_the_search_finds_the_graph_and_says_what_each_edge_rests_on(table):
    result = discover_graph(table)
    assert (edges(result), result.search, result.names) == (TRUTH, "score", tuple("abcde"))
    assert {(result.names[i], result.names[j]) for i, j in np.argwhere(result.adjacency)} == TRUTH
    assert np.array_equal(result.cpdag, equivalence_class(result.adjacency))
    assert all(edge.gain > 50 and edge.margin > 0 for edge in result.edges)


@pytest.mark.parametrize("settings", [{}, {"marginal": "kde"}, {"orientations": "strict"}])
def test_pc_orients_the_collider_and_the_likelihood_the_rest(table, settings):
    result = discover_graph(table, "pc", **settings)
    assert {(e.cause, e.effect): (e.oriented_by, e.margin is not None) for e in result.edges} == {
        ("a", "b"): ("likelihood", True),
        ("b", "c"): ("likelihood", True),
        ("c", "e"): ("pc", False),
        ("d", "e"): ("pc", False),
    }


def test_the_stock_test_is_selectable_and_gives_the_same_class(table):
    stock, fast = (discover_graph(table, "pc", ci_test=test, pc_rows=150) for test in ("kci", "fast-kci"))
    assert np.array_equal(stock.cpdag, fast.cpdag)
    assert "random 150 of the 500 rows" in " ".join(stock.warnings)


@pytest.mark.parametrize("kind", ["score", "pc"])
def test_reordering_and_rescaling_the_columns_only_relabels_the_answer(kind):
    table = pd.DataFrame(random_graphs(6, n=300, graphs=1, seed=7).items[0].table, columns=list("abcdef"))
    first = discover_graph(table, kind, n_jobs=1)
    second = discover_graph(table[list("fcaebd")] * [1e100, 1, 1e-100, 3, 1, 1], kind, n_jobs=2)
    assert edges(first) == edges(second) != set()
    method = SkewDSearch() if kind == "score" else SkewDMV()
    assert np.array_equal(method.discover(table.to_numpy(), 0)[method.rows[0]], first.adjacency)


def test_each_model_is_fitted_once(table, monkeypatch):
    fitted, fit = [], likelihoods.Likelihoods._conditional
    monkeypatch.setattr(
        likelihoods.Likelihoods, "_conditional", lambda self, f: fitted.append(f) or fit(self, f)
    )
    discover_graph(table[list("abc")], cpdag=1 - np.eye(3))
    assert len(fitted) == len(set(fitted)) == 9


def test_a_given_class_is_matched_by_its_labels(table):
    cpdag = pd.DataFrame([[0, 0, 0], [1, 0, 1], [0, 1, 0]], index=list("cba"), columns=list("cba"))
    result = discover_graph(table[list("abc")], cpdag=cpdag)
    assert [(e.cause, e.effect, e.oriented_by) for e in result.edges] == [
        ("a", "b", "likelihood"),
        ("b", "c", "given"),
    ]


def test_a_cycle_is_resolved_and_reported(table):
    result = discover_graph(table[list("abc")].to_numpy(), cpdag=np.roll(np.eye(3), 1, axis=1))
    assert nx.is_directed_acyclic_graph(nx.DiGraph(result.adjacency))
    assert len(result.edges) == 3
    assert "directed cycle" in result.warnings[0]


def test_conflicting_colliders_are_reported():
    rng = np.random.default_rng(1)
    a, hidden, d, *noise = rng.normal(size=(5, 600))
    table = np.column_stack([a, a + hidden + noise[0] / 2, d + hidden + noise[1] / 2, d])
    assert any("conflicts with a collider" in warning for warning in discover_graph(table, "pc").warnings)


@pytest.mark.parametrize("exact_up_to", [5, 0])
def test_forbidden_and_required_edges_are_obeyed(table, monkeypatch, exact_up_to):
    monkeypatch.setattr(search, "EXACT_UP_TO", exact_up_to)
    result = discover_graph(table[list("abcd")], forbidden=[("a", "b")], required=[("d", 0)])
    assert ("a", "b") not in edges(result)
    assert [(e.oriented_by, e.margin) for e in result.edges if (e.cause, e.effect) == ("d", "a")] == [
        ("given", None)
    ]


def test_the_exact_search_equals_brute_force_and_the_order_search_matches_it(table, monkeypatch):
    finder = search.Search(Evidence(standardise(table.to_numpy()[:, :4]), 0), price=3.0)

    def best_parents(child, earlier):
        return max(finder.score(child, parents) for parents in range(16) if not parents & ~earlier)

    best = max(
        sum(best_parents(v, as_mask(order[:k])) for k, v in enumerate(order))
        for order in permutations(range(4))
    )
    exact = finder.best_dag(0)
    assert sum(finder.score(v, as_mask(np.flatnonzero(exact[:, v]))) for v in range(4)) == pytest.approx(best)
    monkeypatch.setattr(search, "EXACT_UP_TO", 0)
    assert np.array_equal(finder.best_dag(0), exact)


def test_independent_columns_get_no_edges_and_a_linear_gaussian_edge_is_flagged():
    rng = np.random.default_rng(2)
    assert discover_graph(rng.gamma(2, size=(400, 7))).edges == ()
    x, noise = rng.normal(size=(2, 400))
    assert "hardly favour" in discover_graph(np.column_stack([x, x + noise])).warnings[0]


def test_unusable_rows_are_left_out_and_reported(table):
    damaged = table[list("abc")].copy()
    damaged.iloc[0, 0], damaged.iloc[1, 1], damaged.iloc[2, 2] = np.nan, np.inf, 1e12
    result = discover_graph(damaged)
    assert (edges(result), result.n, result.n_dropped) == ({("a", "b"), ("b", "c")}, 497, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(f=1.0), "'f' is constant"),
        (lambda t: t.assign(f=t.a > 0), "'f' takes only 2"),
        (lambda t: t.assign(f=-2 * t.a), "'a' and 'f' are exactly related"),
        (lambda t: t.assign(f=t.a + t.d), "'a', 'd', 'f' is an exact linear combination"),
        (lambda t: t.assign(f="text"), "not a number"),
        (lambda t: t.rename(columns={"b": "a"}), "Two columns are named 'a'"),
        (lambda t: t[:5], "At least 20"),
        (lambda t: t.a, "rows and columns"),
        (lambda t: t.T, "from 2 to 60 columns"),
        (lambda t: [[1, 2], [3]], "unequal lengths"),
    ],
)
def test_unusable_tables_are_refused_with_the_cause(table, change, message):
    with pytest.raises(InputError, match=message):
        discover_graph(change(table))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"search": "ges"}, "Unknown search"),
        ({"cpdag": np.eye(5)}, "zero diagonal"),
        ({"cpdag": np.zeros((4, 4))}, "5 × 5"),
        ({"required": [("a", "b"), ("b", "a")]}, "cycle"),
        ({"required": [("a", "b")], "forbidden": [("a", "b")]}, "both forbidden and required"),
        ({"required": [("a", "z")]}, "none of the columns"),
        ({"required": ("a", "b")}, "must be a pair"),
        ({"search": "pc", "required": [("a", "b")]}, "score-based search"),
        ({"search": "pc", "alpha": 5}, "alpha"),
    ],
)
def test_bad_settings_are_refused_with_the_cause(table, settings, message):
    with pytest.raises(InputError, match=message):
        discover_graph(table, **settings)
