"""Small facts about graphs."""

from collections.abc import Iterable

import igraph
import numpy as np

from skewd.arrays import Adjacency

Nodes = frozenset[int]
#: A child and its parents, in ascending order.
Family = tuple[int, tuple[int, ...]]


def is_acyclic(adjacency: Adjacency) -> bool:
    return bool(igraph.Graph.Adjacency(adjacency.tolist()).is_dag())


def edges_on_cycles(adjacency: Adjacency) -> np.ndarray:
    """Mark the edges that lie on a directed cycle."""
    component = np.array(igraph.Graph.Adjacency(adjacency.tolist()).connected_components("strong").membership)
    return (adjacency == 1) & (component[:, np.newaxis] == component)


def equivalence_class(dag: Adjacency) -> Adjacency:
    """Return the CPDAG of a DAG. An undirected edge sets both of its entries.

    causal-learn's ``dag2cpdag`` gives the same, but takes a second to import and another for 200 nodes.
    """
    adjacent = (dag | dag.T) == 1
    apart = ~adjacent & ~np.eye(len(dag), dtype=bool)
    directed = (dag == 1) & (apart @ (dag == 1))  # the edges of colliders
    while True:
        undirected = adjacent & ~directed & ~directed.T
        # Meek's three rules direct a - b after c → a, along a → c → b, and where a - c → b for two c that are apart.
        compelled = undirected & (directed.T @ apart | directed @ directed)
        for a, b in np.argwhere(undirected):
            between = undirected[a] & directed[:, b]
            compelled[a, b] |= apart[np.ix_(between, between)].any()
        if not compelled.any():
            return (directed | undirected).astype(np.int8)
        directed |= compelled


def dag_of(families: Iterable[tuple[int, Iterable[int]]], d: int) -> Adjacency:
    dag = np.zeros((d, d), np.int8)
    for child, parents in families:
        dag[list(parents), child] = 1
    return dag


def parents_of(adjacency: Adjacency) -> list[Nodes]:
    """Return, for each node, the nodes with an edge into it."""
    return [frozenset(np.flatnonzero(column).tolist()) for column in adjacency.T]


def descendants(parents: list[Nodes], node: int) -> Nodes:
    """Return a node and all that it leads to, in the DAG with these parents."""
    arcs = [(cause, effect) for effect, causes in enumerate(parents) for cause in causes]
    return frozenset(igraph.Graph(len(parents), arcs, directed=True).subcomponent(node, mode="out"))
