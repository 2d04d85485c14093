"""The evidence on each of the paper's claims about graphs, in the order of ``claims``."""

from collections.abc import Sequence

from skewd.report import paper
from skewd.report.cells import METRIC_NAMES, graph_size, number
from skewd.report.checks import (
    LEAD,
    Check,
    Evidence,
    LackingRunsError,
    beats,
    beats_all,
    count,
    require,
    values,
)
from skewd.report.document import Cell
from skewd.report.measures import Measures

MOST_PARENT_SETS = 40
_CLASSES = {"SkewD-MV": "Estimated class", "SkewD-MV-O": "True class"}


def distances(_: Measures, graphs: Measures) -> Evidence:
    return _against_baselines(graphs, ("shd", "sid"))


def edge_metrics(_: Measures, graphs: Measures) -> Evidence:
    return _against_baselines(graphs, ("precision", "recall", "f1"))


def _against_baselines(graphs: Measures, metrics: Sequence[str]) -> Evidence:
    checks = [
        beats_all(graphs, metric, dataset, f"{METRIC_NAMES[metric]}, {graph_size(dataset)}")
        for metric in metrics
        for dataset in paper.GRAPH_SETS
    ]
    return Evidence(["Metric", "SkewD-MV", *paper.GRAPH_BASELINES, "Least clear lead"], checks)


def oriented(_: Measures, graphs: Measures) -> Evidence:
    checks = []
    for dataset in paper.GRAPH_SETS:
        (cell,) = values(graphs, "SkewD-MV-O", [dataset], "oriented")
        is_above = graphs.mean("SkewD-MV-O", [dataset], "oriented") >= float(cell.paper)
        checks.append(Check(graph_size(dataset), [cell], is_above or cell.differs is False))
    return Evidence(["Size", "Oriented correctly, %"], checks)


def parent_sets(_: Measures, graphs: Measures) -> Evidence:
    require(graphs, list(_CLASSES), ["ER10"])
    checks = []
    for method, label in _CLASSES.items():
        fitted = graphs.pooled(method, ["ER10"], "parent_sets")
        if fitted.empty:
            raise LackingRunsError("These results do not record the number of parent sets.")
        cells = [Cell(number(fitted.mean())), count(fitted.max())]
        checks.append(Check(label, cells, bool(fitted.max() <= MOST_PARENT_SETS)))
    return Evidence(["Parent sets per graph", "Mean", "Most"], checks, "Empty parent sets need no fit.")


def kde_is_worse(pairs: Measures, graphs: Measures) -> Evidence:
    checks = [beats("MNU, accuracy in %", pairs, ("SkewD-LL", "SkewD-LL (KDE)"), ["MNU"])]
    checks += [
        beats(
            f"{label}, {METRIC_NAMES[metric]}", graphs, (method, f"{method} (KDE)"), paper.GRAPH_SETS, metric
        )
        for method, label in _CLASSES.items()
        for metric in ("shd", "sid")
    ]
    return Evidence(["Data", "Gaussian", "KDE", LEAD], checks, "SHD and SID are means over both sizes.")
