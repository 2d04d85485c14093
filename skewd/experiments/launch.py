"""An experiment from start to end: run it, track it, and say what came out."""

from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from skewd.experiments.config import Config, DataCache
from skewd.experiments.metrics import summarise
from skewd.experiments.results import Results
from skewd.experiments.runner import Finished, console, run_experiment
from skewd.experiments.tracking import Tracker

_SHOWN = ("items", "failures", "accuracy", "audrc", "shd", "sid", "f1", "median_gap", "seconds_per_item")


def run_and_track(config: Config, cache: DataCache | None = None) -> Finished:
    """Run an experiment and log it. The results are stored first, so a tracking failure loses nothing."""
    finished = run_experiment(config, cache)
    noted: dict[str, list[str]] = {}
    for name, data in finished.results.experiments[config["name"]]["datasets"].items():
        if data["note"]:
            noted.setdefault(f"{'' if data['items'] else ' not run'}: {data['note']}", []).append(name)
    for note, names in noted.items():
        console.print(f"  {', '.join(names)}{note}")
    for table in finished.results.tables.values():
        for (method, error), failed in table[table["error"] != ""].groupby(["method", "error"]):
            console.print(f"  {method} failed on {len(failed)}: {error}")
    if config["tracking"]["enabled"]:
        tracker = Tracker(Path(config["output"]), config["tracking"]["uri"])
        try:
            tracker.log(finished.results, finished.curves)
        except Exception as error:  # MLflow passes on the errors of whatever is behind it
            console.print(
                f"  Not logged to MLflow ({type(error).__name__}: {str(error)[:200]}). "
                "The results are stored: run the same command again to log them."
            )
    return finished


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
