"""What a long job says while it works. It goes to standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

T = TypeVar("T")

SECONDS_BETWEEN_LINES = 10.0
console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)


def with_progress(steps: Iterable[T], total: int, title: str) -> Iterator[T]:
    """Pass the steps on, and count them: by a bar on a terminal, and by a line now and then in a log."""
    if not total:
        return iter(steps)
    return _with_bar(steps, total, title) if console.is_terminal else _with_lines(steps, total, title)


def _with_bar(steps: Iterable[T], total: int, title: str) -> Iterator[T]:
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn())
    with Progress(
        *columns,
        TimeRemainingColumn(),
        console=console,
        speed_estimate_period=600,
        redirect_stdout=sys.stdout.isatty(),
    ) as progress:
        bar = progress.add_task(title, total=total)
        for step in steps:
            yield step
            progress.advance(bar)


def _with_lines(steps: Iterable[T], total: int, title: str) -> Iterator[T]:
    last_line = time.monotonic()
    for done, step in enumerate(steps, start=1):
        yield step
        if time.monotonic() - last_line >= SECONDS_BETWEEN_LINES:
            console.print(f"{title}: {done:,} of {total:,}")
            last_line = time.monotonic()
