"""CAM for a graph (Bühlmann et al. 2014): a greedy search over additive-noise spline models."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import Adjacency, FloatArray
from skewd.methods.base import GraphMethod

from ._additive import AdditiveFit, AdditiveModels
from ._checks import require_usable

_ROWS_PER_PARENT = 20


@dataclass(frozen=True)
class CamGraph(GraphMethod):
    """CAM adds edges for as long as any fits, as in the paper. CAM-pruned keeps the significant ones."""

    rows: ClassVar[tuple[str, ...]] = ("CAM", "CAM-pruned")

    spline_dimension: int = 10
    pruning_level: float = 0.001

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        require_usable("CAM", *table.T, rows=_ROWS_PER_PARENT)
        n, nodes = table.shape
        models = AdditiveModels(table, self.spline_dimension)
        graph, fits = _add_edges(models, nodes, max_parents=round(n / _ROWS_PER_PARENT))
        pruned = np.zeros_like(graph)
        for node, fit in fits.items():
            pruned[np.flatnonzero(graph[:, node]), node] = models.pvalues(fit) < self.pruning_level
        return {"CAM": graph, "CAM-pruned": pruned}


def _add_edges(
    models: AdditiveModels, nodes: int, max_parents: int
) -> tuple[Adjacency, dict[int, AdditiveFit]]:
    """Return the graph, and the regression of each node that has parents."""
    graph = np.zeros((nodes, nodes), dtype=np.int8)
    reaches = np.eye(nodes, dtype=bool)
    fits: dict[int, AdditiveFit] = {}

    def extensions(child: int) -> dict[tuple[int, int], AdditiveFit]:
        parents = np.flatnonzero(graph[:, child]).tolist()
        if len(parents) >= max_parents:
            return {}
        allowed = [node for node in range(nodes) if node not in parents and not reaches[child, node]]
        return {(node, child): models.fit(child, sorted([*parents, node])) for node in allowed}

    def gain(edge: tuple[int, int]) -> float:
        _, child = edge
        before = fits[child].unexplained if child in fits else 1.0
        return math.log(before / candidates[edge].unexplained)

    candidates = {edge: fit for node in range(nodes) for edge, fit in extensions(node).items()}
    while candidates:
        parent, child = max(candidates, key=gain)
        graph[parent, child] = 1
        fits[child] = candidates[parent, child]
        reaches |= np.outer(reaches[:, parent], reaches[child])
        candidates = {(i, j): fit for (i, j), fit in candidates.items() if j != child and not reaches[j, i]}
        candidates |= extensions(child)
    return graph, fits
