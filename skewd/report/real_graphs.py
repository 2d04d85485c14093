"""SkewD-Search beside its peers, on real and third-party tables with a known graph."""

from skewd.report.cells import METRIC_NAMES, SEARCH, method_row, number
from skewd.report.document import Cell, Table
from skewd.report.measures import Measures

DATASETS = ("Sachs (observational)", "Chamber", "SynTReN", "Dense GP")
_CAPTIONS = {
    "f1": (
        "Where a peer leaves an edge undirected, a random DAG of its class is scored. SynTReN and Dense GP are "
        "simulations by others, with ten graphs each."
    ),
    "shd": "A reversed edge counts twice.",
    "seconds": "CPU time per graph, on one core.",
}


def tables(graphs: Measures) -> list[Table]:
    """Return the tables of F1, SHD and time; only the first if nothing ran."""
    metrics = list(_CAPTIONS) if graphs.methods(DATASETS) else ["f1"]
    return [_table(graphs, metric) for metric in metrics]


def _table(graphs: Measures, metric: str) -> Table:
    methods = graphs.methods(DATASETS) or [SEARCH]
    skipped = {method: graphs.pooled(method, DATASETS, "skipped") for method in methods}
    notes = [_CAPTIONS[metric]]
    if metric == "f1":
        notes += [
            *graphs.notes(DATASETS),
            *(f"Not run: {why.iloc[0]}." for why in skipped.values() if len(why)),
        ]
    groups = [*([dataset] for dataset in DATASETS), DATASETS]
    rows = [
        method_row(method, [Cell(number(graphs.mean(method, group, metric), 2)) for group in groups])
        for method in methods
        if skipped[method].empty
    ]
    title = f"{METRIC_NAMES.get(metric, 'Seconds')} on real and third-party graphs"
    return Table(f"real-graphs-{metric}", title, ["Method", *DATASETS, "Mean"], rows, notes)
