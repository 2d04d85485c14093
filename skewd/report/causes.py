"""Which explanation belongs to a value that differs from the paper's. ``explanations`` has their texts."""

from collections.abc import Collection
from typing import NamedTuple

from skewd.report import paper

HALF_CLASSES = "Some AUDRC values seem to cover half a class"
CHANCE_GRAPHS = "Some scores of the graph baselines are at the level of chance"
SHORT_FITS = "The paper's fits seem to stop short of the optimum"
FLOOR = "The heuristic has a floor"
PENALTY_SEARCH = "The floor seems to steer the search for the penalties"
UNKNOWN = "No cause is known"

HALVED_METHODS = ("QCCD", "GRCI", "CAM", "RESIT", "IGCI", "IGCI-G")
POOLED_CLASSES = (*paper.ADDITIVE[:2], *paper.LOCATION_SCALE[:2])
PENALTY_SETS = paper.LOCATION_SCALE[:2]

_OF_PAIRS = ("accuracy", "audrc")
_OF_EDGES = ("precision", "recall", "f1")
_OF_GRAPHS = ("shd", "sid", "oriented", *_OF_EDGES)


class _Cells(NamedTuple):
    cause: str
    methods: Collection[str]
    datasets: Collection[str]
    metrics: Collection[str]


_COVERED = (
    _Cells(HALF_CLASSES, HALVED_METHODS, POOLED_CLASSES, ["audrc"]),
    _Cells(CHANCE_GRAPHS, ["GraN-DAG++"], paper.GRAPH_SETS, _OF_GRAPHS),
    _Cells(CHANCE_GRAPHS, ["HOST", "CAM"], ["ER6"], _OF_EDGES),
    _Cells(SHORT_FITS, ["SkewD-MV-O", "SkewD-MV-O (KDE)", "SkewD-MV (KDE)"], paper.GRAPH_SETS, _OF_GRAPHS),
    _Cells(SHORT_FITS, ["SkewD-LL (KDE)"], [*paper.SKEW_CLASSES, "LSs"], _OF_PAIRS),
    _Cells(FLOOR, ["CMA-ES-LL", "CMA-ES-IT"], paper.SKEW_CLASSES, _OF_PAIRS),
    _Cells(PENALTY_SEARCH, ["SkewD-IT"], PENALTY_SETS, _OF_PAIRS),
)


def cause_of(method: str, dataset: str, metric: str) -> str:
    """Return the title of the explanation."""
    for cells in _COVERED:
        if method in cells.methods and dataset in cells.datasets and metric in cells.metrics:
            return cells.cause
    return UNKNOWN
