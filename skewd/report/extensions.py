"""The tables of our own methods, and of data that the paper does not use."""

from collections.abc import Sequence

from skewd.report import paper
from skewd.report.cells import (
    AUTO,
    METRIC_NAMES,
    SEARCH,
    UNDEFINED,
    compared,
    family,
    method_row,
    number,
    seconds,
)
from skewd.report.document import NOT_RUN, Cell, Row, Table, listing
from skewd.report.measures import Measures
from skewd.report.uncertainty import RESAMPLES, Interval

SACHS = "Sachs"
RIVALS = ("ROCHE", "SkewD-IT")
_OPTIMISTIC = (
    f"{AUTO} was chosen on the benchmarks other than Cha, Net and Multi, so its lead there is optimistic."
)
_TIME = (
    "Seconds are CPU time per item. Rows that come from the same fits show the time of all of them together."
)
_INTERVALS = (
    f"Brackets hold 95 % intervals from {RESAMPLES:,} paired bootstrap resamples within each data set."
)


def suite_sets(measures: Measures) -> list[str]:
    return [dataset for dataset in measures.datasets() if dataset.startswith("Suite ")]


def auto_table(pairs: Measures) -> Table:
    groups, notes = _groups(pairs)
    everything = (*paper.BENCHMARKS, *paper.SKEW_CLASSES)
    methods = [*family(pairs, AUTO, everything), *RIVALS, "SkewD-LL"]
    keys = [(group, metric) for metric in ("accuracy", "audrc") for group in groups]
    return Table(
        "auto",
        f"{AUTO} and its ablation, in %",
        ["Method", *(f"{METRIC_NAMES[metric]}, {group}" for group, metric in keys), "Seconds"],
        [
            method_row(
                method,
                [
                    *(Cell(number(pairs.mean(method, groups[group], metric))) for group, metric in keys),
                    seconds(pairs, method, everything),
                ],
            )
            for method in methods
        ],
        [_OPTIMISTIC, *notes, _TIME],
    )


def auto_by_dataset(pairs: Measures) -> Table:
    methods = [*pairs.with_variants([AUTO], (*paper.BENCHMARKS, *paper.SKEW_CLASSES)), *RIVALS]
    keys = [(method, metric) for metric in ("accuracy", "audrc") for method in methods]
    return Table(
        "auto-by-dataset",
        f"{AUTO} on each of the paper's data sets, in %",
        ["Data set", *(f"{METRIC_NAMES[metric]}, {method}" for method, metric in keys)],
        [
            Row(dataset, [Cell(number(pairs.mean(method, [dataset], metric))) for method, metric in keys])
            for dataset in pairs.shared([AUTO], (*paper.SKEW_CLASSES, *paper.BENCHMARKS))
        ],
        [_OPTIMISTIC, "Tübingen is weighted and uncut."],
    )


def auto_intervals(pairs: Measures) -> Table:
    groups, notes = _groups(pairs)
    return Table(
        "auto-intervals",
        f"Accuracy of {AUTO} less that of other methods, in points",
        ["Against", *(group[0].upper() + group[1:] for group in groups)],
        [
            Row(rival, [interval_cell(pairs.difference(AUTO, rival, sets), 1) for sets in groups.values()])
            for rival in RIVALS
        ],
        [_INTERVALS, *notes],
    )


def search_table(graphs: Measures) -> Table:
    methods = [*family(graphs, SEARCH, paper.GRAPH_SETS), "SkewD-MV"]
    metrics = ("shd", "sid", "f1")
    return Table(
        "search",
        f"{SEARCH} and its ablation on the paper's graphs",
        ["Method", *(f"{name}, {d}" for d in paper.GRAPH_SETS for name in ("SHD", "SID", "F1", "Seconds"))],
        [
            method_row(
                method,
                [
                    cell
                    for d in paper.GRAPH_SETS
                    for cell in (
                        *(compared(graphs, method, d, m) for m in metrics),
                        seconds(graphs, method, [d]),
                    )
                ],
            )
            for method in graphs.with_variants(methods, paper.GRAPH_SETS)
        ],
        [_TIME],
    )


def search_intervals(graphs: Measures) -> Table:
    groups = {dataset: [dataset] for dataset in paper.GRAPH_SETS} | {
        "Our suite": graphs.shared(["SkewD-MV"], suite_sets(graphs))
    }
    metrics = ("shd", "sid", "f1")
    return Table(
        "search-intervals",
        f"{SEARCH} less SkewD-MV",
        ["Data", *(METRIC_NAMES[metric] for metric in metrics)],
        [
            Row(name, [interval_cell(graphs.difference(SEARCH, "SkewD-MV", sets, m), 2) for m in metrics])
            for name, sets in groups.items()
        ],
        [f"Lower is better for SHD and SID, and higher for F1. {_INTERVALS}"],
    )


def sachs_table(graphs: Measures) -> Table:
    metrics = ("shd", "precision", "recall", "f1")
    return Table(
        "sachs",
        "The protein network of Sachs et al. (2005)",
        ["Method", "Edges found", *(METRIC_NAMES[metric] for metric in metrics), "Seconds"],
        [
            method_row(
                method,
                [
                    Cell(_edge_count(graphs, method)),
                    *(compared(graphs, method, SACHS, metric) for metric in metrics),
                    seconds(graphs, method, [SACHS]),
                ],
            )
            for method in graphs.methods([SACHS])
        ],
        graphs.notes([SACHS]),
    )


def suite_table(measures: Measures, metric: str) -> Table:
    datasets, digits = suite_sets(measures), 1 if metric == "accuracy" else 2
    kind, unit = ("pairs", " in %") if metric == "accuracy" else ("graphs", "")
    return Table(
        f"suite-{kind}-{metric}",
        f"{METRIC_NAMES[metric]}{unit} on our own simulated {kind}",
        ["Method", *(dataset.removeprefix("Suite ") for dataset in datasets), "Mean"],
        [
            method_row(
                method,
                [
                    Cell(number(measures.mean(method, sets, metric), digits))
                    for sets in (*zip(datasets), datasets)
                ],
            )
            for method in measures.methods(datasets)
        ],
        ["Our methods were developed on this suite, so it is no independent test of them."],
    )


def _groups(pairs: Measures) -> tuple[dict[str, Sequence[str]], list[str]]:
    benchmarks = pairs.shared([AUTO], paper.BENCHMARKS) or pairs.shared(["SkewD-IT"], paper.BENCHMARKS)
    notes = (
        [f"The benchmarks are {listing(benchmarks)}; Tübingen is weighted and uncut."] if benchmarks else []
    )
    groups = {"benchmarks": benchmarks, "Tübingen": [paper.TUE], "skew classes": list(paper.SKEW_CLASSES)}
    return dict(groups), [*notes, *pairs.notes(benchmarks)]


def _edge_count(graphs: Measures, method: str) -> str:
    edges = graphs.pooled(method, [SACHS], "edges")
    return str(len(edges.iloc[0].split())) if len(edges) else UNDEFINED


def interval_cell(found: Interval | None, digits: int) -> Cell:
    return Cell(found.text(digits) if found else NOT_RUN)
