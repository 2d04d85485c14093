"""From what a method found on an item to its rows in a table."""

import math
from typing import Any

import numpy as np

from skewd.arrays import Adjacency
from skewd.datasets.items import Graph, Item, Pair
from skewd.experiments.metrics import compare_graphs, count_directions, summary_f1
from skewd.experiments.store import Attempt
from skewd.graphs.structure import equivalence_class, is_acyclic


class Scorer:
    """Turns the records of one item into table rows, with the truth applied."""

    def __init__(self, item: Item) -> None:
        self._item = item
        self._undirected: Adjacency | None = None
        if isinstance(item, Graph) and not item.is_series and is_acyclic(item.truth):
            cpdag = equivalence_class(item.truth)
            self._undirected = cpdag & cpdag.T

    def row(self, dataset: str, method: str, result: Attempt) -> dict[str, Any]:
        """A failure counts as a wrong decision, or as the graph with no edges."""
        item = self._item
        record = dict(result.outcome.get(method, {}))
        record.pop("curves", None)
        if isinstance(item, Pair):
            row = {"dataset": dataset, "pair": item.number, "method": method}
            if "score" in record or result.error:
                row["score"] = record.pop("score", math.nan) * (1 if item.x_is_cause else -1)
            row["weight"] = item.weight
        else:
            row = {"d": item.table.shape[1], "graph": item.number, "method": method}
            if "adjacency" in record or result.error:
                dag = np.array(record.pop("adjacency", np.zeros_like(item.truth)), np.int8)
                row |= self.graph_columns(dag)
                if "settled" in record:
                    row |= count_directions(item.truth, dag, np.array(record.pop("settled"), np.int8))
            row["dataset"] = dataset
        return row | record | {"seconds": result.seconds, "error": result.error}

    def graph_columns(self, dag: Adjacency) -> dict[str, Any]:
        """Return the edges of a graph, and the metrics that follow from them."""
        assert isinstance(self._item, Graph)
        edges = " ".join(f"{cause}>{effect}" for cause, effect in np.argwhere(dag))
        scores = compare_graphs(self._item.truth, dag, self._undirected)
        if self._item.is_series:
            scores["summary_f1"] = summary_f1(self._item.truth, dag, self._item.table.shape[1])
        return {**scores, "edges": edges}
