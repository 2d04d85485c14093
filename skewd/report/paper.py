"""The paper's names for its methods and data sets, and the values that it prints."""

import csv
import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from skewd.files import packaged

ADDITIVE = ("ANs(-0.455)", "ANs(0.985)", "ANs(1.750)")
LOCATION_SCALE = ("LSs(-0.455)", "LSs(0.985)", "LSs(1.750)")
SKEW_CLASSES = (*ADDITIVE, *LOCATION_SCALE)
BENCHMARKS = ("AN", "ANs", "LS", "LSs", "MNU", "SIM", "SIMc", "SIMln", "SIMG", "Tue", "Cha", "Net", "Multi")
GRAPH_SETS = ("ER6", "ER10")
#: Tübingen as the authors scored SkewD and LOCI: pairs numbered above LAST_PAIR_READ count as errors.
TUE, TUE_CUT, LAST_PAIR_READ = "Tue", "Tue (cut)", 100
OTHER_CAUSES = ("SIM", "SIMc", "SIMln", TUE)  # the benchmarks whose causes are not Gaussian
#: A class of two noises holds this many GNO pairs, and then as many skew-normal ones.
PAIRS_PER_NOISE = 100
EXAMPLE_CLASS, EXAMPLE_PAIR = "LSs(1.750)", 6
#: The graphs that the authors' runs of SkewD-MV-O get wrong, counted from 1. They are listed in MV_analysis.ipynb
#: of causality-lab/skewd, commit edbbab4.
WRONG_ORACLE_GRAPHS = {"ER6": (6, 32, 46, 51, 65, 72, 97), "ER10": (47, 79)}

PAIR_BASELINES = ("LOCI-LL", "LOCI-IT", "ROCHE", "QCCD", "GRCI", "CAM", "RESIT", "IGCI", "IGCI-G")
PAIR_METHODS = ("SkewD-LL", "SkewD-IT", *PAIR_BASELINES)
#: The row that the paper's values for CAREFL belong to, and the data on which it gives them.
CAREFL = "CAREFL (runner)"
CAREFL_SETS = (*LOCATION_SCALE, "SIM", TUE)
GRAPH_BASELINES = ("HOST", "GraN-DAG++", "CAM")
GRAPH_METHODS = ("SkewD-MV", "SkewD-MV-O", *GRAPH_BASELINES)


class Printed(NamedTuple):
    """A value of the paper's, and how many decimals it has there."""

    value: float
    digits: int


def printed(method: str, dataset: str, metric: str) -> Printed | None:
    """Return the paper's value, if it has one."""
    text = _read("values.csv").get((method, dataset, metric))
    return None if text is None else Printed(float(text[0]), len(text[0].partition(".")[2]))


def mean(method: str, datasets: Sequence[str], metric: str = "accuracy") -> float:
    """Return the mean of the paper's values on some data sets, or NaN if it lacks one."""
    found = [printed(method, as_scored(method, dataset), metric) for dataset in datasets]
    return sum(value.value if value else math.nan for value in found) / len(found)


def carefl_bound() -> Printed:
    """Return the accuracy that CAREFL is said not to exceed on SIM and Tübingen."""
    bound = printed(CAREFL, "SIM and Tue", "highest_accuracy")
    assert bound is not None
    return bound


def nodes(graph_set: str) -> int:
    return int(graph_set.removeprefix("ER"))


def printed_mean(method: str, datasets: int, metric: str) -> tuple[float, float] | None:
    """Return the paper's mean and standard deviation over all of its 13 or 19 data sets."""
    text = _read("means.csv").get((method, str(datasets), metric))
    return None if text is None else (float(text[0]), float(text[1]))


def as_scored(method: str, dataset: str) -> str:
    """Return the version of a data set on which the paper scored a method."""
    return TUE_CUT if dataset == TUE and printed(method, TUE_CUT, "accuracy") else dataset


@cache
def _read(name: str) -> dict[tuple[str, ...], list[str]]:
    with packaged("paper", name).open(encoding="utf-8", newline="") as file:
        return {tuple(row[:3]): row[3:] for row in list(csv.reader(file))[1:]}
