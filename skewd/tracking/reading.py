"""MLflow runs back into results."""

import json
import math
import tempfile
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skewd.errors import InputError
from skewd.experiments import origins
from skewd.experiments.config import key_of
from skewd.experiments.digests import digest
from skewd.experiments.progress import with_progress
from skewd.experiments.results import Results, check_format, read_table
from skewd.experiments.variants import labelled, variant_in
from skewd.tracking.client import is_whole, logged_at, search_runs
from skewd.tracking.embedded import EmbeddedStore

Record = dict[str, Any]


class _Place(NamedTuple):
    """Where a run stands in a report."""

    table: str
    method: str  # with its variant
    dataset: str


@dataclass(frozen=True, eq=False)
class _Run:
    tags: dict[str, str]
    logged: int  # when
    items: pd.DataFrame
    record: Record

    @cached_property
    def place(self) -> _Place:
        row = self.tags["skewd.method"]
        method = labelled(row, variant_in(self.record, row, self.items))
        return _Place(self.tags["skewd.table"], method, self.tags["skewd.dataset"])

    @property
    def settings(self) -> tuple[Any, ...]:
        """What sets it apart from the other runs of its place. A name need not show all of a user's own settings."""
        config = self.record["config"]
        ((key, section),) = config["method"].items()
        return (
            key,
            config["seed"],
            "" if section.get("_target_", "").startswith("skewd.") else digest(section),
        )

    @property
    def source(self) -> str:
        return self.tags.get("skewd.source", "")

    @property
    def is_full_scale(self) -> bool:
        return self.tags["skewd.scale"] == "full"

    @property
    def amount_of_data(self) -> tuple[int, float]:
        return len(self.items), self.record["config"]["scale"].get("max_rows") or math.inf


def read_runs(client: Any, condition: str, embedded: EmbeddedStore | None) -> Results:
    """Where runs would share a name, as under several seeds, their overrides join it."""
    found = [run for run in search_runs(client, condition) if is_whole(run)]
    runs = [
        _Run(run.data.tags, logged_at(run), *fetch(client, run, embedded))
        for run in with_progress(found, len(found), "Reading from MLflow")
    ]
    chosen = _choose(sorted(runs, key=lambda run: run.logged))
    sharing = Counter(run.place for run in chosen)
    tables: dict[str, list[pd.DataFrame]] = {}
    records: dict[str, list[Record]] = {}
    for run, notice in chosen.items():
        name = run.place.method
        if sharing[run.place] > 1:
            name = labelled(name, " ".join(_changes_of_method(run.record, name)))
        items = run.items.drop(columns="variant", errors="ignore").assign(method=name)
        tables.setdefault(run.place.table, []).append(items)
        (key,) = run.record["rows"].values()
        record: Record = run.record | {"rows": {name: key}, "notices": [notice] if notice else []}
        records.setdefault(record["config"]["name"], []).append(record)
    return Results(
        {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()},
        {name: _join(parts) for name, parts in records.items()},
    )


def _choose(oldest_first: list[_Run]) -> dict[_Run, str]:
    """Keep one run per place and settings: of the newest code, the newest with the most data.

    Full scale displaces samples. Each run comes with what a reader must know of those that were passed over.
    """
    has_full_scale = any(run.is_full_scale for run in oldest_first)
    rivals: dict[tuple[Any, ...], list[_Run]] = {}
    for run in oldest_first:
        rivals.setdefault((run.place, run.settings), []).append(run)
    chosen = {}
    for runs in rivals.values():
        if usable := [run for run in runs if run.is_full_scale or not has_full_scale]:
            of_newest_code = [run for run in usable if run.source == usable[-1].source]
            best = max(reversed(of_newest_code), key=lambda run: run.amount_of_data)
            chosen[best] = _notice(best, usable, runs[-1])
    return chosen


def _notice(chosen: _Run, usable: list[_Run], newest: _Run) -> str:
    name = f"{chosen.place.method} on {chosen.place.dataset}"
    largest = max(usable, key=lambda run: run.amount_of_data)
    if largest.amount_of_data > chosen.amount_of_data:
        return (
            f"{name} is from the newest code, on {len(chosen.items)} items. "
            f"A run of older code on more data ({len(largest.items)} items) was left out."
        )
    if newest.source != chosen.source:
        return f"{name} is from older code. The newest code has run only on a sample, which was left out."
    return ""


def fetch(client: Any, run: Any, embedded: EmbeddedStore | None) -> tuple[pd.DataFrame, Record]:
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


def _changes_of_method(record: Record, name: str) -> list[str]:
    """Return the overrides of a method and of its seed that its name does not show."""
    overrides = [
        text for text in record["config"]["overrides"] if key_of(text).startswith(("method.", "seed"))
    ]
    return [text for text in overrides if f"{key_of(text).rpartition('.')[2]}=" not in name]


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
        "method_versions": {k: v for record in records for k, v in record.get("method_versions", {}).items()},
        "rows_are_labelled": True,
        "notices": [notice for record in records for notice in record["notices"]],
    }
