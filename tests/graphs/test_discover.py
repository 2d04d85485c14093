import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from joblib import parallel_config

from skewd import InputError, discover_graph
from skewd.datasets.random_graphs import random_graphs
from skewd.graphs.mv import likelihoods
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


@pytest.mark.parametrize("options", [{}, {"marginal": "kde"}, {"orientations": "strict"}])
def test_pc_orients_the_collider_and_the_likelihood_the_rest(table, options):
    result = discover_graph(table, "pc", **options)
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
    monkeypatch.setattr("skewd.graphs.resampling.SPLITS", 0)  # whose halves have fits of their own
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


@pytest.mark.parametrize("kind", ["score", "pc"])
def test_forbidden_and_required_edges_are_obeyed(table, kind):
    result = discover_graph(table[list("abcd")], kind, forbidden=[("a", "b")], required=[("d", 0)])
    assert ("a", "b") not in edges(result)
    assert [(e.oriented_by, e.margin) for e in result.edges if (e.cause, e.effect) == ("d", "a")] == [
        ("given", None)
    ]


@pytest.mark.parametrize("kind", ["score", "pc"])
def test_tiers_direct_edges_even_against_the_data(table, kind):
    result = discover_graph(table[list("abc")], kind, tiers=["c", ["b"], 0])
    assert {("c", "b"), ("b", "a")} <= edges(result) <= {("c", "b"), ("b", "a"), ("c", "a")}
    assert all(edge.oriented_by == "given" and edge.settled for edge in result.edges)


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=12)
def test_any_consistent_knowledge_gives_a_dag_that_obeys_it(seed, from_class):
    rng = np.random.default_rng(seed)
    order = rng.permutation(4)
    required = np.triu(rng.random((4, 4)) < 0.25, 1)[np.ix_(order, order)]
    forbidden = (rng.random((4, 4)) < 0.4) & ~required & ~np.eye(4, dtype=bool)
    cpdag = (rng.random((4, 4)) < 0.6) & ~np.eye(4, dtype=bool) if from_class else None
    known = {"required": np.argwhere(required).tolist(), "forbidden": np.argwhere(forbidden).tolist()}
    dag = discover_graph(rng.normal(size=(60, 4)).cumsum(axis=1), cpdag=cpdag, n_jobs=1, **known).adjacency
    assert nx.is_directed_acyclic_graph(nx.DiGraph(dag))
    assert dag[required].all()
    assert not dag[forbidden].any()


def test_an_edge_that_knowledge_forces_into_a_cycle_is_removed_and_reported(table):
    result = discover_graph(table[list("abc")], cpdag=1 - np.eye(3), forbidden=[(0, 1), (1, 2), (2, 0)])
    assert len(result.edges) == 2
    assert "would close a cycle" in " ".join(result.warnings)


def test_the_bootstrap_tells_a_firm_edge_from_one_without_a_direction():
    rng = np.random.default_rng(0)
    a, c, first, second = rng.normal(size=(4, 600))
    table = pd.DataFrame({"a": a, "b": a**2 + first / 2, "c": c, "d": c + second})
    calls = []
    result = discover_graph(table, bootstrap=12, n_jobs=1, progress=lambda *counts: calls.append(counts))
    firm, loose = result.edges
    assert (firm.stability, firm.stability_either_way, loose.stability_either_way) == (1, 1, 1)
    assert loose.stability < 0.9
    assert [done for done, _ in calls] == list(range(1, len(calls) + 1))
    assert all(done < total for done, total in calls[:-1])
    assert calls[-1][0] == calls[-1][1]
    with parallel_config("threading"):
        assert discover_graph(table, bootstrap=12, n_jobs=2).edges == result.edges


def test_independent_columns_get_no_edges_and_a_linear_gaussian_edge_is_flagged():
    rng = np.random.default_rng(2)
    assert discover_graph(rng.gamma(2, size=(400, 7))).edges == ()
    x, noise = rng.normal(size=(2, 400))
    assert "do not settle" in discover_graph(np.column_stack([x, x + noise])).warnings[0]


def test_pc_leaves_out_unusable_rows_and_redundant_columns(table):
    damaged = table[list("abc")].copy()
    damaged.iloc[0, 0], damaged.iloc[1, 1], damaged.iloc[2, 2] = np.nan, np.inf, 1e12
    result = discover_graph(damaged.assign(flat=1.0, twice=2 * damaged.b), "pc")
    assert result.left_out == ("flat", "twice")
    assert (edges(result), result.n, result.n_dropped) == ({("a", "b"), ("b", "c")}, 497, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t[["a"]].assign(f=1.0), "two usable columns. Left out 'f', which is constant"),
        (lambda t: t.assign(f=1j * t.a), "complex"),
        (lambda t: t[["a", "b"]].mask(np.arange(1000).reshape(500, 2) % 4 % 3 == 0), "Only 0 rows"),
        (lambda t: t.rename(columns={"b": "a"}), "Two columns are named 'a'"),
        (lambda t: t[:5], "At least 20"),
        (lambda t: t.a, "rows and columns"),
        (lambda t: t.T, "from 2 to 200 columns"),
        (lambda t: [[1, 2], [3]], "unequal lengths"),
    ],
)
def test_unusable_tables_are_refused_with_the_cause(table, change, message):
    with pytest.raises(InputError, match=message):
        discover_graph(change(table))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "ges"}, "Unknown search"),
        ({"cpdag": np.eye(5)}, "zero diagonal"),
        ({"cpdag": np.zeros((4, 4))}, "5 × 5"),
        ({"required": [("a", "b"), ("b", "a")]}, "cycle"),
        ({"required": [("a", "b")], "forbidden": [("a", "b")]}, "both forbidden and required"),
        ({"required": [("a", "z")]}, "none of the columns"),
        ({"required": ("a", "b")}, "must be a pair"),
        ({"tiers": [["a"], ["b"]], "required": [("b", "a")]}, "later tier"),
        ({"tiers": [["a"], ["b", "a"]]}, "two tiers"),
        ({"tiers": [["z"]]}, "none of the columns"),
        ({"tiers": "ab"}, "list of groups"),
        ({"bootstrap": -1}, "bootstrap"),
        ({"progress": True}, "progress"),
        ({"search": "pc", "alpha": 5}, "alpha"),
    ],
)
def test_bad_settings_are_refused_with_the_cause(table, options, message):
    with pytest.raises(InputError, match=message):
        discover_graph(table, **options)
