"""Runs that no other table shows: other methods, other data, and the variants of a sweep."""

from collections.abc import Sequence

from skewd.report import (
    ablations,
    explanations,
    level_pairs,
    paper,
    paper_tables,
    real_graphs,
    real_pairs,
    series,
    settled,
)
from skewd.report.cells import METRIC_NAMES, compared, is_ours, method_row, seconds
from skewd.report.document import Cell, Table
from skewd.report.extensions import SACHS, suite_sets
from skewd.report.measures import Measures


def further_tables(pairs: Measures, graphs: Measures) -> list[Table]:
    ablated = ablations.shown_runs(pairs)
    on_pairs = {
        *((m, d) for m in paper_tables.ECM_ROWS for d in paper.SKEW_CLASSES),
        *((m, d) for m in (paper.CAREFL, "CAREFL") for d in paper.CAREFL_SETS),
        *explanations.shown_runs(),
        *ablated,
        *real_pairs.shown_runs(pairs),
        *level_pairs.shown_runs(pairs),
        *_grid(
            pairs,
            (*paper_tables.PAIR_ROWS, *paper_tables.KDE_PAIR_ROWS),
            paper.SKEW_CLASSES + paper.BENCHMARKS,
        ),
    }
    on_graphs = {
        *ablated,
        *(
            (m, d)
            for m, d in graphs.runs
            if m == settled.METHOD or d in (SACHS, series.DATASET, *real_graphs.DATASETS)
        ),
        *_grid(graphs, (*paper_tables.GRAPH_ROWS, *paper_tables.KDE_GRAPH_ROWS), paper.GRAPH_SETS),
    }
    return [
        _table(pairs, "pairs", on_pairs, ("accuracy", "audrc")),
        _table(graphs, "graphs", on_graphs, ("shd", "sid", "precision", "recall", "f1")),
    ]


def _grid(measures: Measures, methods: Sequence[str], datasets: Sequence[str]) -> set[tuple[str, str]]:
    """The runs of the paper's tables, of our own methods on its data, and on our suite."""
    suite = suite_sets(measures)
    return {
        (m, d) for m, d in measures.runs if d in suite or (d in datasets and (m in methods or is_ours(m)))
    }


def _table(measures: Measures, kind: str, shown: set[tuple[str, str]], metrics: Sequence[str]) -> Table:
    runs = sorted((run for run in measures.runs if run not in shown), key=lambda run: run[::-1])
    return Table(
        f"further-{kind}",
        f"Further results on {kind}",
        ["Method", "Data set", "Items", *(METRIC_NAMES[metric] for metric in metrics), "Seconds"],
        [
            method_row(
                method,
                [
                    Cell(dataset),
                    Cell(str(len(measures.runs[method, dataset]))),
                    *(compared(measures, method, dataset, metric) for metric in metrics),
                    seconds(measures, method, [dataset]),
                ],
            )
            for method, dataset in runs
        ],
        measures.notes(dict.fromkeys(dataset for _, dataset in runs)),
        prose=["Data set"],
    )
