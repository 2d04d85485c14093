"""MLflow: one run per (method, data set), written from results and read back into them."""

import json
import logging
import os
import platform
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from filelock import FileLock

from skewd.errors import InputError
from skewd.experiments.metrics import summarise
from skewd.experiments.results import FORMAT, Results, check_format, read_table, table_to_csv
from skewd.experiments.runner import Curves
from skewd.experiments.store import digest
from skewd.files import make_folder

#: Read by MLflow on import. A server that is down should cost seconds, and nothing is reported elsewhere.
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


class Tracker:
    """The embedded SQLite store in ``output``, or the MLflow server at ``uri``."""

    def __init__(self, output: Path, uri: str | None = None) -> None:
        self._output, self._embedded = output.resolve(), uri is None
        self.uri = uri or f"sqlite:///{self._output / 'mlflow.db'}"

    def log(self, results: Results, curves: Curves | None = None) -> int:
        """Log the runs that are not there yet, and return how many. A half-written run is replaced."""
        logged = 0
        with self._lock():
            client = self._client()
            ids = {name: self._experiment(client, name) for name in results.experiments}
            finished = {name: self._finished_keys(client, experiment) for name, experiment in ids.items()}
            for name, method, dataset, items in results.runs():
                record = _own_record(results.experiments[name], method, dataset)
                key = _run_key(record, items)
                if key not in finished[name]:
                    own_curves = (curves or {}).get((method, dataset), {})
                    self._log_run(client, ids[name], key, record, items, own_curves)
                    logged += 1
        return logged

    def read(self, condition: str = "") -> Results:
        """Collect the finished runs that meet an MLflow filter, the newest of each kind.

        Full runs displace sample runs. Where a method ran with several settings on a data set, the overrides
        join its name.
        """
        if self._embedded and not (self._output / "mlflow.db").exists():
            raise InputError(f"{self._output} has no MLflow store. `skewd run` creates one.")
        client = self._client()
        from mlflow.exceptions import MlflowException

        try:
            return self._read(client, condition)
        except (MlflowException, OSError) as error:
            raise InputError(f"The runs in {self.uri} cannot be read: {str(error)[:300]}") from error

    def _read(self, client: Any, condition: str) -> Results:
        experiments = [experiment.experiment_id for experiment in client.search_experiments()]
        found = _search(
            client, experiments, " and ".join(filter(None, ["attributes.status = 'FINISHED'", condition]))
        )
        runs = sorted(
            (run for run in found if "skewd.key" in run.data.tags), key=lambda run: run.info.start_time
        )
        runs = [run for run in runs if run.data.tags["skewd.scale"] == "full"] or runs
        if not runs:
            raise InputError(
                f"No finished SkewD run in {self.uri}{' meets the filter' if condition else ''}."
            )
        tags = ("skewd.table", "skewd.method", "skewd.dataset", "skewd.settings")
        newest = {tuple(run.data.tags[tag] for tag in tags): run for run in runs}
        variants = Counter(key[:3] for key in newest)

        tables: dict[str, list[pd.DataFrame]] = {}
        records: dict[str, dict[str, Any]] = {}
        times: dict[str, dict[str, float]] = {}  # every run carries the time of its whole point of a sweep
        for key, run in newest.items():
            check_format(int(run.data.tags["skewd.format"]), self.uri)
            with tempfile.TemporaryDirectory() as scratch:
                folder = Path(client.download_artifacts(run.info.run_id, "", scratch))
                items, record = (
                    read_table(folder / "items.csv"),
                    json.loads((folder / "record.json").read_bytes()),
                )
            changes = [
                text
                for text in record["config"]["overrides"]
                if text.lstrip("+~").startswith(("method.", "solver", "seed"))
            ]
            if variants[key[:3]] > 1 and changes:
                items["method"] += f" [{' '.join(changes)}]"
            tables.setdefault(key[0], []).append(items)
            point = digest(record["config"]["overrides"])
            times.setdefault(record["config"]["name"], {})[point] = record["core_seconds"]
            merged = records.setdefault(record["config"]["name"], record)
            merged["datasets"] |= record["datasets"]
            merged["rows"] |= record["rows"]
            merged["config"]["method"] |= record["config"]["method"]
            merged["code"] = sorted({*merged["code"], *record["code"]})
            overrides = [*merged["config"]["overrides"], *record["config"]["overrides"]]
            merged["config"]["overrides"] = list(dict.fromkeys(overrides))
        for name, of_points in times.items():
            records[name]["core_seconds"] = sum(of_points.values())
        return Results({name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}, records)

    def _finished_keys(self, client: Any, experiment: str) -> set[str]:
        """Return the keys of an experiment's finished runs, and delete those that a killed writer left."""
        keys = set()
        for run in list(_search(client, [experiment], f"tags.`skewd.format` = '{FORMAT}'")):
            if run.info.status == "FINISHED":
                keys.add(run.data.tags["skewd.key"])
            elif run.data.tags["skewd.writer"] == self._writer():
                client.delete_run(run.info.run_id)
        return keys

    def _log_run(
        self,
        client: Any,
        experiment: str,
        key: str,
        record: dict[str, Any],
        items: pd.DataFrame,
        curves: dict[str, Any],
    ) -> None:
        from mlflow.entities import Metric, Param

        config, (method,), ((dataset, data),) = record["config"], record["rows"], record["datasets"].items()
        tags = {
            "format": FORMAT,
            "key": key,
            "writer": self._writer(),
            "experiment": config["name"],
            "table": config["table"],
            "method": method,
            "dataset": dataset,
            "settings": digest([config["method"], config["seed"]]),
            "scale": config["scale"]["name"],
            "code": ", ".join(record["code"]),
            "versions": " ".join(f"{name}=={version}" for name, version in record["versions"].items()),
            "data_digest": data["digest"],
            "note": data["note"],
        }
        run = client.create_run(
            experiment,
            tags={f"skewd.{k}": str(v) for k, v in tags.items()},
            run_name=f"{method} on {dataset}",
        ).info.run_id
        now = int(time.time() * 1000)
        metrics = [Metric(name, value, now, 0) for name, value in summarise(items).items()]
        metrics += [Metric(name, value, now, step) for name, curve in curves.items() for step, value in curve]
        settings = pd.json_normalize({k: config[k] for k in ("method", "dataset", "seed", "scale")}).iloc[0]
        client.log_batch(run, metrics, [Param(str(name), str(value)) for name, value in settings.items()])
        with tempfile.TemporaryDirectory() as scratch:
            files = {
                "items.csv": table_to_csv(items),
                "config.yaml": yaml.safe_dump(config, sort_keys=False),
                "record.json": json.dumps(record, indent=1),
            }
            for name, text in files.items():
                (Path(scratch) / name).write_text(text, encoding="utf-8")
            client.log_artifacts(run, scratch)
        client.set_terminated(run)

    def _client(self) -> Any:
        for name, value in ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        from mlflow import MlflowClient

        for noisy in ("mlflow", "alembic", "urllib3"):
            logging.getLogger(noisy).setLevel(logging.ERROR)
        if self._embedded and not (self._output / "mlflow.db").exists():
            # A first run killed among MLflow's migrations would leave a database that never opens again.
            with tempfile.TemporaryDirectory(dir=self._output, prefix=".part") as scratch:
                MlflowClient(f"sqlite:///{Path(scratch) / 'new.db'}").search_experiments()
                (Path(scratch) / "new.db").replace(self._output / "mlflow.db")
        return MlflowClient(self.uri)

    def _experiment(self, client: Any, name: str) -> str:
        if found := client.get_experiment_by_name(name):
            if found.lifecycle_stage != "active":
                client.restore_experiment(found.experiment_id)
            return str(found.experiment_id)
        artifacts = (self._output / "artifacts").as_uri() if self._embedded else None
        # The tag makes MLflow's pages open on the table of runs, and not on its tools for language models.
        return str(
            client.create_experiment(name, artifacts, {"mlflow.experimentKind": "custom_model_development"})
        )

    def _lock(self) -> FileLock:
        make_folder(self._output)
        return FileLock(self._output / "mlflow.lock")

    def _writer(self) -> str:
        """Names those who share this lock, whose unfinished runs are therefore dead and not merely slow."""
        return "embedded" if self._embedded else digest([platform.node(), self._output])


def _own_record(record: dict[str, Any], method: str, dataset: str) -> dict[str, Any]:
    """Narrow an experiment's record to one run."""
    key = record["rows"][method]
    config = record["config"] | {"method": {key: record["config"]["method"][key]}}
    return record | {
        "config": config,
        "rows": {method: key},
        "datasets": {dataset: record["datasets"][dataset]},
    }


def _run_key(record: dict[str, Any], items: pd.DataFrame) -> str:
    """Identify a run by its settings and its rows, whichever table of results they were cut from."""
    config, table = record["config"], items.replace("", None).dropna(axis=1, how="all").sort_index(axis=1)
    return digest(
        [config["method"], config["seed"], config["scale"]["name"], record["datasets"], table_to_csv(table)]
    )


def _search(client: Any, experiments: list[str], condition: str) -> Iterator[Any]:
    page = client.search_runs(experiments, condition)
    yield from page
    while page.token:
        page = client.search_runs(experiments, condition, page_token=page.token)
        yield from page
