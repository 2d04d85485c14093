"""SkewD-Search beside its peers, on our simulated series."""

from skewd.datasets.series_suite import NAME as DATASET
from skewd.report.cells import SEARCH, method_row, number
from skewd.report.document import Cell, Table
from skewd.report.extensions import interval_cell
from skewd.report.measures import Measures

_COLUMNS = {
    "f1": "F1",
    "precision": "Precision",
    "recall": "Recall",
    "summary_f1": "F1, ignoring lags",
    "seconds": "Seconds",
}
_NOTES = (
    "An edge is right if its cause, effect and lag are. Edges from a column's own past are not counted. Where "
    "PCMCI+ leaves an edge undirected, a random direction is scored. Square brackets hold paired 95 % bootstrap "
    "intervals.",
    f"The series are curved and their spread varies, which {SEARCH} models and the two linear peers do not. It was "
    "developed on other draws of the same family, so its figures are optimistic.",
)


def table(graphs: Measures) -> Table:
    methods = dict.fromkeys([SEARCH, *graphs.methods([DATASET])])
    skipped = {method: graphs.pooled(method, [DATASET], "skipped") for method in methods}
    ran = [method for method in methods if skipped[method].empty]
    rows = []
    for method in ran:
        means = [Cell(number(graphs.pooled(method, [DATASET], key).mean(), 2)) for key in _COLUMNS]
        lead = (
            Cell("")
            if method == SEARCH
            else interval_cell(graphs.difference(SEARCH, method, [DATASET], "f1"), 2)
        )
        rows.append(method_row(method, [*means, lead]))
    return Table(
        "series",
        "Simulated series, with lags of 0 to 3",
        ["Method", *_COLUMNS.values(), f"Lead of {SEARCH} in F1"],
        rows,
        [*_NOTES, *(f"Not run: {why.iloc[0]}." for why in skipped.values() if len(why))],
    )
