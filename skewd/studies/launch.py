"""The points of a sweep from start to end: check them all, then run and track each, and say what went wrong."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from skewd.errors import InputError
from skewd.experiments import runner
from skewd.experiments.config import DataCache
from skewd.experiments.digests import dataset_digest, digest
from skewd.experiments.progress import console
from skewd.experiments.results import Results
from skewd.experiments.runner import Experiment, Finished
from skewd.experiments.sources import sources_of
from skewd.studies.idle import idle_overrides
from skewd.studies.sweep import Point, Sweep
from skewd.tracking.parents import Ending, Parent
from skewd.tracking.tracker import Tracker

FAILED = 1  # the exit status if a method failed on all of its items


class Study:
    """Making one builds every point's methods and data, so a bad setting is refused before any work.

    As a context, it ends its parent run in MLflow with the status that the work had.
    """

    def __init__(
        self, sweep: Sweep, command: str, cache: DataCache | None = None, parent: Parent | None = None
    ) -> None:
        self.sweep = sweep
        self._command = command
        self.failed: list[str] = []  # the methods that failed on all the items of a point
        self._said: set[tuple[str, str]] = set()
        cache = {} if cache is None else cache
        self.experiments = [_prepare(point, cache) for point in sweep.points]
        for text in idle_overrides(sweep, self.experiments):
            console.print(f"Warning: {text} changes nothing in this run.")
        self.parent = parent or (_parent_of(sweep, self.experiments, command) if sweep.is_multirun else None)
        self.ending = Ending()
        self._trackers: dict[tuple[str, str | None], Tracker] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind or self.failed:
            self.ending.status = "KILLED" if kind is KeyboardInterrupt else "FAILED"
        for tracker in self._trackers.values():
            if self.parent:
                with _tracking_may_fail():
                    tracker.end(self.parent, self.ending)

    def run(self) -> Iterator[tuple[Point, Finished]]:
        """The results are stored before they are logged, so a tracking failure loses nothing."""
        for number, (point, experiment) in enumerate(
            zip(self.sweep.points, self.experiments, strict=True), 1
        ):
            if point.values and "experiment" not in point.values:
                console.print(f"Point {number} of {len(self.experiments)}: {_spell(point)}")
            finished = runner.run(experiment)
            self._say_new_notes(finished.results.experiments[point.config["name"]]["datasets"])
            self._say_failures(finished.results)
            self.ending.seconds += finished.results.experiments[point.config["name"]]["core_seconds"]
            if point.config["tracking"]["enabled"]:
                self._track(point, finished)
            yield point, finished

    def status(self) -> int:
        if self.failed:
            console.print(f"The run failed: no item succeeded for {', '.join(dict.fromkeys(self.failed))}.")
        return FAILED if self.failed else 0

    def _track(self, point: Point, finished: Finished) -> None:
        output, uri = point.config["output"], point.config["tracking"]["uri"]
        tracker = self._trackers.setdefault((output, uri), Tracker(Path(output), uri))
        swept = {} if self.parent and self.parent.is_replication else point.values
        with _tracking_may_fail():
            tracker.log(
                finished.results, finished.curves, command=self._command, parent=self.parent, swept=swept
            )

    def _say_new_notes(self, datasets: dict[str, dict[str, Any]]) -> None:
        names_by_note: dict[str, list[str]] = {}
        for name, data in datasets.items():
            if data["note"] and (name, data["note"]) not in self._said:
                self._said.add((name, data["note"]))
                note = f": {data['note']}" if data["items"] else f" not run: {data['note']}"
                names_by_note.setdefault(note, []).append(name)
        for note, names in names_by_note.items():
            console.print(f"  {', '.join(names)}{note}")

    def _say_failures(self, results: Results) -> None:
        for table in results.tables.values():
            has_failed = table["error"] != ""
            for (method, error), failed in table[has_failed].groupby(["method", "error"]):
                console.print(f"  {method} failed on {len(failed)}: {error}")
            self.failed += [
                str(m) for m, always in has_failed.groupby(table["method"]).all().items() if always
            ]


@contextmanager
def _tracking_may_fail() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # MLflow passes on the errors of whatever is behind it
        console.print(
            f"  Not logged to MLflow ({type(error).__name__}: {str(error)[:200]}). "
            "The results are stored: run the same command again to log them."
        )


def _prepare(point: Point, cache: DataCache) -> Experiment:
    try:
        return Experiment.of(point.config, cache)
    except InputError as error:
        raise InputError(f"At {_spell(point)}: {error}" if point.values else str(error)) from error


def _spell(point: Point) -> str:
    return " ".join(f"{key}={value}" for key, value in point.values.items())


def _parent_of(sweep: Sweep, experiments: Sequence[Experiment], command: str) -> Parent:
    """The same points and the same code have the same parent."""
    sources = [sources_of(method).digest for e in experiments for method in e.methods.values()]
    data = [dataset_digest(dataset) for e in experiments for dataset, _ in e.loaded]
    key = digest([[point.work for point in sweep.points], sources, data])
    swept = ", ".join(key.rpartition(".")[2] for key in sweep.keys)
    parameters = tuple(key for key in sweep.keys if key not in ("method", "dataset"))
    name = f"Sweep of {swept}" if swept else f"Summary of {', '.join(experiments[0].methods)}"
    return Parent(key, name, sweep.points[0].config["name"], command, parameters)
