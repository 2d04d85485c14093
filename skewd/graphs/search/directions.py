"""How firmly the data settle each edge's direction, and a last chance to turn it round."""

import heapq
import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

from skewd.graphs.constants import Penalty, Review, Search
from skewd.graphs.finding import WEAK_MARGIN
from skewd.graphs.search.evidence import Evidence
from skewd.graphs.search.orders import OrderSearch, edge_penalty
from skewd.graphs.search.referee import Referee
from skewd.graphs.structure import Nodes, dag_of, descendants, equivalence_class, parents_of
from skewd.prepare.knowledge import Knowledge

Arc = tuple[int, int]  # cause, effect


class _Rival(NamedTuple):
    """A DAG with the same skeleton as the best one, reached by turning edges round."""

    loss: float
    last_turned: Arc
    parents: list[Nodes]


class Directions:
    """Compares a DAG, given as each node's parents, with those that have some of its edges turned round."""

    def __init__(
        self, evidence: Evidence, referee: Referee, knowledge: Knowledge, expected: Collection[Arc] = ()
    ) -> None:
        """The referee is spared where the search's own models clearly agree with an ``expected`` edge."""
        self._expected = expected
        self._evidence = evidence
        self._referee = referee
        self._knowledge = knowledge
        self._search = OrderSearch(evidence, knowledge)

    def improve(self, parents: list[Nodes]) -> list[Nodes]:
        """Take up any better rival with as many edges."""
        parents = self._choose_again(parents, range(len(parents)))
        visited = [parents]
        while len(visited) <= 2 * len(parents) and not self._evidence.is_spent:
            better = sorted(
                rival
                for rival in self._rivals(parents).values()
                if rival.loss < -Search.LEAST_IMPROVEMENT and _size(rival.parents) == _size(parents)
            )
            options = (
                self._choose_again(rival.parents, _changed(parents, rival.parents)) for rival in better
            )
            improved = next((option for option in options if option not in visited), None)
            if improved is None:
                break
            parents = improved
            visited.append(parents)
        return parents

    def margins(self, parents: list[Nodes], with_paths: bool = True) -> dict[Arc, float]:
        """Return, for each edge that may be turned, what the best rival found with it the other way loses.

        ``with_paths``, that includes the edges which cannot be turned alone without closing a cycle.
        """
        rivals = self._rivals(parents)
        blocked = [arc for arc in _arcs(parents) if with_paths and arc not in rivals]
        rivals |= {arc: rival for arc in blocked if (rival := self._with_paths(parents, arc))}
        return {arc: float(max(rival.loss, 0.0)) for arc, rival in rivals.items()}

    def _rivals(self, parents: list[Nodes]) -> dict[Arc, _Rival]:
        """For each edge, find a good DAG that has it the other way.

        One turn is not enough: in a Gaussian chain a → b → c, turning the second edge alone costs much, but nothing
        after turning the first. So each rival that is nearly as good is a start for turning the edges next to it.
        """
        arcs = _arcs(parents)
        best: dict[Arc, _Rival] = {}
        queue = [rival for arc in arcs for rival in self._first_turns(parents, arc)]
        heapq.heapify(queue)
        while queue:
            rival = heapq.heappop(queue)
            if rival.last_turned in best:
                continue
            best[rival.last_turned] = rival
            if rival.loss >= WEAK_MARGIN:
                continue
            for cause, effect in arcs:
                is_next = (cause, effect) not in best and {cause, effect} & set(rival.last_turned)
                if is_next and (further := self._turn(rival.parents, rival.loss, (cause, effect))):
                    heapq.heappush(queue, further)

        # That finds most members of the DAG's equivalence class that matter, and this the rest.
        cpdag = equivalence_class(dag_of(enumerate(parents), len(parents)))
        neighbours = parents_of(cpdag & cpdag.T)
        for cause, effect in arcs:
            seems_settled = (cause, effect) not in best or best[cause, effect].loss >= WEAK_MARGIN
            if seems_settled and cause in neighbours[effect]:
                member = self._equivalent(parents, neighbours, (cause, effect))
                if member:
                    best[cause, effect] = member
        return best

    def _first_turns(self, parents: list[Nodes], arc: Arc) -> list[_Rival]:
        """Turn an edge round: alone, and with the parents that did nothing but change its slope."""
        cause, effect = arc
        alone = self._turn(parents, 0.0, arc)
        if alone is None:
            return []
        supports = self._evidence.score(effect, alone.parents[effect]).supports
        later = descendants(parents, cause) | parents[cause]
        moderators = frozenset(
            node
            for node, support in supports.items()
            if support < edge_penalty(len(parents)) and node not in later
            if not (self._knowledge.required[node, effect] or self._knowledge.forbidden[node, cause])
        )
        if not moderators:
            return [alone]
        moved = alone.parents.copy()
        moved[effect] -= moderators
        moved[cause] |= moderators
        return [alone, _Rival(self._loss(parents, moved, arc), arc, moved)]

    def _with_paths(self, parents: list[Nodes], arc: Arc) -> _Rival | None:
        """Turn an edge that other paths run beside, after turning the last edge of each of those, or the first."""
        cause, effect = arc
        later = {node: descendants(parents, node) for node in descendants(parents, cause)}
        between = sorted(
            (node for node in later if effect in later[node]), key=lambda node: (len(later[node]), node)
        )
        last_edges = [(node, effect) for node in between if node in parents[effect]]
        first_edges = [(cause, node) for node in reversed(between) if cause in parents[node]]
        for steps in sorted((last_edges, first_edges), key=len):
            rival: _Rival | None = _Rival(0.0, arc, parents)
            for step in steps:
                rival = rival and self._turn(rival.parents, rival.loss, step)
            if rival:
                return rival
        return None

    def _equivalent(self, parents: list[Nodes], neighbours: list[Nodes], arc: Arc) -> _Rival | None:
        """Reach a DAG of the same class that has an edge the other way, unless a step on the way costs too much.

        Any two members of a class differ in an edge whose ends have the same other parents (Chickering 1995), and
        turning that edge stays within the class.
        """
        place = _cardinality_order(neighbours, first=arc[1], second=arc[0])
        to_turn = {(a, b) for b in place for a in parents[b] & neighbours[b] if place[a] > place[b]}
        rival: _Rival | None = _Rival(0.0, arc, parents)
        while rival and rival.loss < WEAK_MARGIN:
            if arc not in to_turn:
                return rival
            covered = min((a, b) for a, b in to_turn if rival.parents[b] == rival.parents[a] | {a})
            to_turn.remove(covered)
            rival = self._turn(rival.parents, rival.loss, covered)
        return None

    def _turn(self, parents: list[Nodes], loss_so_far: float, arc: Arc) -> _Rival | None:
        """Turn one edge round, unless that is forbidden or closes a cycle."""
        cause, effect = arc
        turned = parents.copy()
        turned[effect] -= {cause}
        if self._knowledge.directs(cause, effect) or effect in descendants(turned, cause):
            return None
        turned[cause] |= {effect}
        loss = self._loss(parents, turned, arc)
        if loss >= WEAK_MARGIN and (filled := self._filled(parents, arc)):
            refund = Penalty.SLOPE * (_size(filled) - _size(parents))
            loss, turned = min((loss, turned), (self._loss(parents, filled, arc) - refund, filled))
        return _Rival(loss_so_far + loss, arc, turned)

    def _filled(self, parents: list[Nodes], arc: Arc) -> list[Nodes] | None:
        """Turn a straight edge round with the parents of both ends shared, if the graph is dense around it.

        Where most columns are linked, some links cancel by chance. A missing edge then makes a false collider, so
        it does not count for a direction.
        """
        cause, effect = arc
        children = {node for node, own in enumerate(parents) if own & {cause, effect}}
        around = parents[cause] | parents[effect] | children
        n_edges = sum(len(parents[node] & around) for node in around)
        is_dense = n_edges > max(len(around), Review.DENSE * math.comb(len(around), 2))
        if not (is_dense and self._evidence.families.assess(effect, parents[effect]).is_straight):
            return None
        shared = (parents[cause] | parents[effect]) - {cause}
        filled = parents.copy()
        filled[effect] = frozenset(node for node in shared if not self._knowledge.forbidden[node, effect])
        filled[cause] = frozenset(
            node for node in shared | {effect} if not self._knowledge.forbidden[node, cause]
        )
        return filled

    def _loss(self, parents: list[Nodes], turned: list[Nodes], arc: Arc) -> float:
        """The evidence lost by turning an edge. It counts for less if the noise is serial both ways round."""
        families = self._evidence.families
        cause, effect = arc
        fits = (families.assess(effect, parents[effect]), families.assess(cause, turned[cause]))
        inflation = min(families.surcharges.inflation[arc], *(fit.inflation for fit in fits))
        return self._plain_loss(parents, turned, arc) / inflation

    def _plain_loss(self, parents: list[Nodes], turned: list[Nodes], arc: Arc) -> float:
        """The same as if the rows were independent, on those that are complete in the families of both ends."""
        before = [(node, parents[node]) for node in arc]
        after = [(node, turned[node]) for node in arc]
        columns = frozenset(arc).union(*(parents[node] for node in arc))
        signed = [(1, family) for family in before] + [(-1, family) for family in after]
        loss = sum(sign * self._evidence.of(*family, columns) for sign, family in signed)
        fits = [self._evidence.families.assess(*family, columns) for _, family in signed]
        cause, effect = arc
        if abs(loss) >= Review.HALF_MARGIN and (arc if loss > 0 else (effect, cause)) in self._expected:
            return loss
        gain = self._evidence.gain_of(cause, effect, parents[effect] - {cause})
        is_close = abs(loss) < max(Review.CLOSE_PER_ROW * fits[0].n_rows, Review.CLOSE_SHARE * gain)
        is_curved = not any(all(fit.is_straight for fit in side) for side in (fits[:2], fits[2:]))
        is_warped = any(fit.is_warped for fit in fits)  # which the flexible model cannot follow
        if not (is_close and is_curved) or is_warped:
            return loss
        if not all(self._referee.can_judge(*family, columns) for _, family in signed):
            return loss
        free_shapes = self._evidence.free_shapes
        return sum(sign * self._referee.evidence(*family, columns, free_shapes) for sign, family in signed)

    def _choose_again(self, parents: list[Nodes], nodes: Iterable[int]) -> list[Nodes]:
        """Let some nodes add any parent that closes no cycle, and drop each one that does not pay."""
        parents = parents.copy()
        for node in nodes:
            candidates = frozenset(range(len(parents))) - descendants(parents, node)
            parents[node] = self._search.prune(
                node, self._search.choose_parents(node, parents[node], candidates)
            )
        return parents


def _arcs(parents: list[Nodes]) -> list[Arc]:
    return [(cause, effect) for effect, causes in enumerate(parents) for cause in sorted(causes)]


def _size(parents: list[Nodes]) -> int:
    return sum(map(len, parents))


def _changed(before: list[Nodes], after: list[Nodes]) -> list[int]:
    return [node for node in range(len(before)) if before[node] != after[node]]


def _cardinality_order(neighbours: list[Nodes], first: int, second: int) -> dict[int, int]:
    """Number a connected part of a class by maximum cardinality search. Edges directed that way add no collider."""
    place = {first: 0, second: 1}
    while frontier := frozenset().union(*(neighbours[node] for node in place)).difference(place):
        chosen = max(sorted(frontier), key=lambda node: len(neighbours[node].intersection(place)))
        place[chosen] = len(place)
    return place
