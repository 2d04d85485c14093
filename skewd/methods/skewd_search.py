"""SkewD-Search and its ablation, as the experiments run them."""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import Adjacency, FloatArray, canonical_order, standardise
from skewd.graphs.evidence import Evidence
from skewd.graphs.search import LEAST_GAIN, Search, edge_price
from skewd.methods.base import GraphMethod


@dataclass(frozen=True)
class SkewDSearch(GraphMethod):
    """The search; and, from the same fits, the search with Gaussian densities and with no smallest effect."""

    version = 2
    rows = ("SkewD-Search", "SkewD-Search (Gaussian densities)", "SkewD-Search (no least gain)")

    least_gain: float = LEAST_GAIN

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        variants = ((self.least_gain, True), (self.least_gain, False), (0.0, True))
        return dict(zip(self.rows, _search(table, seed, variants, link=True), strict=True))


@dataclass(frozen=True)
class SkewDSearchUnlinked(GraphMethod):
    """The search without the scale's spline of the location, which needs fits of its own."""

    version = 2
    rows = ("SkewD-Search (no link)",)

    least_gain: float = LEAST_GAIN

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        return {self.rows[0]: _search(table, seed, ((self.least_gain, True),), link=False)[0]}


def _search(
    table: FloatArray, seed: int, variants: tuple[tuple[float, bool], ...], link: bool
) -> list[Adjacency]:
    table = standardise(table)
    order = canonical_order(table)
    evidence, back = Evidence(table[:, order], seed, link=link), np.ix_(order.argsort(), order.argsort())
    return [
        Search(evidence, edge_price(evidence.n, evidence.d, least_gain), free_shapes=free).best_dag(seed)[
            back
        ]
        for least_gain, free in variants
    ]
