"""How often each edge is found again on resampled rows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed

from skewd.graphs.finding import Edge, FoundGraph
from skewd.graphs.progress import Tally
from skewd.prepare.table import MixedTable


def with_stability(
    edges: tuple[Edge, ...],
    table: MixedTable,
    find: Callable[[MixedTable], FoundGraph],
    resamples: int,
    seed: int,
    n_jobs: int,
    tally: Tally,
) -> tuple[Edge, ...]:
    """Repeat a search on random halves of the rows, in parallel processes."""
    rng = np.random.default_rng(seed)
    halves = (table.half(rng) for _ in range(resamples))
    counts = np.zeros((len(table.names),) * 2)
    for found in Parallel(n_jobs, return_as="generator")(map(delayed(find), halves)):
        counts += found.dag
        tally.advance()

    def assessed(edge: Edge) -> Edge:
        cause = table.names.index(edge.cause)
        effect = table.names.index(edge.effect)
        same_way = float(counts[cause, effect] / resamples)
        either_way = float((counts[cause, effect] + counts[effect, cause]) / resamples)
        return replace(edge, stability=same_way, stability_either_way=either_way)

    return tuple(map(assessed, edges))
