from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from causallearn.graph.Dag import Dag
from causallearn.graph.GraphNode import GraphNode
from causallearn.utils.DAG2CPDAG import dag2cpdag
from hypothesis import given, settings
from hypothesis import strategies as st

from skewd import InputError
from skewd.datasets.random_graphs import random_graphs
from skewd.graphs.mv.orient import Orientations
from skewd.graphs.structure import equivalence_class


def random_score(family):
    return np.random.default_rng([family[0], *family[1], 99]).normal()


def total(dag):
    return sum(random_score((child, tuple(np.flatnonzero(column)))) for child, column in enumerate(dag.T))


def colliders(arrows, skeleton):
    return {
        (a, c, b)
        for c, column in enumerate(arrows.T)
        for a, b in combinations(np.flatnonzero(column), 2)
        if not skeleton[a, b]
    }


def every_orientation(cpdag, strict):
    undirected, skeleton = cpdag & cpdag.T, cpdag | cpdag.T
    edges = np.argwhere(np.triu(undirected))
    for flips in product([1, -1], repeat=len(edges)):
        dag = cpdag - undirected
        for edge, flip in zip(edges, flips, strict=True):
            dag[tuple(edge[::flip])] = 1
        same_class = colliders(dag, skeleton) == colliders(cpdag - undirected, skeleton)
        if nx.is_directed_acyclic_graph(nx.DiGraph(dag)) and (same_class or not strict):
            yield dag


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=100)
def test_the_best_orientation_and_its_margins_equal_brute_force(seed, strict):
    pdag = (np.random.default_rng(seed).random((6, 6)) < 0.22).astype(np.int8) * (
        1 - np.eye(6, dtype=np.int8)
    )
    pdag |= pdag.T * (np.random.default_rng(seed + 1).random((6, 6)) < 0.5)
    candidates = Orientations(pdag, strict)
    dag, margins = candidates.best({family: random_score(family) for family in candidates.families})
    assert nx.is_directed_acyclic_graph(nx.DiGraph(dag))
    assert np.array_equal(dag | dag.T, pdag | pdag.T)
    dags = list(every_orientation(candidates.cpdag, strict))
    assert candidates.relaxed == (not dags)
    if dags:
        assert total(dag) == pytest.approx(max(map(total, dags)))
        for (a, b), margin in margins.items():
            assert margin == pytest.approx(
                total(dag) - max((total(other) for other in dags if other[b, a]), default=-np.inf)
            )


def test_a_long_chain_needs_few_models():
    chain = np.eye(40, k=1, dtype=np.int8)
    assert len(Orientations(chain + chain.T, strict=False).families) == 4 * 38 + 2 * 2


def test_a_large_clique_is_refused_before_any_fit():
    with pytest.raises(InputError, match="limit is 2,000 models"):
        Orientations(1 - np.eye(25, dtype=np.int8), strict=False)


def test_the_true_classes_have_the_papers_number_of_undirected_edges():
    classes = [equivalence_class(graph.truth) for graph in random_graphs(6).items]
    assert sum((cpdag & cpdag.T).sum() for cpdag in classes) == 2 * 257


@given(st.integers(0, 10**6), st.floats(0.1, 0.8))
@settings(max_examples=100)
def test_the_class_of_a_dag_equals_causal_learns(seed, density):
    dag = np.triu(np.random.default_rng(seed).random((7, 7)) < density, 1).astype(np.int8)
    nodes = [GraphNode(f"X{i}") for i in range(7)]
    theirs = Dag(nodes)
    for cause, effect in np.argwhere(dag):
        theirs.add_directed_edge(nodes[cause], nodes[effect])
    assert np.array_equal(equivalence_class(dag), dag2cpdag(theirs).graph == -1)
