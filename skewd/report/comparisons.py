"""Every value that both we and the paper have, once each."""

from typing import NamedTuple

from skewd.experiments.metrics import GRAPH_METRICS
from skewd.report import paper
from skewd.report.cells import compared
from skewd.report.document import Cell
from skewd.report.measures import Measures


class Comparison(NamedTuple):
    method: str
    dataset: str
    metric: str
    cell: Cell


def comparisons(pairs: Measures, graphs: Measures) -> list[Comparison]:
    found = []
    for measures, metrics in ((pairs, ("accuracy", "audrc")), (graphs, (*GRAPH_METRICS, "oriented"))):
        for method, run_on in measures.runs:
            dataset = paper.as_scored(method, run_on)
            found += [
                Comparison(method, dataset, metric, compared(measures, method, dataset, metric))
                for metric in metrics
                if paper.printed(method, dataset, metric) and measures.estimate(method, dataset, metric)
            ]
    return found
