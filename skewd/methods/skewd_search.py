"""SkewD-Search and its ablation, as the experiments run them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from skewd.arrays import Adjacency, FloatArray
from skewd.datasets.series_suite import LAGS, window_graph
from skewd.graphs.constants import Penalty
from skewd.graphs.search.score_search import ScoreSearch
from skewd.methods.base import GraphMethod, SeriesMethod
from skewd.prepare.columns import columns_of_table
from skewd.prepare.layout import Layout
from skewd.prepare.nodes import for_search


@dataclass(frozen=True)
class SkewDSearch(GraphMethod):
    """The search; and with ``ablation``, the search with Gaussian densities and with no least gain."""

    version = 3

    least_gain: float = Penalty.PER_ROW
    ablation: bool = True

    @property
    def rows(self) -> tuple[str, ...]:  # type: ignore[override]
        variants = ("SkewD-Search (Gaussian densities)", "SkewD-Search (no least gain)")
        return ("SkewD-Search", *(variants if self.ablation else ()))

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        prepared = for_search(columns_of_table(table))
        search = ScoreSearch(prepared.nodes, seed)
        find = partial(search.find, prepared.knowledge)
        found = [find(self.least_gain)]
        if self.ablation:
            found += [find(self.least_gain, free_shapes=False), find(least_gain=0.0)]
        return {row: prepared.widen(graph.dag) for row, graph in zip(self.rows, found, strict=True)}


@dataclass(frozen=True)
class SkewDSearchUnlinked(GraphMethod):
    """The search without the scale's term in the location, which needs fits of its own."""

    version = 3
    rows = ("SkewD-Search (no link)",)

    least_gain: float = Penalty.PER_ROW

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        prepared = for_search(columns_of_table(table))
        found = ScoreSearch(prepared.nodes, seed, link=False).find(prepared.knowledge, self.least_gain)
        return {self.rows[0]: prepared.widen(found.dag)}


@dataclass(frozen=True)
class SkewDSeries(SeriesMethod):
    """The search with the last rows as further causes, as ``discover_graph(table, lags=...)`` runs it."""

    rows = ("SkewD-Search",)

    lags: int = LAGS

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        prepared = for_search(columns_of_table(table), layout=Layout(lags=self.lags))
        found = ScoreSearch(prepared.nodes, seed).find(prepared.knowledge)
        causes, effects = np.nonzero(found.dag)
        lags, causes = np.divmod(causes, prepared.positions.size)
        edges = zip(prepared.positions[causes], prepared.positions[effects], lags, strict=True)
        return {self.rows[0]: window_graph(edges, table.shape[1], self.lags)}
