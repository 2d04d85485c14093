"""Results into MLflow runs."""

import json
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from skewd.experiments import origins
from skewd.experiments.digests import digest
from skewd.experiments.metrics import summarise
from skewd.experiments.progress import with_progress
from skewd.experiments.results import FORMAT, Curves, Results, table_to_csv
from skewd.tracking.client import search_runs

#: Makes MLflow's pages open on the table of runs, and not on its tools for language models.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}


@dataclass(frozen=True)
class _Run:
    """One method on one data set, with the experiment's record narrowed to these."""

    method: str
    dataset: str
    record: dict[str, Any]
    items: pd.DataFrame

    @classmethod
    def of(cls, record: dict[str, Any], method: str, dataset: str, items: pd.DataFrame) -> "_Run":
        key = record["rows"][method]
        narrowed = record | {
            "config": record["config"] | {"method": {key: record["config"]["method"][key]}},
            "rows": {method: key},
            "datasets": {dataset: record["datasets"][dataset]},
        }
        if "origins" in record:
            narrowed |= origins.describe(origins.entries_of(record, key, dataset))
        return cls(method, dataset, narrowed, items)

    @property
    def sources(self) -> list[str]:
        return sorted({entry["source"] for entry in self.record.get("origins", []) if entry["source"]})

    @property
    def key(self) -> str:
        """Identify a run by its settings, source and rows, whichever table of results they were cut from."""
        config = self.record["config"]
        settings = [config["method"], config["seed"], config["scale"]["name"], self.record["datasets"]]
        table = self.items.replace("", None).dropna(axis=1, how="all").sort_index(axis=1)
        return digest([*settings, table_to_csv(table), *self.sources])


@dataclass(frozen=True)
class Writer:
    client: Any
    name: str  # of those who share a lock, whose unfinished runs are therefore dead and not merely slow
    artifact_location: str | None  # of new experiments; None leaves it to the server

    def log(self, results: Results, curves: Curves) -> int:
        ids = {name: self._experiment(name) for name in results.experiments}
        finished = {name: self._finished_keys(experiment) for name, experiment in ids.items()}
        new = []
        for name, method, dataset, items in results.runs():
            run = _Run.of(results.experiments[name], method, dataset, items)
            if run.key not in finished[name]:
                new.append((ids[name], run))
        for experiment, run in with_progress(new, len(new), "Logging to MLflow"):
            self._log_run(experiment, run, curves.get((run.method, run.dataset), {}))
        return len(new)

    def _experiment(self, name: str) -> str:
        if found := self.client.get_experiment_by_name(name):
            if found.lifecycle_stage != "active":
                self.client.restore_experiment(found.experiment_id)
            return str(found.experiment_id)
        return str(self.client.create_experiment(name, self.artifact_location, _EXPERIMENT_TAGS))

    def _finished_keys(self, experiment: str) -> set[str]:
        """Return the keys of an experiment's finished runs, and delete those that a killed writer left."""
        keys = set()
        for run in search_runs(self.client, f"tags.`skewd.format` = '{FORMAT}'", [experiment]):
            if run.info.status == "FINISHED":
                keys.add(run.data.tags["skewd.key"])
            elif run.data.tags["skewd.writer"] == self.name:
                self.client.delete_run(run.info.run_id)
        return keys

    def _log_run(self, experiment: str, run: _Run, curves: dict[str, list[tuple[int, float]]]) -> None:
        from mlflow.entities import Metric, Param

        config = run.record["config"]
        tags = self._tags(run)
        run_id = self.client.create_run(
            experiment, tags=tags, run_name=f"{run.method} on {run.dataset}"
        ).info.run_id
        now = int(time.time() * 1000)
        metrics = [Metric(name, value, now, 0) for name, value in summarise(run.items).items()]
        metrics += [Metric(name, value, now, step) for name, curve in curves.items() for step, value in curve]
        settings = pd.json_normalize({k: config[k] for k in ("method", "dataset", "seed", "scale")}).iloc[0]
        params = [Param(str(name), str(value)) for name, value in settings.items()]
        self.client.log_batch(run_id, metrics, params)
        _name_dataset(self.client, run_id, tags)
        files = {
            "items.csv": table_to_csv(run.items),
            "config.yaml": yaml.safe_dump(config, sort_keys=False),
            "record.json": json.dumps(run.record, indent=1),
        }
        with tempfile.TemporaryDirectory() as scratch:
            for name, text in files.items():
                (Path(scratch) / name).write_text(text, encoding="utf-8")
            self.client.log_artifacts(run_id, scratch)
        self.client.set_terminated(run_id)

    def _tags(self, run: _Run) -> dict[str, str]:
        config = run.record["config"]
        data = run.record["datasets"][run.dataset]
        tags = {
            "format": FORMAT,
            "key": run.key,
            "writer": self.name,
            "experiment": config["name"],
            "table": config["table"],
            "method": run.method,
            "dataset": run.dataset,
            "settings": digest([config["method"], config["seed"]]),
            "scale": config["scale"]["name"],
            "items": f"{data['items']} of {data['of']}",
            "code": ", ".join(run.record["code"]),
            "source": ", ".join(run.sources),
            "versions": " ".join(f"{name}=={version}" for name, version in run.record["versions"].items()),
            "hardware": run.record["hardware"],
            "data_digest": data["digest"],
            "note": data["note"],
        }
        return {f"skewd.{name}": str(value) for name, value in tags.items()}


def name_missing_datasets(client: Any) -> None:
    """Fill the Dataset column of the runs that were logged without it."""
    finished = search_runs(client, "attributes.status = 'FINISHED'")
    unnamed = [run for run in finished if not (run.inputs and run.inputs.dataset_inputs)]
    for run in with_progress(unnamed, len(unnamed), "Naming the runs' data sets"):
        _name_dataset(client, run.info.run_id, run.data.tags)


def _name_dataset(client: Any, run_id: str, tags: dict[str, str]) -> None:
    from mlflow.entities import Dataset, DatasetInput, InputTag

    dataset = Dataset(tags["skewd.dataset"], tags["skewd.data_digest"], "code", json.dumps({"tags": {}}))
    client.log_inputs(run_id, [DatasetInput(dataset, [InputTag("mlflow.data.context", "eval")])])
