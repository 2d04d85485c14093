"""SkewD-Search and its ablation, as the experiments run them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from skewd.arrays import Adjacency, FloatArray
from skewd.datasets.items import Graph, Item
from skewd.datasets.series_suite import LAGS, window_graph
from skewd.graphs.constants import Penalty
from skewd.graphs.progress import Tally
from skewd.graphs.resampling import with_confirmation
from skewd.graphs.search.method import SearchMethod
from skewd.graphs.search.score_search import ScoreSearch
from skewd.methods.base import GraphMethod, Outcome, SeriesMethod
from skewd.prepare.columns import columns_of_table
from skewd.prepare.layout import Layout
from skewd.prepare.nodes import for_search


@dataclass(frozen=True)
class SkewDSearch(GraphMethod):
    """The search; and with ``ablation``, the search with Gaussian densities and with no least gain."""

    version = 5

    least_gain: float = Penalty.PER_ROW
    ablation: bool = True

    @property
    def rows(self) -> tuple[str, ...]:  # type: ignore[override]
        variants = ("SkewD-Search (Gaussian densities)", "SkewD-Search (no least gain)")
        return ("SkewD-Search", *(variants if self.ablation else ()))

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        prepared = for_search(columns_of_table(table))
        find = partial(ScoreSearch(prepared.nodes, seed).dag, prepared.knowledge)
        dags = [find(self.least_gain)]
        if self.ablation:
            dags += [find(self.least_gain, free_shapes=False), find(least_gain=0.0)]
        return {row: prepared.widen(dag) for row, dag in zip(self.rows, dags, strict=True)}


@dataclass(frozen=True)
class SkewDSearchChecked(GraphMethod):
    """The search with the checks that users get. Its record has the ``settled`` edges, and whether it ``warns``."""

    version = 2
    rows = ("SkewD-Search (checked)",)

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        return {
            row: np.array(record["adjacency"], np.int8) for row, record in self._check(table, seed).items()
        }

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        return self._check(item.table, seed)

    def _check(self, table: FloatArray, seed: int) -> Outcome:
        prepared = for_search(columns_of_table(table))
        method = SearchMethod(prepared.knowledge, seed)
        found = with_confirmation(
            method.run(prepared.nodes), prepared.nodes, method.confirm, seed, 1, Tally()
        )
        settled = np.zeros_like(found.dag)
        for edge in found.edges:
            settled[prepared.nodes.names.index(edge.cause), prepared.nodes.names.index(edge.effect)] = (
                edge.settled
            )
        record = {
            "adjacency": prepared.widen(found.dag).tolist(),
            "settled": prepared.widen(settled).tolist(),
            "warns": int(found.caution is not None),
        }
        return {self.rows[0]: record}


@dataclass(frozen=True)
class SkewDSearchUnlinked(GraphMethod):
    """The search without the scale's term in the location, which needs fits of its own."""

    version = 5
    rows = ("SkewD-Search (no link)",)

    least_gain: float = Penalty.PER_ROW

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        prepared = for_search(columns_of_table(table))
        dag = ScoreSearch(prepared.nodes, seed, link=False).dag(prepared.knowledge, self.least_gain)
        return {self.rows[0]: prepared.widen(dag)}


@dataclass(frozen=True)
class SkewDSeries(SeriesMethod):
    """The search with the last rows as further causes, as ``discover_graph(table, lags=...)`` runs it."""

    version = 2
    rows = ("SkewD-Search",)

    lags: int = LAGS

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        prepared = for_search(columns_of_table(table), layout=Layout(lags=self.lags))
        causes, effects = np.nonzero(ScoreSearch(prepared.nodes, seed).dag(prepared.knowledge))
        lags, causes = np.divmod(causes, prepared.positions.size)
        edges = zip(prepared.positions[causes], prepared.positions[effects], lags, strict=True)
        return {self.rows[0]: window_graph(edges, table.shape[1], self.lags)}
