"""An experiment from start to end: run it, track it, and say what came out."""

from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from skewd.experiments.config import Config, DataCache
from skewd.experiments.metrics import summarise
from skewd.experiments.progress import console
from skewd.experiments.results import Results
from skewd.experiments.runner import Finished, run_experiment
from skewd.tracking.tracker import Tracker

_SHOWN = ("items", "failures", "accuracy", "audrc", "shd", "sid", "f1", "median_gap", "seconds_per_item")


class Launcher:
    """Runs experiments in turn, and says each data set's note once. With a cache, each is loaded once."""

    def __init__(self, cache: DataCache | None = None) -> None:
        self._cache = cache
        self._said: set[tuple[str, str]] = set()

    def run(self, config: Config) -> Finished:
        """Run an experiment and log it. The results are stored first, so a tracking failure loses nothing."""
        finished = run_experiment(config, self._cache)
        self._say_new_notes(finished.results.experiments[config["name"]]["datasets"])
        _say_failures(finished.results)
        if config["tracking"]["enabled"]:
            _track(finished, config)
        return finished

    def _say_new_notes(self, datasets: dict[str, dict[str, Any]]) -> None:
        names_by_note: dict[str, list[str]] = {}
        for name, data in datasets.items():
            if data["note"] and (name, data["note"]) not in self._said:
                self._said.add((name, data["note"]))
                note = f": {data['note']}" if data["items"] else f" not run: {data['note']}"
                names_by_note.setdefault(note, []).append(name)
        for note, names in names_by_note.items():
            console.print(f"  {', '.join(names)}{note}")


def _say_failures(results: Results) -> None:
    for table in results.tables.values():
        for (method, error), failed in table[table["error"] != ""].groupby(["method", "error"]):
            console.print(f"  {method} failed on {len(failed)}: {error}")


def _track(finished: Finished, config: Config) -> None:
    tracker = Tracker(Path(config["output"]), config["tracking"]["uri"])
    try:
        tracker.log(finished.results, finished.curves)
    except Exception as error:  # MLflow passes on the errors of whatever is behind it
        console.print(
            f"  Not logged to MLflow ({type(error).__name__}: {str(error)[:200]}). "
            "The results are stored: run the same command again to log them."
        )


def print_summary(results: Results) -> None:
    """Print the main metrics of each method on each data set."""
    rows = [(method, dataset, summarise(items)) for _, method, dataset, items in results.runs()]
    shown = [name for name in _SHOWN if any(name in summary for *_, summary in rows)]
    table = Table("method", "data set", *(name.replace("_", " ") for name in shown), box=None)
    for method, dataset, summary in rows:
        table.add_row(
            Text(method), Text(dataset), *(f"{summary[k]:.4g}" if k in summary else "" for k in shown)
        )
    Console(width=None if console.is_terminal else 160).print(table)
