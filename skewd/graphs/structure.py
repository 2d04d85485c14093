"""Small facts about graphs."""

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
    """Return the CPDAG of a DAG. An undirected edge sets both of its entries."""
    from causallearn.graph.Dag import Dag
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.utils.DAG2CPDAG import dag2cpdag

    nodes = [GraphNode(f"X{i}") for i in range(len(dag))]
    graph = Dag(nodes)
    for cause, effect in np.argwhere(dag):
        graph.add_directed_edge(nodes[cause], nodes[effect])
    return (dag2cpdag(graph).graph == -1).astype(np.int8)


def dag_of(families: list[Family], d: int) -> Adjacency:
    dag = np.zeros((d, d), np.int8)
    for child, parents in families:
        dag[list(parents), child] = 1
    return dag


def parents_of(adjacency: Adjacency) -> list[Nodes]:
    """Return, for each node, the nodes with an edge into it."""
    return [frozenset(np.flatnonzero(column).tolist()) for column in adjacency.T]
