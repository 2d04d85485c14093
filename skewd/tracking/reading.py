"""MLflow runs back into results."""

import json
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skewd.errors import InputError
from skewd.experiments import origins
from skewd.experiments.digests import digest
from skewd.experiments.progress import with_progress
from skewd.experiments.results import Results, check_format, read_table
from skewd.tracking.client import search_runs
from skewd.tracking.embedded import EmbeddedStore

Record = dict[str, Any]


class _Place(NamedTuple):
    """Where a run stands in a report. The variants of a sweep share one."""

    table: str
    method: str
    dataset: str


def read_runs(client: Any, condition: str, embedded: EmbeddedStore | None) -> Results:
    """Where a method ran with several settings on a data set, the overrides join its name."""
    finished = " and ".join(filter(None, ["attributes.status = 'FINISHED'", condition]))
    runs = _choose(search_runs(client, finished))
    variants = Counter(_place(run) for run in runs)
    tables: dict[str, list[pd.DataFrame]] = {}
    records: dict[str, list[Record]] = {}
    for run in with_progress(runs, len(runs), "Reading from MLflow"):
        items, record = _fetch(client, run, embedded)
        if variants[_place(run)] > 1 and (changes := _changes_of_method(record)):
            items["method"] += f" [{' '.join(changes)}]"
        tables.setdefault(_place(run).table, []).append(items)
        records.setdefault(record["config"]["name"], []).append(record)
    return Results(
        {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()},
        {name: _join(parts) for name, parts in records.items()},
    )


def _place(run: Any) -> _Place:
    return _Place(*(run.data.tags[f"skewd.{name}"] for name in _Place._fields))


def _choose(runs: list[Any]) -> list[Any]:
    """Keep one run per place and settings: the newest of those with the most data. Full scale displaces samples."""
    runs = [run for run in runs if run.data.tags["skewd.scale"] == "full"] or runs
    chosen: dict[tuple[_Place, str], Any] = {}
    for run in sorted(runs, key=lambda run: run.info.start_time):
        kind = (_place(run), run.data.tags["skewd.settings"])
        if kind not in chosen or _amount_of_data(run) >= _amount_of_data(chosen[kind]):
            chosen[kind] = run
    return list(chosen.values())


def _amount_of_data(run: Any) -> tuple[float, float]:
    max_rows = run.data.params.get("scale.max_rows", "")
    return run.data.metrics["items"], int(max_rows) if max_rows.isdigit() else float("inf")


def _fetch(client: Any, run: Any, embedded: EmbeddedStore | None) -> tuple[pd.DataFrame, Record]:
    check_format(int(run.data.tags["skewd.format"]), client.tracking_uri)
    with tempfile.TemporaryDirectory() as scratch:
        folder = embedded.files_of(run.info.experiment_id, run.info.run_id) if embedded else None
        try:
            folder = folder or Path(client.download_artifacts(run.info.run_id, "", scratch))
            return read_table(folder / "items.csv"), json.loads((folder / "record.json").read_bytes())
        except (FileNotFoundError, ValueError) as error:
            raise InputError(
                f"The files of the run {run.info.run_name!r} are missing or damaged: {error}"
            ) from error


def _changes_of_method(record: Record) -> list[str]:
    overrides = record["config"]["overrides"]
    return [text for text in overrides if text.lstrip("+~").startswith(("method.", "solver", "seed"))]


def _join(records: list[Record]) -> Record:
    """Return an experiment's record from those of its runs."""
    configs = [record["config"] for record in records]
    config = configs[0] | {
        "method": {key: settings for config in configs for key, settings in config["method"].items()},
        "overrides": list(dict.fromkeys(text for config in configs for text in config["overrides"])),
    }
    # Every run carries the time of its whole point of a sweep.
    times = {digest(record["config"]["overrides"]): record["core_seconds"] for record in records}
    # The rows of one method share their units.
    entries: dict[str, list[origins.Entry]] = {}
    for record in records:
        (method,) = record["rows"].values()
        (dataset,) = record["datasets"]
        units = digest([record["config"]["method"], record["config"]["seed"], record["datasets"]])
        entries[units] = origins.entries_of(record, method, dataset)
    return {
        "config": config,
        "rows": {row: key for record in records for row, key in record["rows"].items()},
        "datasets": {name: data for record in records for name, data in record["datasets"].items()},
        **origins.describe(entry for of_units in entries.values() for entry in of_units),
        "core_seconds": sum(times.values()),
    }
