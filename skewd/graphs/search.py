"""SkewD-Search: the DAG with the most evidence, less a price for each edge."""

import math
from collections.abc import Iterable

import numpy as np

from skewd.arrays import Adjacency
from skewd.graphs.evidence import Evidence
from skewd.graphs.structure import Family, dag_of, is_acyclic

EXACT_UP_TO = 5  # columns
MAX_PARENTS = 5
LEAST_GAIN = 0.01  # per row
_LEAD, _LEADS_TRIED = 22.0, 2  # a χ² with 8 df exceeds the first with probability 0.005
_RESTARTS = 3


def edge_price(n: int, d: int, least_gain: float = LEAST_GAIN) -> float:
    """The log evidence that an edge must add.

    Log d is the prior odds against an edge when a node has about one parent. The rest is a smallest effect
    worth reporting: no model is exact, and what a needless parent gains by patching it grows with n.
    """
    return math.log(d) + least_gain * n


class Search:
    """The search on one table. ``forbidden`` and ``required`` are adjacency matrices."""

    def __init__(
        self,
        evidence: Evidence,
        price: float,
        forbidden: Adjacency | None = None,
        required: Adjacency | None = None,
        free_shapes: bool = True,
    ) -> None:
        self._evidence, self._price, self._free_shapes, self._d = evidence, price, free_shapes, evidence.d
        none = np.zeros((self._d, self._d), np.int8)
        self._forbidden, self._required = (
            [as_mask(np.flatnonzero(column)) for column in (none if edges is None else edges).T]
            for edges in (forbidden, required)
        )
        self._chosen: dict[tuple[int, int], tuple[float, int]] = {}

    def score(self, child: int, parents: int) -> float:
        scored = self._evidence[child, members(parents)]
        return (
            scored.evidence if self._free_shapes else scored.gaussian_evidence
        ) - self._price * parents.bit_count()

    def best_dag(self, seed: int) -> Adjacency:
        """Search exactly for few columns, and otherwise over orders from several starts."""
        if self._d <= EXACT_UP_TO:
            return dag_of(self._exact(), self._d)
        rng = np.random.default_rng(seed)
        _, order = max(
            self._climb(self._feasible(rng.permutation(self._d).tolist())) for _ in range(_RESTARTS)
        )
        return dag_of(
            [(node, members(self._parents(node, as_mask(order[:k]))[1])) for k, node in enumerate(order)],
            self._d,
        )

    def gain(self, dag: Adjacency, cause: int, effect: int) -> float:
        """The score lost by removing an edge."""
        parents = as_mask(np.flatnonzero(dag[:, effect]))
        return self.score(effect, parents) - self.score(effect, parents ^ 1 << cause)

    def margin(self, dag: Adjacency, cause: int, effect: int) -> float | None:
        """The score lost by turning an edge round, if that is allowed."""
        turned = dag.copy()
        turned[cause, effect], turned[effect, cause] = 0, 1
        if (
            self._forbidden[cause] >> effect & 1
            or self._required[effect] >> cause & 1
            or not is_acyclic(turned)
        ):
            return None
        return self.gain(dag, cause, effect) - self.gain(turned, effect, cause)

    def _exact(self) -> list[Family]:
        """Dynamic programming over the sets of nodes that come first."""
        options = [
            [
                parents
                for parents in range(1 << self._d)
                if not parents & (1 << child | self._forbidden[child])
                and not self._required[child] & ~parents
            ]
            for child in range(self._d)
        ]
        self._evidence.prefetch((child, members(p)) for child in range(self._d) for p in options[child])
        best: list[tuple[float, list[Family]]] = [(0.0, [])]
        for nodes in range(1, 1 << self._d):
            candidates = [
                (
                    best[nodes ^ 1 << sink][0] + self.score(sink, p),
                    [*best[nodes ^ 1 << sink][1], (sink, members(p))],
                )
                for sink in members(nodes)
                for p in options[sink]
                if not p & ~nodes
            ]
            best.append(max(candidates, default=(-math.inf, [])))
        return best[-1][1]

    def _feasible(self, nodes: list[int]) -> list[int]:
        """Reorder just enough for every required parent to come before its child."""
        order: list[int] = []
        while nodes:
            order.append(next(node for node in nodes if not self._required[node] & ~as_mask(order)))
            nodes.remove(order[-1])
        return order

    def _climb(self, order: list[int]) -> tuple[float, list[int]]:
        """Move each node to its best place in the order, until no move helps."""
        value, moved = self._value(order), True
        while moved:
            moved = False
            for node in order.copy():
                rest = [other for other in order if other != node]
                options = [[*rest[:place], node, *rest[place:]] for place in range(self._d)]
                best_value, best_order = max((self._value(option), option) for option in options)
                if best_value > value + 1e-6:
                    value, order, moved = best_value, best_order, True
        return value, order

    def _value(self, order: list[int]) -> float:
        total, earlier = 0.0, 0
        for node in order:
            total += self._parents(node, earlier)[0]
            earlier |= 1 << node
        return total

    def _parents(self, child: int, earlier: int) -> tuple[float, int]:
        """Choose parents among the earlier nodes: add the most promising while that pays, and drop any that do not."""
        allowed, required = earlier & ~self._forbidden[child], self._required[child]
        if required & ~allowed:
            return -math.inf, required
        if (child, allowed) not in self._chosen:
            best = self.score(child, required), required
            while True:
                parents = best[1]
                leads = self._evidence[child, members(parents)].leads
                promising = sorted(
                    (k for k in members(allowed & ~parents) if leads[k] > _LEAD), key=lambda k: -leads[k]
                )
                options = [
                    parents | 1 << k for k in promising[:_LEADS_TRIED] if parents.bit_count() < MAX_PARENTS
                ]
                options += [parents ^ 1 << k for k in members(parents & ~required)]
                self._evidence.prefetch((child, members(option)) for option in options)
                best = max([best, *((self.score(child, option), option) for option in options)])
                if best[1] == parents:
                    break
            self._chosen[child, allowed] = best
        return self._chosen[child, allowed]


def members(mask: int) -> tuple[int, ...]:
    """Return the nodes of a set that is stored as bits."""
    return tuple(node for node in range(mask.bit_length()) if mask >> node & 1)


def as_mask(nodes: Iterable[int]) -> int:
    return sum(1 << int(node) for node in nodes)
