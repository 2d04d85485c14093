"""Cells and rows that set our values beside the paper's."""

import math
from collections.abc import Iterable, Sequence

from skewd.report import paper
from skewd.report.causes import cause_of
from skewd.report.document import NOT_RUN, Cell, Row
from skewd.report.measures import Measures
from skewd.report.uncertainty import differs

AUTO, SEARCH = "SkewD-Auto", "SkewD-Search"
UNDEFINED = "n/a"
METRIC_NAMES = {
    "accuracy": "Accuracy",
    "audrc": "AUDRC",
    "shd": "SHD",
    "sid": "SID",
    "precision": "Precision",
    "recall": "Recall",
    "f1": "F1",
    "oriented": "Oriented, %",
    "seconds_per_item": "Seconds per item",
}


def number(value: float, digits: int = 1, missing: str = NOT_RUN) -> str:
    return missing if math.isnan(value) else f"{round(value, digits) + 0:.{digits}f}"


def compared(measures: Measures, method: str, dataset: str, metric: str) -> Cell:
    """Our value of a metric, with the paper's if it has one. A sample is not compared."""
    ours, theirs = measures.estimate(method, dataset, metric), paper.printed(method, dataset, metric)
    printed = number(*theirs) if theirs else ""
    if ours is None:
        return Cell(UNDEFINED if (method, dataset) in measures.runs else NOT_RUN, printed)
    text = number(ours.value, 1 if metric == "accuracy" else 2)
    if theirs is None or measures.is_sample:
        return Cell(text, printed)
    # An accuracy without decimals is a count out of 100 pairs, and so is exact.
    rounding = 0.5 * 10.0**-theirs.digits if theirs.digits else 0.0
    return Cell(text, printed, differs([ours], [theirs.value], rounding), cause_of(method, dataset, metric))


def mean_beside_paper(
    measures: Measures, method: str, datasets: Sequence[str], metric: str = "accuracy"
) -> Cell:
    """Our mean over some data sets, with the paper's over the same ones."""
    digits = 1 if metric == "accuracy" else 2
    ours = measures.mean(method, datasets, metric)
    return Cell(number(ours, digits), number(paper.mean(method, datasets, metric), digits, missing=""))


def graph_size(dataset: str) -> str:
    return f"d = {paper.nodes(dataset)}"


def seconds(measures: Measures, method: str, datasets: Iterable[str]) -> Cell:
    """The mean CPU time per item."""
    return Cell(number(measures.pooled(method, datasets, "seconds").mean(), 2))


def is_ours(method: str) -> bool:
    return method in (AUTO, SEARCH) or method.startswith((f"{AUTO} (", f"{SEARCH} ("))


def family(measures: Measures, method: str, datasets: Iterable[str]) -> list[str]:
    """One of our methods, and whichever ablations of it ran."""
    return [method, *(name for name in measures.methods(datasets) if name.startswith(f"{method} ("))]


def method_row(method: str, cells: Sequence[Cell], added: bool = False) -> Row:
    return Row(method, cells, "ours" if is_ours(method) else "added" if added else "")
