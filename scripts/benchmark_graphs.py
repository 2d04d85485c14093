"""Time SkewD-Search on wide and on long tables: python scripts/benchmark_graphs.py [SECTION ...]

The sections are columns, rows and. The status is 1 if a target is missed.
"""

import resource
import sys
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from skewd import discover_graph
from skewd.datasets.graph_suite import simulate_graph
from skewd.datasets.items import Graph
from skewd.experiments.metrics import compare_graphs

_PEAK_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes


class Figure(NamedTuple):
    what: str
    value: float
    at_most: float = np.inf


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    f1: float


def search(graph: Graph, rows: int | None = None) -> Run:
    start = time.perf_counter()
    cpu_start = time.process_time()
    found = discover_graph(graph.table[:rows])
    f1 = compare_graphs(graph.truth, found.adjacency, None)["f1"]
    return Run(time.perf_counter() - start, time.process_time() - cpu_start, f1)


def columns() -> Iterator[Figure]:
    for kind in ("location-scale", "straight", "mixed"):
        run = search(simulate_graph(kind, d=100, n=2000))
        yield Figure(
            f"100 columns, 2,000 rows, {kind} (F1 {run.f1:.2f}), CPU s", run.cpu_seconds, at_most=120
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _PEAK_UNIT
    yield Figure("Peak memory, GB", peak / 1e9, at_most=2)


def rows() -> Iterator[Figure]:
    for kind in ("location-scale", "mixed"):
        graph = simulate_graph(kind, d=15, n=20_000)
        ratio = search(graph).cpu_seconds / search(graph, rows=2000).cpu_seconds
        yield Figure(f"CPU time for 20,000 rows over that for 2,000, 15 columns, {kind}", ratio, at_most=12)


def main(names: list[str]) -> int:
    sections = {section.__name__: section for section in (columns, rows)}
    if not set(names) <= sections.keys():
        sys.exit(__doc__)
    search(simulate_graph("location-scale", d=6, n=500))  # so that no figure includes compilation
    missed = False
    for name in names or sections:
        for figure in sections[name]():
            target = f" (at most {figure.at_most:g})" if np.isfinite(figure.at_most) else ""
            print(f"{figure.what}: {figure.value:.3g}{target}", flush=True)
            missed |= figure.value > figure.at_most
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
