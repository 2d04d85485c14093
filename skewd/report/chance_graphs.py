"""The evidence that some of the paper's scores for graph baselines are those of chance."""

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency
from skewd.datasets.items import Graph
from skewd.datasets.random_graphs import random_graphs
from skewd.experiments.metrics import GRAPH_METRICS, compare_graphs
from skewd.report import paper
from skewd.report.cells import METRIC_NAMES, UNDEFINED, graph_size, number
from skewd.report.document import Cell, Row, Table
from skewd.report.measures import Measures

_PAPERS_GRAPHS = 100
#: The baselines, and sizes, with a value beyond sampling error.
_RUNS = (("GraN-DAG++", "ER6"), ("GraN-DAG++", "ER10"), ("HOST", "ER6"), ("CAM", "ER6"))
_SHIFTS = {"own truth": 0, "previous truth": -1, "next truth": 1}


def neighbours_table(graphs: Measures) -> Table:
    """Score each baseline's graphs against their own truth, and against that of the neighbouring data sets."""
    rows = []
    for method, dataset in _RUNS:
        if (method, dataset) not in graphs.runs:
            continue
        items = graphs.runs[method, dataset]
        items = items[(items["error"] == "") & (items["graph"] <= _PAPERS_GRAPHS)]
        drawn = random_graphs(paper.nodes(dataset)).items
        truths = [graph.truth for graph in drawn if isinstance(graph, Graph)]
        for label, shift in _SHIFTS.items():
            means = _mean_scores(items, truths, shift)
            cells = [
                Cell(number(means[metric], 2, UNDEFINED), number(paper.mean(method, [dataset], metric), 2))
                for metric in GRAPH_METRICS
            ]
            rows.append(Row(f"{method}, {graph_size(dataset)}, {label}", cells))
    note = "As in the paper, failed runs are left out, and so from F1 are graphs without a true edge."
    return Table("", "", ["Our graphs", *(METRIC_NAMES[metric] for metric in GRAPH_METRICS)], rows, [note])


def _mean_scores(items: pd.DataFrame, truths: list[Adjacency], shift: int) -> pd.Series:
    scores = []
    for graph, edges in zip(items["graph"], items["edges"], strict=True):
        truth = truths[(int(graph) - 1 + shift) % len(truths)]
        found = np.zeros_like(truth)
        for edge in edges.split():
            cause, effect = map(int, edge.split(">"))
            found[cause, effect] = 1
        scores.append(compare_graphs(truth, found, undirected=np.zeros_like(truth)))
    table = pd.DataFrame(scores, columns=GRAPH_METRICS, dtype=float)
    return table.assign(f1=table["f1"].where(table["f1"] > 0)).mean()


def complete_dag_table() -> Table:
    """A complete DAG has a fixed number of edges, so its mean SHD fixes its mean precision."""
    rows = []
    for dataset in paper.GRAPH_SETS:
        true_edges = d = paper.nodes(dataset)
        found_edges = d * (d - 1) / 2
        shd = paper.mean("CAM", [dataset], "shd")
        hits = (true_edges + found_edges - shd) / 2
        lucky_hits = true_edges / 2  # a random order directs half of the true edges rightly
        cells = [
            number(shd, 2),
            number(hits / found_edges, 3),
            number(paper.mean("CAM", [dataset], "precision"), 2),
            number(lucky_hits / found_edges, 3),
        ]
        rows.append(Row(graph_size(dataset), [Cell(text) for text in cells]))
    columns = [
        "CAM",
        "The paper's SHD",
        "Precision that it implies",
        "The paper's precision",
        "Precision by chance",
    ]
    return Table("", "", columns, rows)
