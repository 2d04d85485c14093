"""The paper's sixteen tables, under its numbers, and the values that it gives only in its text."""

from collections.abc import Sequence

import numpy as np

from skewd.report import causes, paper
from skewd.report.cells import METRIC_NAMES, UNDEFINED, compared, graph_size, method_row, number
from skewd.report.document import NOT_RUN, Cell, Table, listing
from skewd.report.measures import Measures
from skewd.report.uncertainty import differs

CORRECTED = ("RESIT-std", "IGCI-G-std")
PRUNED = "CAM-pruned"
ECM_ROWS = tuple(
    name.format(rule)
    for rule in ("LL", "IT")
    for name in ("SkewD-{}", "CMA-ES-{}", "CMA-ES+ECM-{}", "CMA-ES-{} (no floor)", "CMA-ES+ECM-{} (no floor)")
)
PAIR_ROWS = (*paper.PAIR_METHODS, *CORRECTED)
GRAPH_ROWS = (*paper.GRAPH_METHODS, PRUNED)
KDE_PAIR_ROWS = ("SkewD-LL", "SkewD-LL (KDE)")
KDE_GRAPH_ROWS = ("SkewD-MV", "SkewD-MV (KDE)", "SkewD-MV-O", "SkewD-MV-O (KDE)")
#: The rows and the data sets of each table, by its number.
LAYOUTS: dict[int, tuple[Sequence[str], Sequence[str]]] = {
    1: (PAIR_ROWS, paper.BENCHMARKS),
    9: (PAIR_ROWS, (*paper.BENCHMARKS, *paper.SKEW_CLASSES)),
    **dict.fromkeys((2, 10), (GRAPH_ROWS, paper.GRAPH_SETS)),
    **dict.fromkeys((3, 4), (ECM_ROWS, paper.SKEW_CLASSES)),
    **dict.fromkeys((5, 6), (PAIR_ROWS, paper.SKEW_CLASSES)),
    **dict.fromkeys((7, 8), (PAIR_ROWS, paper.BENCHMARKS)),
    **dict.fromkeys((11, 12), (KDE_PAIR_ROWS, paper.SKEW_CLASSES)),
    **dict.fromkeys((13, 14), (KDE_PAIR_ROWS, paper.BENCHMARKS)),
    **dict.fromkeys((15, 16), (KDE_GRAPH_ROWS, paper.GRAPH_SETS)),
}

_DISTANCES, _EDGE_METRICS = ("shd", "sid"), ("precision", "recall", "f1")
_TUEBINGEN = "Tue has all pairs, and Tue (cut) is scored as the authors scored SkewD and LOCI."
_FAILURES = "A failed run is scored as the empty graph; the paper leaves out failed runs of GraN-DAG++."
_F1 = "As in the paper, a baseline's F1 is the mean over the graphs in which it found at least one true edge."
_FLOOR = (
    "CMA-ES-LL and CMA-ES-IT have the floor of the authors' heuristic, like the paper's rows. SkewD-LL and "
    "SkewD-IT are fitted by the solver of their own experiment."
)


def paper_tables(pairs: Measures, graphs: Measures) -> dict[int, Table]:
    """Return the tables by their numbers in the paper."""
    tables = {
        1: _means(pairs, 1, "means-benchmarks", "the established benchmarks"),
        9: _means(pairs, 9, "means-all", "the benchmarks and skew-noise classes"),
        2: _on_graphs(graphs, 2, "graphs-shd-sid", "", _DISTANCES, [_FAILURES]),
        10: _on_graphs(graphs, 10, "graphs-f1", "", _EDGE_METRICS, [_F1, _FAILURES]),
        15: _on_graphs(graphs, 15, "kde-graphs-shd-sid", ", with KDE marginals", _DISTANCES),
        16: _on_graphs(graphs, 16, "kde-graphs-f1", ", with KDE marginals", _EDGE_METRICS),
    }
    for first, name, subject, notes in (
        (3, "ecm", "the skew-noise classes, before and after ECM", [_FLOOR]),
        (5, "skew", "the skew-noise classes", []),
        (7, "benchmarks", "the established benchmarks", [_TUEBINGEN]),
        (11, "kde-skew", "the skew-noise classes, with KDE marginals", []),
        (13, "kde-benchmarks", "the benchmarks, with KDE marginals", [_TUEBINGEN]),
    ):
        methods, datasets = LAYOUTS[first]
        columns = [c for d in datasets for c in ((d, paper.TUE_CUT) if d == paper.TUE else (d,))]
        for place, metric in enumerate(("accuracy", "audrc"), start=first):
            tables[place] = Table(
                f"table-{place:02}-{name}-{metric}",
                f"Table {place}. {METRIC_NAMES[metric]} in % on {subject}",
                ["Method", *columns],
                [
                    method_row(
                        method, [compared(pairs, method, d, metric) for d in columns], _is_added(method)
                    )
                    for method in pairs.with_variants(methods, datasets)
                ],
                [*notes, *pairs.notes(datasets)],
            )
    return dict(sorted(tables.items()))


