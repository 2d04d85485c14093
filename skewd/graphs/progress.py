"""Counting the steps of a search and of its resamples."""

from collections.abc import Callable


class Tally:
    """Tells a callback (done, total). The total grows whenever a search needs another sweep."""

    def __init__(self, progress: Callable[[int, int], None] | None = None) -> None:
        self._progress = progress
        self._done = 0
        self._total = 0

    def expect(self, steps: int) -> None:
        self._total += steps

    def advance(self) -> None:
        self._done += 1
        if self._progress:
            self._progress(self._done, self._total)
