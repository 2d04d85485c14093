"""SkewD-Search, from a table to a graph with its evidence."""

import numpy as np

from skewd.arrays import Adjacency, FloatArray
from skewd.graphs.evidence import Evidence
from skewd.graphs.finding import Edge, FoundGraph, in_column_order
from skewd.graphs.search import LEAST_GAIN, MAX_PARENTS, Search, edge_price
from skewd.graphs.structure import equivalence_class
from skewd.numerics.canonical import CanonicalTable


class ScoreSearch:
    """The search on one table. Searches under several settings share their fits."""

    def __init__(
        self, table: FloatArray, names: tuple[str, ...], seed: int, n_jobs: int = 1, link: bool = True
    ) -> None:
        self._table = CanonicalTable.of(table)
        self._original_names = names
        self._names = [names[j] for j in self._table.order]
        self._seed = seed
        self._evidence = Evidence(self._table.values, seed, n_jobs, link)

    def find(
        self,
        forbidden: Adjacency | None = None,
        required: Adjacency | None = None,
        least_gain: float = LEAST_GAIN,
        free_shapes: bool = True,
    ) -> FoundGraph:
        """Return the best DAG that obeys the ``forbidden`` and ``required`` edges."""
        none = np.zeros((self._evidence.d,) * 2, np.int8)
        banned = none if forbidden is None else self._table.to_canonical(forbidden)
        needed = none if required is None else self._table.to_canonical(required)
        price = edge_price(self._evidence.n, self._evidence.d, least_gain)
        search = Search(self._evidence, price, banned, needed, free_shapes)
        dag = search.best_dag(self._seed)
        edges = [
            Edge(
                self._names[a],
                self._names[b],
                "given" if needed[a, b] else "likelihood",
                search.margin(dag, a, b),
                search.gain(dag, a, b),
            )
            for a, b in np.argwhere(dag).tolist()
        ]
        return FoundGraph(
            dag=self._table.to_original(dag),
            cpdag=self._table.to_original(equivalence_class(dag)),
            edges=in_column_order(edges, self._original_names),
            warnings=self._limits_reached(dag),
        )

    def _limits_reached(self, dag: Adjacency) -> tuple[str, ...]:
        warnings = []
        n = len(self._table.values)
        if self._evidence.n < n:
            warnings.append(f"The search used a random {self._evidence.n:,} of the {n:,} rows.")
        if full := [repr(self._names[j]) for j in np.flatnonzero(dag.sum(axis=0) >= MAX_PARENTS)]:
            warnings.append(
                f"The limit of {MAX_PARENTS} parents was reached by {', '.join(full)}, so edges may be missing."
            )
        return tuple(warnings)
