"""The points of a sweep from start to end: check them all, then run and track each, and say what went wrong."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from skewd.errors import InputError
from skewd.experiments import runner
from skewd.experiments.config import Config, DataCache
from skewd.experiments.progress import console
from skewd.experiments.results import Results
from skewd.experiments.runner import Experiment, Finished
from skewd.studies.idle import idle_overrides
from skewd.studies.sweep import Point, Sweep
from skewd.tracking.tracker import Tracker

FAILED = 1  # the exit status if a method failed on all of its items


class Study:
    """Making one builds every point's methods and data, so a bad setting is refused before any work."""

    def __init__(self, sweep: Sweep, command: str, cache: DataCache | None = None) -> None:
        self.sweep = sweep
        self.command = command
        self.failed: list[str] = []  # the methods that failed on all the items of a point
        self._said: set[tuple[str, str]] = set()
        cache = {} if cache is None else cache
        self.experiments = [_prepare(point, cache) for point in sweep.points]
        for text in idle_overrides(sweep, self.experiments):
            console.print(f"Warning: {text} changes nothing in this run.")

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
            if point.config["tracking"]["enabled"]:
                _track(finished, point.config)
            yield point, finished

    def status(self) -> int:
        if self.failed:
            console.print(f"The run failed: no item succeeded for {', '.join(dict.fromkeys(self.failed))}.")
        return FAILED if self.failed else 0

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


def _prepare(point: Point, cache: DataCache) -> Experiment:
    try:
        return Experiment.of(point.config, cache)
    except InputError as error:
        raise InputError(f"At {_spell(point)}: {error}" if point.values else str(error)) from error


def _spell(point: Point) -> str:
    return " ".join(f"{key}={value}" for key, value in point.values.items())


def _track(finished: Finished, config: Config) -> None:
    tracker = Tracker(Path(config["output"]), config["tracking"]["uri"])
    try:
        tracker.log(finished.results, finished.curves)
    except Exception as error:  # MLflow passes on the errors of whatever is behind it
        console.print(
            f"  Not logged to MLflow ({type(error).__name__}: {str(error)[:200]}). "
            "The results are stored: run the same command again to log them."
        )
