"""The best-scoring orientation of a partly directed graph, by dynamic programming.

Every DAG has a sink. Taking one out settles its parents, and what remains falls into strongly connected parts
that can be solved separately and remembered. A chain of k nodes thus costs k² parts, not 2ᵏ orientations.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from skewd.arrays import Adjacency
from skewd.errors import InputError
from skewd.graphs.structure import Family, as_mask, dag_of, edges_on_cycles, members

MAX_FITS = 2_000
MAX_CHOICES = 30_000


class _Choice(NamedTuple):
    sink: Family
    parts: list[int]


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

    def __init__(self, cpdag: Adjacency, strict: bool) -> None:
        cyclic = edges_on_cycles(cpdag * (1 - cpdag.T))
        self.freed = [(int(a), int(b)) for a, b in np.argwhere(cyclic)]
        self.cpdag = (cpdag | cyclic.T).astype(np.int8)
        self.undirected = self.cpdag & self.cpdag.T
        self._out, self._in = (
            [as_mask(np.flatnonzero(row)) for row in m] for m in (self.cpdag, self.cpdag.T)
        )
        self._plan: dict[int, list[_Choice]] = {}
        self._size = 0
        self.families: set[Family] = set()
        self._roots = [part for part in self._split((1 << len(cpdag)) - 1) if part & (part - 1)]
        self.relaxed = False
        for root in self._roots:
            if not self._expand(root, strict):
                self.relaxed = True
                self._plan = {part: choices for part, choices in self._plan.items() if not part & root}
                self._expand(root, strict=False)

    def best(self, scores: Mapping[Family, float]) -> tuple[Adjacency, dict[tuple[int, int], float]]:
        """Return the best DAG, and for each edge that was undirected the score lost by turning it round."""
        dag, margins = self.cpdag - self.undirected, {}
        for root in self._roots:
            value, families = self._solve(root, scores, None, {})
            chosen = dag_of(families, len(dag)) & self.undirected
            dag = dag | chosen
            for cause, effect in np.argwhere(chosen).tolist():
                margins[cause, effect] = value - self._solve(root, scores, (cause, effect), {})[0]
        return dag, margins

    def _expand(self, part: int, strict: bool) -> bool:
        """Plan the choices within a part, and return whether it has any."""
        if part in self._plan:
            return bool(self._plan[part])
        self._plan[part] = choices = []
        for node in members(part):
            if self._out[node] & ~self._in[node] & part:
                continue  # it has a child here, so it is no sink
            neighbours = self._in[node] & self._out[node] & part
            parents = neighbours | self._in[node] & ~self._out[node]
            if strict and any(parents & ~(self._in[k] | self._out[k] | 1 << k) for k in members(neighbours)):
                continue  # it would be a new collider
            self._size += 1
            if self._size > MAX_CHOICES or len(self.families) > MAX_FITS:
                raise InputError(
                    f"The class has too many candidate DAGs: the limit is {MAX_FITS:,} models to fit and "
                    f"{MAX_CHOICES:,} partial orientations. Direct some edges in cpdag, use fewer columns, "
                    "or use the score-based search."
                )
            parts = self._split(part & ~(1 << node))
            if all(self._expand(rest, strict) for rest in parts):
                choices.append(_Choice((node, members(parents)), parts))
                if self.undirected[node].any():
                    self.families.add(choices[-1].sink)
        return bool(choices)

    def _solve(
        self,
        part: int,
        scores: Mapping[Family, float],
        banned: tuple[int, int] | None,
        memo: dict[int, tuple[float, list[Family]]],
    ) -> tuple[float, list[Family]]:
        if part not in memo:
            best: tuple[float, list[Family]] = (-math.inf, [])
            for sink, parts in self._plan[part]:
                if banned and sink[0] == banned[1] and banned[0] in sink[1]:
                    continue
                rest = [self._solve(other, scores, banned, memo) for other in parts]
                value = (scores[sink] if sink in self.families else 0.0) + sum(value for value, _ in rest)
                if value > best[0]:
                    best = value, [sink, *(family for _, families in rest for family in families)]
            memo[part] = best
        return memo[part]

    def _split(self, nodes: int) -> list[int]:
        """Return the strongly connected parts of a set of nodes."""
        parts = []
        while nodes:
            seed = nodes & -nodes
            parts.append(_reach(seed, self._out, nodes) & _reach(seed, self._in, nodes))
            nodes &= ~parts[-1]
        return parts


def _reach(frontier: int, links: list[int], within: int) -> int:
    reached = frontier
    while frontier:
        node = frontier.bit_length() - 1
        new = links[node] & within & ~reached
        reached, frontier = reached | new, frontier ^ 1 << node | new
    return reached
