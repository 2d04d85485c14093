"""SkewD-Search, from a table to a graph with its evidence: screen, search, and review."""

from collections.abc import Iterable
from dataclasses import replace

import igraph
import numpy as np
from joblib import Parallel, delayed

from skewd.arrays import Adjacency
from skewd.graphs.constants import Penalty, Review, Search
from skewd.graphs.finding import Edge, FoundGraph, in_column_order
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.nodes.influence import with_influences
from skewd.graphs.progress import Tally
from skewd.graphs.search.directions import Directions
from skewd.graphs.search.evidence import Evidence, Families
from skewd.graphs.search.hidden import caution
from skewd.graphs.search.levels import is_unearned
from skewd.graphs.search.orders import Ordering, OrderSearch, edge_penalty
from skewd.graphs.search.referee import Referee
from skewd.graphs.structure import Nodes, dag_of, descendants, equivalence_class, parents_of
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

    def find(self, knowledge: Knowledge | None = None, n_jobs: int = 1) -> FoundGraph:
        """Return the best DAG that obeys the user's knowledge, with the evidence for each edge."""
        known = self._known(knowledge)
        evidence = Evidence(self._families)
        parents, is_cut_short = self._search(evidence, known)
        is_too_dense = evidence.is_spent
        if is_too_dense:
            self._fit_without_each_parent(parents, n_jobs)
        margins = {} if is_too_dense else Directions(evidence, self._referee, known).margins(parents)

        dag = dag_of(enumerate(parents), len(parents))
        cpdag = equivalence_class(dag)
        forced = known.forced()
        edges = []
        for cause, effect in np.argwhere(dag).tolist():
            edge = Edge(
                cause=self._columns.names[cause],
                effect=self._columns.names[effect],
                oriented_by="given" if forced[cause, effect] else "likelihood",
                margin=margins.get((cause, effect)),
                gain=float(
                    evidence.gain_of(cause, effect, parents[effect] - {cause}) - edge_penalty(len(dag))
                ),
            )
            rests_on_shapes = edge.settled and cpdag[effect, cause] and not forced[cause, effect]
            if rests_on_shapes and is_unearned(self._families, cause, effect):
                edge = replace(edge, confirmed=False)
            edges.append(edge)
        found = FoundGraph(
            dag=self._columns.to_original(dag),
            cpdag=self._columns.to_original(cpdag),
            edges=in_column_order(edges, self._table.names),
            warnings=self._warnings(is_cut_short, is_too_dense),
            caution=caution(self._families, parents),
        )
        return with_influences(found, self._columns)

    def dag(
        self, knowledge: Knowledge, least_gain: float = Penalty.PER_ROW, free_shapes: bool = True
    ) -> Adjacency:
        """Return that DAG alone. The two settings are for the ablation."""
        parents, _ = self._search(Evidence(self._families, least_gain, free_shapes), self._known(knowledge))
        return self._columns.to_original(dag_of(enumerate(parents), len(parents)))

    def confirm(self, dag: Adjacency, knowledge: Knowledge) -> Adjacency:
        """Review a DAG that was found on more rows, and return the edges that keep their place and a margin."""
        expected = dag[np.ix_(self._columns.order, self._columns.order)]
        directions = Directions(
            Evidence(self._families),
            self._referee,
            self._known(knowledge),
            {(cause, effect) for cause, effect in np.argwhere(expected).tolist()},
        )
        parents = directions.improve(parents_of(expected))
        kept = dag_of(enumerate(parents), len(parents))
        for arc, margin in directions.margins(parents, with_paths=False).items():
            kept[arc] = margin >= Review.HALF_MARGIN
        return self._columns.to_original(kept)

    def _known(self, knowledge: Knowledge | None) -> Knowledge:
        return (knowledge or Knowledge.none(len(self._columns.names))).among(self._columns.order)

    def _search(self, evidence: Evidence, knowledge: Knowledge) -> tuple[list[Nodes], bool]:
        """Return each node's parents, and whether the climb stopped at its limit."""
        screened = self._best_climb(OrderSearch(self._families.screen, knowledge), self._random_orders)
        starts = (screened.order, _order_by_pairs(screened.parents, evidence))
        ordering = self._best_climb(OrderSearch(evidence, knowledge), starts)
        if evidence.is_spent:
            return ordering.parents, False
        parents = _replace_stand_ins(ordering.parents, evidence, knowledge)
        return Directions(evidence, self._referee, knowledge).improve(parents), ordering.is_cut_short

    def _fit_without_each_parent(self, parents: list[Nodes], n_jobs: int) -> None:
        """Make the fits for the edges' gains in threads. Large families spend their time in BLAS, which allows it."""
        Parallel(n_jobs, require="sharedmem")(
            delayed(self._families.assess)(effect, causes - {cause}, causes)
            for effect, causes in enumerate(parents)
            for cause in causes
        )

    def _best_climb(self, search: OrderSearch, starts: Iterable[list[int]]) -> Ordering:
        """Return the first climb that is as good as any.

        Two climbs often reach one DAG in different orders. Rounding must not choose between them, since what
        follows depends on the order.
        """
        climbs = [search.climb(order, self._tally) for order in starts]
        best_score = max(climb.score for climb in climbs)
        return next(climb for climb in climbs if climb.score >= best_score - Search.LEAST_IMPROVEMENT)

    def _warnings(self, is_cut_short: bool, is_too_dense: bool) -> tuple[str, ...]:
        warnings = []
        if (n := len(self._table.values)) > Search.MAX_ROWS:
            warnings.append(f"The search used a random {Search.MAX_ROWS:,} of the {n:,} rows.")
        if is_too_dense:
            warnings.append(
                "So many columns are linked that the search stopped early, and weighed no direction. Fewer columns, "
                "or tiers, make it easier."
            )
        if is_cut_short:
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
