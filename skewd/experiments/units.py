"""One unit of work, a method on an item, from running it to its rows in a table."""

import json
import math
import time
import warnings
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from skewd.arrays import Adjacency
from skewd.datasets.items import Graph, Item, Pair
from skewd.experiments.metrics import compare_graphs
from skewd.experiments.provenance import code_version
from skewd.experiments.store import Attempt
from skewd.graphs.structure import equivalence_class, is_acyclic
from skewd.methods.base import Method, Outcome


class Unit(NamedTuple):
    key: str
    method: Method
    item: Item
    seed: int


def attempt(unit: Unit) -> tuple[str, Attempt]:
    """Run a unit on one thread. Whatever goes wrong is recorded, so that the sweep goes on."""
    outcome, error, start = {}, "", time.process_time()
    try:
        with threadpool_limits(1), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            outcome = _checked(unit.method.run(unit.item, unit.seed), unit)
    except Exception as failure:
        error = " ".join(f"{type(failure).__name__}: {failure}".split())[:300]
    return unit.key, Attempt(outcome, round(time.process_time() - start, 3), code_version(), error)


def _checked(outcome: Outcome, unit: Unit) -> Outcome:
    if set(outcome) != set(unit.method.rows):
        raise ValueError(f"the method returned the rows {list(outcome)}, not {list(unit.method.rows)}")
    for row, record in outcome.items():
        if not math.isfinite(record.get("score", 0.0)):
            raise FloatingPointError(f"the score of {row} is {record['score']}")
        if "adjacency" in record and isinstance(unit.item, Graph):
            dag = np.array(record["adjacency"], np.int8)
            if dag.shape != unit.item.truth.shape or not is_acyclic(dag):
                raise ValueError(f"the graph of {row} is not a DAG over the columns")
    return dict(json.loads(json.dumps(outcome)))


class Scorer:
    """Turns the records of one item into table rows, with the truth applied."""

    def __init__(self, item: Item) -> None:
        self._item = item
        self._undirected: Adjacency | None = None
        if isinstance(item, Graph) and is_acyclic(item.truth):
            cpdag = equivalence_class(item.truth)
            self._undirected = cpdag & cpdag.T

    def row(self, dataset: str, method: str, result: Attempt) -> dict[str, Any]:
        """A failure counts as a wrong decision, or as the graph with no edges."""
        item, record = self._item, dict(result.outcome.get(method, {}))
        record.pop("curves", None)
        if isinstance(item, Pair):
            row = {"dataset": dataset, "pair": item.number, "method": method}
            if "score" in record or result.error:
                row["score"] = record.pop("score", math.nan) * (1 if item.x_is_cause else -1)
            row["weight"] = item.weight
        else:
            row = {"d": len(item.truth), "graph": item.number, "method": method}
            if "adjacency" in record or result.error:
                dag = np.array(record.pop("adjacency", np.zeros_like(item.truth)), np.int8)
                row |= compare_graphs(item.truth, dag, self._undirected)
                row["edges"] = " ".join(f"{cause}>{effect}" for cause, effect in np.argwhere(dag))
            row["dataset"] = dataset
        return row | record | {"seconds": result.seconds, "error": result.error}
