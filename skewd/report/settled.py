"""What it is worth when SkewD-Search calls an edge settled, or warns of a hidden cause."""

from skewd.datasets import assumption_suite
from skewd.report import paper, real_graphs
from skewd.report.document import Cell, Row, Table
from skewd.report.measures import Measures

METHOD = "SkewD-Search (checked)"
_DATASETS = (
    *real_graphs.DATASETS,
    *paper.GRAPH_SETS,
    assumption_suite.DENSE,
    assumption_suite.HIDDEN,
    assumption_suite.SEEN,
    assumption_suite.NONE,
)
_NOTES = (
    "The edges are those found between two columns that the true graph links. The last column counts the tables "
    "whose answer opens with a warning of a hidden cause or feedback.",
    f"The run is that of {METHOD} in other tables: the same graphs, with the time of the checks added.",
    "The checks were developed on the first four data sets and on simulations like the others, so these figures are "
    "optimistic.",
)


def table(graphs: Measures) -> Table:
    rows = []
    for dataset in _DATASETS:
        columns = {
            key: graphs.pooled(METHOD, [dataset], key)
            for key in ("ordered", "ordered_right", "settled", "settled_right", "warns")
        }
        total = {key: int(column.sum()) for key, column in columns.items()}
        if columns["warns"].empty:
            rows.append(Row(dataset, [Cell("not run")] * 5))
            continue
        cells = (
            f"{total['ordered']:,}",
            _share(total["ordered_right"], total["ordered"]),
            _share(total["settled"], total["ordered"]),
            _share(total["settled_right"], total["settled"]),
            f"{total['warns']} of {len(graphs.runs[METHOD, dataset])}",
        )
        rows.append(Row(dataset, [Cell(cell) for cell in cells]))
    header = [
        "Data set",
        "Edges",
        "Right way, %",
        "Settled, %",
        "Settled and right way, % of settled",
        "Warned",
    ]
    return Table("settled", "Settled edges, and warnings of a hidden cause", header, rows, list(_NOTES))


def _share(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}" if whole else "–"
