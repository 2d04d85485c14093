"""Whether each edge is found again in halves of the rows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs

from skewd.arrays import Adjacency
from skewd.graphs.finding import Edge, FoundGraph
from skewd.graphs.progress import Tally
from skewd.prepare.table import MixedTable

SPLITS = 2  # each into two halves


def with_confirmation(
    found: FoundGraph,
    table: MixedTable,
    confirm: Callable[[MixedTable, Adjacency], Adjacency],
    seed: int,
    n_jobs: int,
    tally: Tally,
) -> FoundGraph:
    """Split the rows in two, twice. An edge that could be settled is confirmed if each half bears it out.

    ``confirm`` takes a half and the DAG, and returns the edges that the half has.
    """
    doubtful = {edge for edge in found.edges if edge.confirmed is None and _hangs_on_confirmation(edge)}
    if not doubtful:
        return found
    rng = np.random.default_rng(seed)
    halves = [half for _ in range(SPLITS) for half in table.split(rng)]
    tally.expect(len(halves))
    in_all = found.dag.copy()
    workers = min(effective_n_jobs(n_jobs), len(halves) or 1)
    for in_half in Parallel(workers, return_as="generator")(delayed(confirm)(h, found.dag) for h in halves):
        in_all &= in_half
        tally.advance()
    edges = (
        replace(edge, confirmed=bool(in_all[_place(edge, table)])) if edge in doubtful else edge
        for edge in found.edges
    )
    return replace(found, edges=tuple(edges))


def with_stability(
    edges: tuple[Edge, ...],
    table: MixedTable,
    find: Callable[[MixedTable], Adjacency],
    resamples: int,
    seed: int,
    n_jobs: int,
    tally: Tally,
) -> tuple[Edge, ...]:
    """Repeat a whole search on random halves of the rows, in parallel processes."""
    rng = np.random.default_rng(seed)
    halves = (table.split(rng)[0] for _ in range(resamples))
    counts = np.zeros((len(table.names),) * 2)
    for dag in Parallel(n_jobs, return_as="generator")(map(delayed(find), halves)):
        counts += dag
        tally.advance()

    def assessed(edge: Edge) -> Edge:
        place = _place(edge, table)
        same_way = float(counts[place] / resamples)
        either_way = float((counts[place] + counts.T[place]) / resamples)
        return replace(edge, stability=same_way, stability_either_way=either_way)

    return tuple(map(assessed, edges))


def _hangs_on_confirmation(edge: Edge) -> bool:
    return replace(edge, confirmed=True).settled != replace(edge, confirmed=False).settled


def _place(edge: Edge, table: MixedTable) -> tuple[int, int]:
    return table.names.index(edge.cause), table.names.index(edge.effect)
