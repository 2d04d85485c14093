"""The best-scoring orientation of a partly directed graph, by dynamic programming.

Every DAG has a sink. Taking one out settles its parents, and what remains falls into strongly connected parts
that can be solved separately and remembered. A chain of k nodes thus costs k² parts, not 2ᵏ orientations.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import igraph
import numpy as np

from skewd.arrays import Adjacency
from skewd.errors import InputError
from skewd.graphs.structure import Family, Nodes, dag_of, edges_on_cycles, parents_of

MAX_FITS = 2_000
MAX_CHOICES = 30_000


class _Choice(NamedTuple):
    sink: Family
    parts: list[Nodes]  # the strongly connected parts that remain without the sink


class _Solution(NamedTuple):
    score: float
    families: list[Family]


class Orientations:
    """The candidate DAGs of a class, planned before anything is fitted.

    Attributes
    ----------
    freed : list of (int, int)
        Directed edges that lay on a cycle, and were therefore treated as undirected.
    relaxed : bool
        Whether a strict class had a part with no member, for which all acyclic orientations were taken.
    families : set
        The (child, parents) models that the candidates need.
    """

    def __init__(self, cpdag: Adjacency, strict: bool, fixed: Adjacency | None = None) -> None:
        """``fixed`` edges, which must have no cycle among themselves, keep their direction even on a cycle."""
        cyclic = edges_on_cycles(cpdag * (1 - cpdag.T))
        if fixed is not None:
            cyclic &= fixed == 0
        self.freed = [(int(a), int(b)) for a, b in np.argwhere(cyclic)]
        self.cpdag = (cpdag | cyclic.T).astype(np.int8)
        self.undirected = self.cpdag & self.cpdag.T
        self.families: set[Family] = set()
        self.relaxed = False

        directed = self.cpdag - self.undirected
        self._parents = parents_of(directed)
        self._children = parents_of(directed.T)
        self._neighbours = parents_of(self.undirected)
        self._adjacent = parents_of(self.cpdag | self.cpdag.T)
        self._graph = igraph.Graph.Adjacency(self.cpdag.tolist())
        self._plan: dict[Nodes, list[_Choice]] = {}
        self._n_choices = 0
        self._open_parts = [part for part in self._split(frozenset(range(len(cpdag)))) if len(part) > 1]
        for whole in self._open_parts:
            if not self._expand(whole, strict):
                self.relaxed = True
                self._plan = {part: choices for part, choices in self._plan.items() if not part & whole}
                self._expand(whole, strict=False)

    def best(self, scores: Mapping[Family, float]) -> tuple[Adjacency, dict[tuple[int, int], float]]:
        """Return the best DAG, and for each edge that was undirected the score lost by turning it round."""
        dag = self.cpdag - self.undirected
        margins = {}
        for part in self._open_parts:
            best = self._solve(part, scores, None, {})
            chosen = dag_of(best.families, len(dag)) & self.undirected
            dag = dag | chosen
            for cause, effect in np.argwhere(chosen).tolist():
                margins[cause, effect] = best.score - self._solve(part, scores, (cause, effect), {}).score
        return dag, margins

    def _expand(self, part: Nodes, strict: bool) -> bool:
        """Plan the choices within a part, and return whether it has any."""
        if part in self._plan:
            return bool(self._plan[part])
        choices = self._plan[part] = []
        for node in sorted(part):
            if self._children[node] & part:
                continue  # it is no sink
            neighbours = self._neighbours[node] & part
            parents = self._parents[node] | neighbours
            if strict and any(parents - self._adjacent[k] - {k} for k in neighbours):
                continue  # it would be a new collider
            self._count_choice()
            remaining = self._split(part - {node})
            if all(self._expand(rest, strict) for rest in remaining):
                sink = (node, tuple(sorted(parents)))
                choices.append(_Choice(sink, remaining))
                if self._neighbours[node]:
                    self.families.add(sink)
        return bool(choices)

    def _count_choice(self) -> None:
        self._n_choices += 1
        if self._n_choices > MAX_CHOICES or len(self.families) > MAX_FITS:
            raise InputError(
                f"The class has too many candidate DAGs: the limit is {MAX_FITS:,} models to fit and "
                f"{MAX_CHOICES:,} partial orientations. Direct some edges in cpdag, use fewer columns, "
                "or use the score-based search."
            )

    def _solve(
        self,
        part: Nodes,
        scores: Mapping[Family, float],
        banned: tuple[int, int] | None,
        solved: dict[Nodes, _Solution],
    ) -> _Solution:
        """Return the best orientation of a part that lacks the ``banned`` edge."""
        if part not in solved:
            best = _Solution(-math.inf, [])
            for sink, remaining in self._plan[part]:
                child, parents = sink
                if any((parent, child) == banned for parent in parents):
                    continue
                rest = [self._solve(other, scores, banned, solved) for other in remaining]
                own_score = scores[sink] if sink in self.families else 0.0
                score = own_score + sum(solution.score for solution in rest)
                if score > best.score:
                    best = _Solution(score, [sink, *(family for other in rest for family in other.families)])
            solved[part] = best
        return solved[part]

    def _split(self, nodes: Nodes) -> list[Nodes]:
        """Return the strongly connected parts of a set of nodes."""
        ordered = sorted(nodes)
        components = self._graph.induced_subgraph(ordered, "copy_and_delete").connected_components("strong")
        return sorted((frozenset(ordered[k] for k in component) for component in components), key=min)
