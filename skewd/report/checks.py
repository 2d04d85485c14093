"""The kinds of check that a claim is made of. Each is one row of its evidence."""

from collections.abc import Sequence
from typing import NamedTuple

from skewd.report import paper
from skewd.report.cells import UNDEFINED, compared, mean_beside_paper, number
from skewd.report.document import Cell, listing
from skewd.report.measures import Measures
from skewd.report.uncertainty import Interval, differs

LEAD = "Lead"
_LOWER_IS_BETTER = ("shd", "sid")
_ROUNDING = 1e-9


class Check(NamedTuple):
    label: str
    cells: Sequence[Cell]
    holds: bool | None  # None for a row that only gives context


class Evidence(NamedTuple):
    columns: Sequence[str]
    checks: Sequence[Check]
    note: str = ""


class LackingRunsError(Exception):
    """A claim cannot be judged. The message says what it needs."""


def require(measures: Measures, methods: Sequence[str], datasets: Sequence[str]) -> None:
    """A verdict needs every item. A sample gives none, and shows what it has."""
    runs = [(method, dataset) for method in methods for dataset in datasets]
    lacking = [
        run
        for run in runs
        if not (run in measures.runs if measures.is_sample else measures.is_complete(*run))
    ]
    if lacking:
        methods, datasets = (list(dict.fromkeys(names)) for names in zip(*lacking, strict=True))
        raise LackingRunsError(f"This needs complete runs of {listing(methods)} on {listing(datasets)}.")


def values(measures: Measures, method: str, datasets: Sequence[str], metric: str = "accuracy") -> list[Cell]:
    require(measures, [method], datasets)
    return [compared(measures, method, dataset, metric) for dataset in datasets]


def ranked(pairs: Measures, methods: Sequence[str], datasets: Sequence[str]) -> list[str]:
    """Order methods by their mean accuracy, the best first."""
    require(pairs, methods, datasets)
    return sorted(methods, key=lambda method: -pairs.mean(method, datasets))


def is_perfect(pairs: Measures, method: str, datasets: Sequence[str]) -> bool:
    return pairs.mean(method, datasets) >= 100 - _ROUNDING


def at_least(value: float, bound: float) -> bool:
    return value >= bound - _ROUNDING


def falls(pairs: Measures, method: str, classes: Sequence[str]) -> bool:
    """Whether accuracy is lower on the last class than on the first, by more than sampling error."""
    mild = pairs.mean(method, classes[:1])
    strong = pairs.estimate(method, classes[-1], "accuracy")
    return strong is not None and strong.value < mild and differs([strong], [mild])


def lead(
    measures: Measures, method: str, rival: str, datasets: Sequence[str], metric: str = "accuracy"
) -> Interval:
    """By how much a method is better than its rival."""
    require(measures, [method, rival], datasets)
    higher, lower = (rival, method) if metric in _LOWER_IS_BETTER else (method, rival)
    if (found := measures.difference(higher, lower, datasets, metric)) is None:
        raise LackingRunsError(f"{method} and {rival} have no items in common.")
    return found


def beats(
    label: str,
    measures: Measures,
    methods: Sequence[str],
    datasets: Sequence[str],
    metric: str = "accuracy",
    clearly: bool = True,
) -> Check:
    """Both means and the first one's lead. ``clearly`` asks for the whole interval to lie above zero."""
    method, rival = methods
    ahead = lead(measures, method, rival, datasets, metric)
    means = [mean_beside_paper(measures, name, datasets, metric) for name in methods]
    text = ahead.text(1 if metric == "accuracy" else 2)
    return Check(label, [*means, Cell(text)], (ahead.low if clearly else ahead.value) > _ROUNDING)


def beats_all(graphs: Measures, metric: str, dataset: str, label: str) -> Check:
    """SkewD-MV beside every baseline, and its lead over the one that comes closest."""
    leads = [lead(graphs, "SkewD-MV", rival, [dataset], metric) for rival in paper.GRAPH_BASELINES]
    closest = min(leads, key=lambda interval: interval.low)
    cells = [compared(graphs, method, dataset, metric) for method in ("SkewD-MV", *paper.GRAPH_BASELINES)]
    return Check(label, [*cells, Cell(closest.text(2))], closest.low > _ROUNDING)


def count(value: float) -> Cell:
    return Cell(number(value, 0, UNDEFINED))
