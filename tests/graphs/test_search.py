"""What SkewD-Search finds, on data whose truth is known."""

from dataclasses import replace
from itertools import cycle, permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skewd import discover_graph
from skewd.datasets.random_graphs import random_graphs
from skewd.graphs.constants import Search
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.progress import Tally
from skewd.graphs.search.evidence import Evidence, Families
from skewd.graphs.search.orders import OrderSearch, edge_penalty
from skewd.graphs.structure import equivalence_class
from skewd.methods.skewd_search import SkewDSearch
from skewd.prepare.columns import columns_of_table
from skewd.prepare.knowledge import Knowledge
from skewd.prepare.nodes import for_search


def edges(result):
    return set(result.to_edge_list())


def linear_gaussian(dag, n, rng):
    table = rng.normal(size=(n, len(dag)))
    for node in range(len(dag)):
        table[:, node] += table @ (
            dag[:, node] * rng.uniform(0.5, 0.9, len(dag)) * rng.choice([-1, 1], len(dag))
        )
    return table


def test_a_weak_edge_is_found_when_the_rows_support_it():
    rng = np.random.default_rng(0)
    x, other, noise = rng.normal(size=(3, 10_000))
    table = np.column_stack([x, other, 0.06 * x + noise])
    assert [{edge.cause, edge.effect} for edge in discover_graph(table).edges] == [{"x0", "x2"}]
    assert discover_graph(table[:300]).edges == ()


def test_edges_between_bounded_columns_are_found():
    dag = np.eye(4, k=1, dtype=np.int8)
    result = discover_graph(np.tanh(linear_gaussian(dag, 300, np.random.default_rng(0))))
    assert np.array_equal(result.adjacency | result.adjacency.T, dag | dag.T)


def test_a_node_can_have_many_parents():
    rng = np.random.default_rng(0)
    causes = rng.uniform(size=(800, 9))
    result = discover_graph(np.column_stack([causes, causes.sum(axis=1) + 0.3 * rng.normal(size=800)]))
    assert edges(result) == {(f"x{j}", "x9") for j in range(9)}


@pytest.mark.parametrize("signs", [(1, 1), (-1, 1), (1, -1)])
def test_each_edge_says_what_it_does_and_how_strongly(signs):
    rng = np.random.default_rng(0)
    up, down, bend, spread, noise = rng.normal(size=(5, 1500))
    y = 2 * up - np.tanh(2 * down) + bend**2 + 0.7 * np.exp(0.4 * spread) * noise
    table = pd.DataFrame({"up": signs[0] * up, "down": signs[0] * down, "bend": bend, "spread": spread})
    found = {edge.cause: edge for edge in discover_graph(table.assign(y=signs[1] * y)).edges}
    words = ["raises", "lowers"][:: signs[0] * signs[1]]
    assert [(edge.effect, edge.influence) for edge in found.values()] == [
        ("y", w) for w in (*words, "bends", "spread")
    ]
    true_strengths = [2 / y.std(), np.tanh(2 * down).std() / y.std(), (bend**2).std() / y.std(), 0.4]
    assert [edge.strength for edge in found.values()] == pytest.approx(true_strengths, abs=0.04)


def test_a_product_of_two_causes_brings_no_edge_between_its_effects():
    rng = np.random.default_rng(0)
    a, b = rng.uniform(0.2, 2, size=(2, 800))
    first, second = a * b + 0.1 * rng.normal(size=(2, 800))
    result = discover_graph(pd.DataFrame({"a": a, "b": b, "p": first, "q": second}))
    assert edges(result) == {(cause, effect) for cause in "ab" for effect in "pq"}


@given(st.integers(0, 10**6))
@settings(max_examples=15)
def test_no_direction_that_a_gaussian_class_leaves_open_is_called_settled(seed):
    rng = np.random.default_rng(seed)
    result = discover_graph(linear_gaussian(np.triu(rng.random((6, 6)) < 0.4, 1), 1000, rng))
    undirected = result.cpdag & result.cpdag.T
    position = result.names.index
    assert not [
        edge
        for edge in result.edges
        if edge.settled and undirected[position(edge.cause), position(edge.effect)]
    ]


def test_a_gaussian_collider_settles_its_edges_and_those_after_it():
    dag = np.zeros((4, 4), np.int8)
    dag[[0, 1, 2], [2, 2, 3]] = 1
    result = discover_graph(linear_gaussian(dag, 1000, np.random.default_rng(0)))
    assert np.array_equal(result.adjacency, equivalence_class(dag))
    assert all(edge.settled for edge in result.edges)


@pytest.mark.parametrize("n", [25, 100, 1000])
def test_independent_columns_of_every_type_get_hardly_any_edge(n):
    rng = np.random.default_rng(n)
    draws = (
        rng.standard_normal,
        rng.standard_exponential,
        rng.random,
        lambda n: rng.poisson(2, n),
        rng.standard_cauchy,
    )
    tables = (np.column_stack([rng.random(n) < 0.4, *(draw(n) for draw in draws)]) for _ in range(8))
    assert sum(len(discover_graph(table).edges) for table in tables) <= 2


def test_the_search_reaches_the_best_of_all_dags():
    rng = np.random.default_rng(1)
    table = np.tanh(linear_gaussian(np.triu(np.ones((4, 4)), 1) - np.eye(4, k=2), 300, rng) / 2)
    evidence = Evidence(Families(NodeColumns(for_search(columns_of_table(table)).nodes, rng)))

    def best_family(child, earlier):
        subsets = (
            frozenset(j for k, j in enumerate(earlier) if bits >> k & 1) for bits in range(2 ** len(earlier))
        )
        return max(
            evidence.score(child, parents).gain - edge_penalty(4) * len(parents) for parents in subsets
        )

    best = max(
        sum(best_family(node, order[:k]) for k, node in enumerate(order)) for order in permutations(range(4))
    )
    search = OrderSearch(evidence, Knowledge.none(4))
    found = search.climb([3, 1, 2, 0], Tally())
    assert found.score == pytest.approx(best, abs=0.5)


def test_rounding_does_not_choose_between_equally_good_climbs(monkeypatch):
    table = random_graphs(10, graphs=1, seed=63).items[0].table  # the screen finds one DAG in two orders
    climb = OrderSearch.climb

    def graphs_with(rounding_errors):
        errors = cycle(rounding_errors)

        def rounded_climb(*arguments):
            ordering = climb(*arguments)
            return replace(ordering, score=ordering.score + next(errors))

        monkeypatch.setattr(OrderSearch, "climb", rounded_climb)
        return {row: dag.tolist() for row, dag in SkewDSearch().discover(table, seed=0).items()}

    assert graphs_with([1e-9, 0]) == graphs_with([0, 1e-9])


def test_a_climb_that_stops_at_its_limit_says_so(monkeypatch):
    # On this table both climbs need a second sweep.
    table = random_graphs(10, edges=20, n=300, graphs=1, seed=2).items[0].table
    assert not any("limit" in warning for warning in discover_graph(table).warnings)
    monkeypatch.setattr(Search, "MAX_SWEEPS", 1)
    assert any("stopped at its limit" in warning for warning in discover_graph(table).warnings)
