"""SkewD-Search, from a table to a graph with its evidence: screen, search, and review."""

from collections.abc import Iterable

import igraph
import numpy as np

from skewd.graphs.constants import Penalty, Search
from skewd.graphs.finding import Edge, FoundGraph, in_column_order
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.nodes.influence import with_influences
from skewd.graphs.progress import Tally
from skewd.graphs.search.directions import Directions
from skewd.graphs.search.evidence import Evidence, Families
from skewd.graphs.search.orders import Ordering, OrderSearch, edge_penalty
from skewd.graphs.search.referee import Referee
from skewd.graphs.structure import Nodes, dag_of, descendants, equivalence_class
from skewd.prepare.knowledge import Knowledge
from skewd.prepare.table import MixedTable


class ScoreSearch:
    """The search on one table. Searches under several settings share their fits."""

    def __init__(self, table: MixedTable, seed: int, tally: Tally | None = None, link: bool = True) -> None:
        rng = np.random.default_rng(seed)
        self._table = table
        self._columns = NodeColumns(table, rng)
        self._families = Families(self._columns, link)
        self._referee = Referee(self._families)
        self._random_orders = [
            rng.permutation(len(table.names)).tolist() for _ in range(Search.SCREEN_STARTS)
        ]
        self._tally = tally or Tally()

    def find(
        self,
        knowledge: Knowledge | None = None,
        least_gain: float = Penalty.PER_ROW,
        free_shapes: bool = True,
    ) -> FoundGraph:
        """Return the best DAG that obeys the user's knowledge."""
        d = len(self._columns.names)
        knowledge = (knowledge or Knowledge.none(d)).among(self._columns.order)
        evidence = Evidence(self._families, least_gain, free_shapes)

        screened = self._best_climb(OrderSearch(self._families.screen, knowledge), self._random_orders)
        starts = (screened.order, _order_by_pairs(screened.parents, evidence))
        ordering = self._best_climb(OrderSearch(evidence, knowledge), starts)
        parents = _replace_stand_ins(ordering.parents, evidence, knowledge)
        directions = Directions(evidence, self._referee, knowledge)
        parents = directions.improve(parents)
        margins = directions.margins(parents)

        edges = [
            Edge(
                cause=self._columns.names[cause],
                effect=self._columns.names[effect],
                oriented_by="given" if knowledge.directs(cause, effect) else "likelihood",
                margin=margins.get((cause, effect)),
                gain=float(evidence.gain_of(cause, effect, causes - {cause}) - edge_penalty(d)),
            )
            for effect, causes in enumerate(parents)
            for cause in causes
        ]
        dag = self._columns.to_original(dag_of(enumerate(parents), d))
        in_order = in_column_order(edges, self._table.names)
        found = FoundGraph(dag, equivalence_class(dag), in_order, self._warnings(ordering))
        return with_influences(found, self._columns)

    def _best_climb(self, search: OrderSearch, starts: Iterable[list[int]]) -> Ordering:
        return max(
            (search.climb(order, self._tally) for order in starts), key=lambda ordering: ordering.score
        )

    def _warnings(self, ordering: Ordering) -> tuple[str, ...]:
        warnings = []
        if (n := len(self._table.values)) > Search.MAX_ROWS:
            warnings.append(f"The search used a random {Search.MAX_ROWS:,} of the {n:,} rows.")
        if ordering.is_cut_short:
            warnings.append(
                f"The search was still improving when it stopped at its limit of {Search.MAX_SWEEPS} sweeps, so a "
                "better graph may exist. Fewer columns, or tiers, make it easier."
            )
        return tuple(warnings)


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
            if evidence.gain_of(cause, effect, causes - {cause}) > Search.STAND_IN_GAIN * evidence.families.n:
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
