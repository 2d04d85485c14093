"""A search over orders of the nodes, in which each node takes its parents from those before it.

Its move, taking a node out of the order and reinserting it at its best place, is that of BOSS (Andrews et al.,
NeurIPS 2023) and of FLOP (Wienöbst, Henckel and Weichwald, arXiv 2510.04970).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from skewd.arrays import FloatArray
from skewd.graphs.constants import Penalty, Search
from skewd.graphs.progress import Tally
from skewd.graphs.structure import Nodes, parents_of
from skewd.prepare.knowledge import Knowledge


class Scored(NamedTuple):
    """A family's log evidence against having no parents, and quick estimates of how a change would alter it."""

    gain: float
    supports: dict[int, float]  # what each parent adds
    prospects: FloatArray  # what each column would add


class Scores(Protocol):
    n: int  # rows

    @property
    def is_spent(self) -> bool:
        """Whether families with many parents have used up their budget."""

    def score(self, child: int, parents: Nodes) -> Scored: ...

    def gain_of(self, parent: int, child: int, others: Nodes) -> float:
        """The log evidence that one parent adds to the others."""


@dataclass
class Ordering:
    """An order of the nodes, each node's parents, and the score of that DAG."""

    order: list[int]
    parents: list[Nodes]
    score: float
    is_cut_short: bool = False  # whether a climb to it was still improving at its limit

    def copy(self) -> "Ordering":
        return Ordering(self.order.copy(), self.parents.copy(), self.score)


def edge_penalty(d: int) -> float:
    """The log evidence that an edge must add. With log d in it, more columns bring no more false edges per node."""
    return math.log(d) + Penalty.EDGE


def charge(parents: Nodes) -> int:
    """What a family takes from a budget, for each row."""
    return max(len(parents) - Search.FEW_PARENTS, 0) ** 2


class OrderSearch:
    """The moves towards the best DAG. Its score is its families' gains, less a penalty for each edge."""

    def __init__(self, scores: Scores, knowledge: Knowledge) -> None:
        self._scores = scores
        self._d = len(knowledge.required)
        self._penalty = edge_penalty(self._d)
        self._hopeless = Search.HOPELESS_PER_ROW * scores.n + Search.HOPELESS_EDGES * self._penalty
        self._required = parents_of(knowledge.required)
        self._forbidden = parents_of(knowledge.forbidden)
        #: The nodes that may have no parent, such as the past. They stand before all others, and need no order.
        self._sources = frozenset(
            node for node, barred in enumerate(self._forbidden) if len(barred | {node}) == self._d
        )

    def start(self, nodes: Sequence[int]) -> Ordering:
        """Take the nodes in their given order, but for putting required parents first, and choose their parents."""
        ordering = Ordering([], self._required.copy(), 0.0)
        waiting = [node for node in nodes if node not in self._sources]
        while waiting:
            earlier = self._sources.union(ordering.order)
            node = next(node for node in waiting if self._required[node] <= earlier)
            waiting.remove(node)
            ordering.order.append(node)
            ordering.parents[node] = self.choose_parents(node, self._required[node], earlier)
            ordering.score += self._family_score(node, ordering.parents[node])
        return ordering

    def climb(self, nodes: Sequence[int], tally: Tally) -> Ordering:
        """Start from an order, and move each node to its best place in turn until no move helps."""
        ordering = self.start(nodes)
        for _ in range(Search.MAX_SWEEPS):
            before = ordering
            tally.expect(len(before.order))
            for node in before.order:
                if self._scores.is_spent:
                    return ordering
                ordering = self.best_move(ordering, node)
                tally.advance()
            if ordering is before:
                return ordering
        return replace(ordering, is_cut_short=True)

    def best_move(self, ordering: Ordering, node: int) -> Ordering:
        """Walk a node towards either end of the order, and return the best ordering on the way."""
        best = ordering
        place = ordering.order.index(node)
        for places in (reversed(range(place)), range(place, len(ordering.order) - 1)):
            trial = ordering.copy()
            for first in places:
                if trial.order[first] in self._required[trial.order[first + 1]]:
                    break
                self._swap(trial, first)
                if trial.score > best.score + Search.LEAST_IMPROVEMENT:
                    best = trial.copy()
                if trial.score < best.score - self._hopeless:
                    break
        return best

    def choose_parents(self, child: int, parents: Nodes, candidates: Nodes) -> Nodes:
        """Drop and add parents, one at a time, for as long as that pays."""
        allowed = candidates - self._forbidden[child]
        visited = {parents}
        while True:
            improvements = (
                option for option in self._improvements(child, parents, allowed) if option not in visited
            )
            better = next(improvements, None)
            if better is None:
                return parents
            parents = better
            visited.add(parents)

    def prune(self, child: int, parents: Nodes) -> Nodes:
        """Drop the weakest parent for as long as it does not pay, going by fits instead of quick estimates."""
        while optional := parents - self._required[child]:
            gain, weakest = min(
                (self._scores.gain_of(node, child, parents - {node}), node) for node in optional
            )
            if gain >= self._penalty:
                break
            parents -= {weakest}
        return parents

    def _improvements(self, child: int, parents: Nodes, allowed: Nodes) -> Iterator[Nodes]:
        """Yield better sets of parents. Only changes whose quick estimate favours them are fitted."""
        scored = self._scores.score(child, parents)
        doubtful = [
            node
            for node in parents - self._required[child]
            if scored.supports[node] < self._penalty + Search.SUPPORT_SLACK
        ]
        for parent in sorted(doubtful, key=lambda node: (scored.supports[node], node))[: Search.TRIES]:
            if self._scores.gain_of(parent, child, parents - {parent}) < self._penalty:
                yield parents - {parent}
        if self._scores.is_spent and len(parents) >= Search.FEW_PARENTS:
            return
        promising = set(np.flatnonzero(scored.prospects > self._penalty).tolist())
        ranked = sorted(promising & allowed - parents, key=lambda node: (-scored.prospects[node], node))
        for candidate in ranked[: Search.TRIES]:
            if self._scores.gain_of(candidate, child, parents) > self._penalty:
                yield parents | {candidate}

    def _swap(self, ordering: Ordering, place: int) -> None:
        """Exchange the node at a place with the next one. No other node's choice of parents changes."""
        order = ordering.order
        delayed = order[place]
        advanced = order[place + 1]
        order[place] = advanced
        order[place + 1] = delayed
        if delayed in ordering.parents[advanced]:
            self._choose_again(ordering, place, ordering.parents[advanced] - {delayed})
        prospect = self._scores.score(delayed, ordering.parents[delayed]).prospects[advanced]
        if prospect > self._penalty:
            self._choose_again(ordering, place + 1, ordering.parents[delayed])

    def _choose_again(self, ordering: Ordering, place: int, start: Nodes) -> None:
        node = ordering.order[place]
        parents = self.choose_parents(node, start, self._sources.union(ordering.order[:place]))
        ordering.score += self._family_score(node, parents) - self._family_score(node, ordering.parents[node])
        ordering.parents[node] = parents

    def _family_score(self, child: int, parents: Nodes) -> float:
        return self._scores.score(child, parents).gain - self._penalty * len(parents)
