"""The paper's metrics, for pairs and for graphs."""

import gadjid
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skewd.arrays import Adjacency, FloatArray
from skewd.graphs.structure import is_acyclic

GRAPH_METRICS = ("shd", "sid", "precision", "recall", "f1")
#: What the config's ``metric`` can put into the table and the plot of a sweep.
SHOWN_METRICS = ("accuracy", "audrc", *GRAPH_METRICS, "seconds_per_item")


def accuracy(scores: ArrayLike, weights: ArrayLike) -> float:
    """The weighted share of positive scores, in %. A zero, or the NaN of a failure, is an error."""
    return float(100 * np.average(np.asarray(scores, float) > 0, weights=np.asarray(weights, float)))


def decision_rate_curve(scores: ArrayLike, weights: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return the weights from the surest decision down, ties in order, and the accuracy after each."""
    values = np.nan_to_num(np.asarray(scores, float))
    order = np.argsort(-np.abs(values), kind="stable")
    ordered = np.asarray(weights, float)[order]
    return ordered, 100 * np.cumsum(ordered * (values[order] > 0)) / np.cumsum(ordered)


def audrc(scores: ArrayLike, weights: ArrayLike) -> float:
    """The area under the decision rate curve, in %. The weights enter both the accuracies and their mean."""
    ordered, accuracies = decision_rate_curve(scores, weights)
    return float(np.average(accuracies, weights=ordered))


def compare_graphs(truth: Adjacency, estimate: Adjacency, undirected: Adjacency | None) -> dict[str, float]:
    """Score a DAG against the truth. A reversed edge is a false positive and a false negative: 2 in SHD.

    ``undirected`` marks the undirected edges of the true class. It is None if the truth has a cycle, which
    leaves SID undefined too.
    """
    if not is_acyclic(estimate):
        raise ValueError("The estimate has a cycle.")
    hits, true, found = int((truth & estimate).sum()), int(truth.sum()), int(estimate.sum())
    scores = {
        "shd": true + found - 2 * hits,
        "sid": np.nan,
        "precision": hits / found if found else float(not true),
        "recall": hits / true if true else 1.0,
        "f1": _f1(truth, estimate),
    }
    if undirected is not None:
        scores["sid"] = gadjid.sid(truth, estimate, edge_direction="from row to column")[1]
        scores["undirected"] = int((undirected & truth).sum())
        scores["oriented"] = int((undirected & truth & estimate).sum())
    return scores


def summary_f1(truth: Adjacency, estimate: Adjacency, d: int) -> float:
    """Score the window graph of a series with ``d`` columns by which column causes which, at whatever lag."""
    true, found = (graph[:, :d].reshape(-1, d, d).max(axis=0) for graph in (truth, estimate))
    return _f1(true, found)


def _f1(truth: Adjacency, estimate: Adjacency) -> float:
    edges = int(truth.sum() + estimate.sum())
    return 2 * int((truth & estimate).sum()) / edges if edges else 1.0


def count_directions(truth: Adjacency, dag: Adjacency, settled: Adjacency) -> dict[str, int]:
    """Count the found edges whose ends the truth links one way only, the settled ones, and the right ones of both."""
    is_ordered = truth != truth.T
    return {
        "ordered": int(dag[is_ordered].sum()),
        "ordered_right": int((dag & truth)[is_ordered].sum()),
        "settled": int(settled[is_ordered].sum()),
        "settled_right": int((settled & truth)[is_ordered].sum()),
    }


def summarise(items: pd.DataFrame) -> dict[str, float]:
    """Return the metrics of one method on one data set."""
    summary = {
        "items": len(items),
        "failures": (items["error"] != "").sum(),
        "seconds_per_item": items["seconds"].mean(),
    }
    if "score" in items and items["pair"].notna().all():
        summary |= {metric.__name__: metric(items["score"], items["weight"]) for metric in (accuracy, audrc)}
    if "shd" in items:
        summary |= {name: items[name].mean() for name in GRAPH_METRICS}
    if "undirected" in items and items["undirected"].sum():
        summary["oriented_share"] = 100 * items["oriented"].sum() / items["undirected"].sum()
    if "gap" in items:
        summary["median_gap"] = items["gap"].dropna().median()
    return {name: float(value) for name, value in summary.items() if np.isfinite(value)}
