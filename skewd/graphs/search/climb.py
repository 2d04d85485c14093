"""Climbing over orders in sweeps, with threads for a long search and a count of its steps."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from joblib import effective_n_jobs

from skewd.graphs.search.orders import Ordering, OrderSearch

Progress = Callable[[int, int], None]
_MAX_SWEEPS = 12


class Tally:
    """Tells a callback (done, total). The total grows whenever a search needs another sweep."""

    def __init__(self, progress: Progress | None = None) -> None:
        self._progress = progress
        self._done = 0
        self._total = 0

    def expect(self, steps: int) -> None:
        self._total += steps

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if self._progress:
            self._progress(self._done, self._total)


def climb(search: OrderSearch, ordering: Ordering, n_jobs: int, tally: Tally) -> Ordering:
    """Sweep until no move helps."""
    for _ in range(_MAX_SWEEPS):
        before = ordering
        ordering = _sweep(search, ordering, effective_n_jobs(n_jobs), tally)
        if ordering is before:
            break
    return ordering


def _sweep(search: OrderSearch, ordering: Ordering, threads: int, tally: Tally) -> Ordering:
    """Move each node to its best place in turn.

    Threads only rehearse the next few moves, so that the fits which those need are ready. The moves themselves
    are made one by one, and the answer does not depend on the number of threads.
    """
    tally.expect(len(ordering.order))
    with ThreadPoolExecutor(threads) as pool:
        for batch in _batches(ordering.order, 2 * threads):
            if threads > 1:
                list(pool.map(partial(search.best_move, ordering), batch))
            for node in batch:
                ordering = search.best_move(ordering, node)
                tally.advance()
    return ordering


def _batches(nodes: list[int], size: int) -> Iterator[list[int]]:
    return (nodes[start : start + size] for start in range(0, len(nodes), size))
