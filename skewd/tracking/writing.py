"""Deciding which runs MLflow lacks, and logging them through its client."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from skewd.experiments.progress import console, with_progress
from skewd.tracking.client import is_whole, logged_at, now, search_runs
from skewd.tracking.entries import Entry

PARENT = "mlflow.parentRunId"
#: Sorting by this tag lists the newest work first, and a parent before its children in their order.
ORDER = "skewd.order"
#: Makes MLflow's pages open on the table of runs, and not on its tools for language models.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}
_END_OF_TIME = 10**13  # in milliseconds


class NewRun(NamedTuple):
    experiment_id: str
    entry: Entry
    tags: dict[str, str]  # all of them


def order_of(started: int) -> str:
    return f"{_END_OF_TIME - started:013}"


@dataclass(frozen=True)
class Writer:
    client: Any
    name: str  # of those who share a lock, whose unfinished runs are therefore dead and not merely slow
    artifact_location: str | None  # of new experiments; None leaves it to the server

    def sort_out(
        self, experiment: str, entries: Sequence[Entry], point: str
    ) -> tuple[list[Entry], list[Any]]:
        """Return the entries to log, and the runs that hold the others. What the user deleted stays deleted.

        A ``point`` of a sweep gets runs of its own, so that every sweep is whole under its parent.
        """
        stored = self._stored(experiment)
        by_key: dict[str, list[Any]] = {}
        for run in stored:
            by_key.setdefault(run.data.tags["skewd.key"], []).append(run)
        new, present = [], []
        n_left_deleted = n_returning = 0
        for entry in entries:
            same = by_key.get(entry.key, [])
            here = [run for run in same if not point or run.data.tags.get("skewd.point") == point]
            if not here:
                new.append(entry)
                n_returning += bool(same) and not any(map(_is_active, same))
            elif active := [run for run in here if _is_active(run)]:
                present.append(active[0])
            else:
                n_left_deleted += 1
        if n_left_deleted:
            console.print(
                f"  {n_left_deleted:,} of these runs were deleted in MLflow, and stay deleted. Restore them "
                "there, or log them under another name=."
            )
        if n_returning:
            console.print(
                f"  {n_returning:,} runs that were deleted in MLflow are logged anew for this sweep."
            )
        self._renew(present, stored)
        return new, present

    def experiment_id(self, name: str) -> str:
        """Return an experiment to write to. MLflow keeps the name of a deleted one, so that must come back."""
        found = self.client.get_experiment_by_name(name)
        if not found:
            return str(self.client.create_experiment(name, self.artifact_location, _EXPERIMENT_TAGS))
        if found.lifecycle_stage != "active":
            self.client.restore_experiment(found.experiment_id)
            for run in search_runs(self.client, "", [found.experiment_id], with_tag=""):
                self.client.delete_run(run.info.run_id)
            console.print(
                f"  The deleted MLflow experiment {name} is back for new runs. Its old ones stay deleted."
            )
        return str(found.experiment_id)

    def log(self, runs: Sequence[NewRun]) -> None:
        for run in with_progress(runs, len(runs), "Logging to MLflow"):
            entry = run.entry
            started = now()
            run_id = self.client.create_run(run.experiment_id, started, run.tags, entry.name).info.run_id
            log_values(self.client, run_id, entry.metrics, entry.parameters, curves=entry.curves)
            name_dataset(self.client, run_id, run.tags)
            log_files(self.client, run_id, entry.files)
            self.client.set_terminated(run_id, entry.status, started + entry.milliseconds)

    def _stored(self, experiment: str) -> list[Any]:
        """Return an experiment's whole runs, the deleted ones too. Delete those that a killed writer left."""
        found = self.client.get_experiment_by_name(experiment)
        runs = search_runs(self.client, "", [found.experiment_id], deleted_too=True) if found else []
        for run in runs:
            if not is_whole(run) and _is_active(run) and run.data.tags["skewd.writer"] == self.name:
                self.client.delete_run(run.info.run_id)
        return [run for run in runs if is_whole(run)]

    def _renew(self, present: Sequence[Any], stored: Sequence[Any]) -> None:
        """After an edit is undone, the runs of the restored code count as the newest again."""

        def kind(run: Any) -> tuple[str, ...]:
            return tuple(run.data.tags[f"skewd.{name}"] for name in ("method", "dataset", "settings"))

        newest = {kind(run): run for run in sorted(filter(_is_active, stored), key=logged_at)}
        for run in present:
            if newest[kind(run)].data.tags.get("skewd.source") != run.data.tags.get("skewd.source"):
                self.client.set_tag(run.info.run_id, "skewd.logged_again", now())


def _is_active(run: Any) -> bool:
    return bool(run.info.lifecycle_stage == "active")


def log_values(
    client: Any,
    run_id: str,
    metrics: Mapping[str, float],
    parameters: Mapping[str, str],
    tags: Mapping[str, str] | None = None,
    curves: Mapping[str, list[tuple[int, float]]] | None = None,
) -> None:
    from mlflow.entities import Metric, Param, RunTag

    time = now()
    points = [Metric(name, value, time, 0) for name, value in metrics.items()]
    points += [
        Metric(name, value, time, step) for name, curve in (curves or {}).items() for step, value in curve
    ]
    client.log_batch(
        run_id,
        points,
        [Param(*parameter) for parameter in parameters.items()],
        [RunTag(*tag) for tag in (tags or {}).items()],
    )


def log_files(client: Any, run_id: str, files: Mapping[str, str | bytes]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_files(Path(scratch), files)
        client.log_artifacts(run_id, scratch)


def write_files(folder: Path, files: Mapping[str, str | bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


#: What MLflow stores with a data set that was made by code.
DATASET_SOURCE = ("code", json.dumps({"tags": {}}))
DATASET_USE = ("mlflow.data.context", "eval")


def name_dataset(client: Any, run_id: str, tags: Mapping[str, str]) -> None:
    from mlflow.entities import Dataset, DatasetInput, InputTag

    dataset = Dataset(tags["skewd.dataset"], tags["skewd.data_digest"], *DATASET_SOURCE)
    client.log_inputs(run_id, [DatasetInput(dataset, [InputTag(*DATASET_USE)])])
