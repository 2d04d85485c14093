"""SkewD-Search and its ablation, as the experiments run them."""

from dataclasses import dataclass

from skewd.arrays import Adjacency, FloatArray
from skewd.graphs.finding import default_names
from skewd.graphs.score_search import ScoreSearch
from skewd.graphs.search import LEAST_GAIN
from skewd.methods.base import GraphMethod


@dataclass(frozen=True)
class SkewDSearch(GraphMethod):
    """The search; and, from the same fits, the search with Gaussian densities and with no smallest effect."""

    version = 2
    rows = ("SkewD-Search", "SkewD-Search (Gaussian densities)", "SkewD-Search (no least gain)")

    least_gain: float = LEAST_GAIN

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        search = ScoreSearch(table, default_names(table.shape[1]), seed)
        found = (
            search.find(least_gain=self.least_gain),
            search.find(least_gain=self.least_gain, free_shapes=False),
            search.find(least_gain=0.0),
        )
        return {row: graph.dag for row, graph in zip(self.rows, found, strict=True)}


@dataclass(frozen=True)
class SkewDSearchUnlinked(GraphMethod):
    """The search without the scale's spline of the location, which needs fits of its own."""

    version = 2
    rows = ("SkewD-Search (no link)",)

    least_gain: float = LEAST_GAIN

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        search = ScoreSearch(table, default_names(table.shape[1]), seed, link=False)
        return {self.rows[0]: search.find(least_gain=self.least_gain).dag}
