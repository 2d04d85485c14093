"""SkewD-Search, from a table to a graph with its evidence: screen, search, and review."""

from dataclasses import replace

import igraph
import numpy as np

from skewd.arrays import Adjacency
from skewd.graphs.finding import Edge, FoundGraph, in_column_order
from skewd.graphs.knowledge import Knowledge
from skewd.graphs.nodes.columns import CanonicalVariables, MixedTable
from skewd.graphs.nodes.influence import describe
from skewd.graphs.search.climb import Tally, climb
from skewd.graphs.search.directions import Directions
from skewd.graphs.search.evidence import LEAST_GAIN, Evidence, Families
from skewd.graphs.search.orders import Ordering, OrderSearch, edge_price
from skewd.graphs.search.referee import Referee
from skewd.graphs.structure import Nodes, dag_of, descendants, equivalence_class, parents_of

MAX_ROWS = 20_000
_SCREEN_STARTS = 2
_STAND_IN_GAIN = 0.5  # per row, as for a correlation of 0.8
_THREADED_FROM = 10_000  # rows; with fewer, a fit holds the interpreter lock for most of its time


class ScoreSearch:
    """The search on one table. Searches under several settings share their fits."""

    def __init__(
        self, table: MixedTable, seed: int, n_jobs: int = 1, tally: Tally | None = None, link: bool = True
    ) -> None:
        rng = np.random.default_rng(seed)
        n = len(table.values)
        self._warnings: tuple[str, ...] = ()
        if n > MAX_ROWS:
            table = table.rows(rng.choice(n, MAX_ROWS, replace=False))
            self._warnings = (f"The search used a random {MAX_ROWS:,} of the {n:,} rows.",)
        self._canonical = CanonicalVariables.of(table, rng)
        self._original_names = table.names
        self._names = [table.names[j] for j in self._canonical.order]
        self._families = Families(self._canonical.variables, link)
        self._referee = Referee(self._families)
        self._random_orders = [rng.permutation(len(table.names)).tolist() for _ in range(_SCREEN_STARTS)]
        self._n_jobs = n_jobs if n >= _THREADED_FROM else 1
        self._tally = tally or Tally()

    def find(
        self, knowledge: Knowledge | None = None, least_gain: float = LEAST_GAIN, free_shapes: bool = True
    ) -> FoundGraph:
        """Return the best DAG that obeys the user's knowledge."""
        d = len(self._names)
        knowledge = (knowledge or Knowledge.none(d)).among(self._canonical.order)
        evidence = Evidence(self._families, least_gain, free_shapes)
        search = OrderSearch(evidence, knowledge)

        screened = self._screen(knowledge)
        starts = (screened.order, _order_by_pairs(screened.parents, evidence))
        climbs = (climb(search, search.start(order), self._n_jobs, self._tally) for order in starts)
        ordering = max(climbs, key=lambda ordering: ordering.score)
        parents = _replace_stand_ins(ordering.parents, evidence, knowledge)
        parents, margins = Directions(evidence, self._referee, knowledge).settle(parents)

        edges = [
            Edge(
                cause=self._names[cause],
                effect=self._names[effect],
                oriented_by="given" if knowledge.directs(cause, effect) else "likelihood",
                margin=margins.get((cause, effect)),
                gain=float(evidence.gain_of(cause, effect, causes - {cause}) - edge_price(d)),
            )
            for effect, causes in enumerate(parents)
            for cause in causes
        ]
        dag = self._to_original(dag_of(enumerate(parents), d))
        found = FoundGraph(
            dag, equivalence_class(dag), in_column_order(edges, self._original_names), self._warnings
        )
        return self.describe(found)

    def describe(self, found: FoundGraph) -> FoundGraph:
        """Add to each edge of a graph on this table what it does to its effect, and how strongly."""
        order = self._canonical.order
        descriptions = {
            (self._names[cause], self._names[effect]): description
            for effect, causes in enumerate(parents_of(found.dag[np.ix_(order, order)]))
            for cause, description in describe(self._families, effect, causes, self._canonical.signs).items()
        }
        edges = (replace(edge, **descriptions[edge.cause, edge.effect]._asdict()) for edge in found.edges)
        return replace(found, edges=tuple(edges))

    def _screen(self, knowledge: Knowledge) -> Ordering:
        """Return the best of several climbs under the screen's cheap score."""
        search = OrderSearch(self._families.screen, knowledge)
        climbs = (climb(search, search.start(order), 1, self._tally) for order in self._random_orders)
        return max(climbs, key=lambda ordering: ordering.score)

    def _to_original(self, matrix: Adjacency) -> Adjacency:
        positions = self._canonical.order.argsort()
        return matrix[np.ix_(positions, positions)]


def _order_by_pairs(screened: list[Nodes], evidence: Evidence) -> list[int]:
    """Direct each screened edge as if its two ends were alone, the clearest first, and return an order of that DAG.

    The screen is blind to spread and shape, and can start a climb with whole branches the wrong way round.
    """
    votes = []
    for b, neighbours in enumerate(screened):
        for a in neighbours:
            lead = round(evidence.gain_of(a, b, frozenset()) - evidence.gain_of(b, a, frozenset()), 3)
            votes.append((lead, a, b) if lead >= 0 else (-lead, b, a))
    graph = igraph.Graph(len(screened), directed=True)
    for _, cause, effect in sorted(votes, reverse=True):
        if cause not in graph.subcomponent(effect, mode="out"):
            graph.add_edge(cause, effect)
    return list(graph.topological_sorting())


def _replace_stand_ins(parents: list[Nodes], evidence: Evidence, knowledge: Knowledge) -> list[Nodes]:
    """Try each parent's close neighbours in its place.

    A near copy of the true parent leaves too little for that to be added beside it, so single steps never swap them.
    """
    parents = parents.copy()
    close: list[set[int]] = [set() for _ in parents]
    for effect, causes in enumerate(parents):
        for cause in causes:
            if evidence.gain_of(cause, effect, causes - {cause}) > _STAND_IN_GAIN * evidence.families.n:
                close[cause].add(effect)
                close[effect].add(cause)
    for child in range(len(parents)):
        barred = descendants(parents, child) | set(np.flatnonzero(knowledge.forbidden[:, child]).tolist())
        for parent in sorted(parents[child] - set(np.flatnonzero(knowledge.required[:, child]).tolist())):
            holder = parent
            for neighbour in sorted(close[parent] - barred - parents[child]):
                exchanged = parents[child] - {holder} | {neighbour}
                current = evidence.of(child, parents[child], beside=exchanged)
                if evidence.of(child, exchanged, beside=parents[child]) > current:
                    parents[child] = exchanged
                    holder = neighbour
    return parents
