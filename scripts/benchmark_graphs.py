"""Time SkewD-Search on wide and on long tables: python scripts/benchmark_graphs.py [SECTION ...]

The sections are columns, rows, lags, checks and dense. The status is 1 if a target is missed.
"""

import resource
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from skewd import discover_graph
from skewd.datasets.graph_suite import simulate_graph
from skewd.datasets.items import Graph
from skewd.datasets.random_graphs import random_graphs
from skewd.datasets.series_suite import simulate_series
from skewd.experiments.metrics import compare_graphs
from skewd.methods.skewd_search import SkewDSearch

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
    found = discover_graph(graph.table[:rows], n_jobs=1)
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


def lags() -> Iterator[Figure]:
    table, _ = simulate_series(np.random.default_rng(0), d=11, n=2000)
    seconds = _seconds(partial(discover_graph, table, lags=2, n_jobs=1))
    yield Figure("11 columns, 2,000 rows and two lags, s on one core", seconds, at_most=15)


def checks() -> Iterator[Figure]:
    tables = [
        graph.table
        for d in (6, 10)
        for graph in random_graphs(d, graphs=10).items
        if isinstance(graph, Graph)
    ]
    checked = sum(_seconds(partial(discover_graph, table)) for table in tables)
    alone = sum(_seconds(partial(SkewDSearch(ablation=False).discover, table, 0)) for table in tables)
    yield Figure("Time of a whole answer over that of the DAG alone, on the paper's graphs", checked / alone)


def dense() -> Iterator[Figure]:
    """Skewed columns that follow eight hidden causes, each by its own curve, as gauges follow the rain."""
    rng = np.random.default_rng(0)
    shared = rng.normal(size=(2000, 8)) @ rng.uniform(0, 1, (8, 40))
    table = np.exp(0.3 * shared) + 0.02 * rng.gamma(2, size=shared.shape)
    yield Figure(
        "40 columns with hidden causes, 2,000 rows, s", _seconds(partial(discover_graph, table)), at_most=60
    )


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main(names: list[str]) -> int:
    sections = {section.__name__: section for section in (columns, rows, lags, checks, dense)}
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