def orientation_table(graphs: Measures) -> Table:
    return Table(
        "oriented-edges",
        "Undirected edges of the true class that are oriented correctly, in %, from the paper's text",
        ["Method", *map(graph_size, paper.GRAPH_SETS)],
        [
            method_row(method, [compared(graphs, method, d, "oriented") for d in paper.GRAPH_SETS])
            for method in KDE_GRAPH_ROWS[2:]
        ],
    )


def _is_added(method: str) -> bool:
    """A variant's name says enough."""
    return " [" not in method and not any(
        paper.printed(method, *key) for key in (("LSs(1.750)", "accuracy"), ("ER6", "shd"))
    )


def _on_graphs(
    graphs: Measures,
    place: int,
    name: str,
    variant: str,
    metrics: Sequence[str],
    notes: Sequence[str] = (),
) -> Table:
    methods, datasets = LAYOUTS[place]
    keys = [(dataset, metric) for dataset in datasets for metric in metrics]
    subject = "SHD and SID" if metrics == _DISTANCES else "Precision, recall and F1"
    return Table(
        f"table-{place:02}-{name}",
        f"Table {place}. {subject} on random graphs{variant}",
        ["Method", *(f"{METRIC_NAMES[metric]}, {graph_size(dataset)}" for dataset, metric in keys)],
        [
            method_row(m, [compared(graphs, m, *key) for key in keys], _is_added(m))
            for m in graphs.with_variants(methods, datasets)
        ],
        [*notes, *graphs.notes(paper.GRAPH_SETS)],
    )


def _means(pairs: Measures, place: int, name: str, subject: str) -> Table:
    methods, datasets = LAYOUTS[place]
    rows, metrics = [], ("accuracy", "audrc")
    users: dict[tuple[str, ...], list[str]] = {}
    for method in pairs.with_variants(methods, datasets):
        ran = pairs.shared([method], datasets)
        users.setdefault(tuple(ran), []).append(method)
        whole = [paper.printed_mean(method, len(datasets), metric) for metric in metrics]
        cells = [
            Cell(str(len(ran))),
            *(cell for metric in metrics for cell in _mean_and_spread(pairs, method, ran, metric)),
            *(Cell(number(pairs.mean(method, ran, metric), 2)) for metric in metrics),
            *(Cell(f"{found[0]:.2f} ± {found[1]:.2f}" if found else "") for found in whole),
        ]
        rows.append(method_row(method, cells, _is_added(method)))
    users.pop((), None)
    return Table(
        f"table-{place:02}-{name}",
        f"Table {place}. Mean accuracy and AUDRC in % over {subject}",
        [
            *("Method", "Data sets", "Accuracy", "SD of accuracy", "AUDRC", "SD of AUDRC"),
            *("Accuracy, Tue uncut", "AUDRC, Tue uncut"),
            *(f"Paper's {metric}, all {len(datasets)}" for metric in ("accuracy", "AUDRC")),
        ],
        rows,
        [
            *(
                f"The means{f' of {listing(names)}' if len(users) > 1 else ''}, ours and the paper's, "
                f"are over {listing(ran)}."
                for ran, names in users.items()
            ),
            "For SkewD and LOCI they take Tübingen with the authors' cut, as the paper does. The uncut "
            "columns score every method on all of its pairs, and are the ones to rank methods by.",
            *pairs.notes(datasets),
        ],
    )


def _mean_and_spread(pairs: Measures, method: str, datasets: Sequence[str], metric: str) -> list[Cell]:
    """The mean and standard deviation over some data sets, beside the paper's over the same ones."""
    versions = [paper.as_scored(method, dataset) for dataset in datasets]
    found = {version: e for version in versions if (e := pairs.estimate(method, version, metric))}
    if not found:
        return [Cell(NOT_RUN)] * 2
    ours = [estimate.value for estimate in found.values()]
    theirs = [p.value for version in found if (p := paper.printed(method, version, metric))]
    verdict = differs(list(found.values()), theirs) if theirs and not pairs.is_sample else None
    means = [number(float(np.mean(values)), 2) if values else "" for values in (ours, theirs)]
    spreads = [number(float(np.std(values, ddof=1)), 2) if values[1:] else "" for values in (ours, theirs)]
    return [Cell(means[0], means[1], verdict, causes.UNKNOWN), Cell(spreads[0] or UNDEFINED, spreads[1])]
