"""Many runs into the embedded store in one transaction. MLflow's client needs nine for each, and ten times as long."""

import sqlite3
import uuid
from collections.abc import Sequence
from typing import Any

from skewd.tracking.client import now
from skewd.tracking.embedded import EmbeddedStore
from skewd.tracking.writing import DATASET_SOURCE, DATASET_USE, NewRun, write_files

_COLUMNS = {
    "runs": "run_uuid, name, experiment_id, status, start_time, end_time, artifact_uri, "
    "lifecycle_stage, user_id, source_type, source_name, entry_point_name, source_version",
    "params": "run_uuid, key, value",
    "tags": "run_uuid, key, value",
    "metrics": "run_uuid, key, value, timestamp, step, is_nan",
    "latest_metrics": "run_uuid, key, value, timestamp, step, is_nan",
    "datasets": "dataset_uuid, experiment_id, name, digest, dataset_source_type, dataset_source",
    "inputs": "input_uuid, source_type, source_id, destination_type, destination_id",
    "input_tags": "input_uuid, name, value",
}
_AS_MLFLOW_STARTS_A_RUN = ("active", "unknown", "UNKNOWN", "", "", "")


def insert_runs(store: EmbeddedStore, runs: Sequence[NewRun]) -> bool:
    """Return False, with nothing written, if this MLflow's tables are not as expected."""
    try:
        with store.transaction() as database:
            stored = [_insert(database, store, run) for run in runs]
            for run_id, run in zip(stored, runs, strict=True):
                write_files(store.artifacts / run_id / "artifacts", run.entry.files)
    except sqlite3.DatabaseError:
        return False
    return True


def _insert(database: sqlite3.Connection, store: EmbeddedStore, run: NewRun) -> str:
    def add(table: str, rows: list[tuple[Any, ...]]) -> None:
        blanks = ", ".join("?" * len(rows[0]))
        database.executemany(f"INSERT INTO {table} ({_COLUMNS[table]}) VALUES ({blanks})", rows)

    entry = run.entry
    run_id, input_id, started, name = uuid.uuid4().hex, uuid.uuid4().hex, now(), entry.name
    address = (store.artifacts / run_id / "artifacts").as_uri()
    times = (started, started + entry.milliseconds)
    add("runs", [(run_id, name, run.experiment_id, entry.status, *times, address, *_AS_MLFLOW_STARTS_A_RUN)])
    add("params", [(run_id, *parameter) for parameter in entry.parameters.items()])
    add("tags", [(run_id, *tag) for tag in (run.tags | {"mlflow.runName": name}).items()])
    curves = {metric: [(0, value)] for metric, value in entry.metrics.items()} | dict(entry.curves)
    points = [
        (run_id, key, value, started, step, False) for key, curve in curves.items() for step, value in curve
    ]
    add("metrics", points)
    add("latest_metrics", list({point[1]: point for point in points}.values()))

    dataset = (run.experiment_id, run.tags["skewd.dataset"], run.tags["skewd.data_digest"])
    query = "SELECT dataset_uuid FROM datasets WHERE experiment_id = ? AND name = ? AND digest = ?"
    if not (known := database.execute(query, dataset).fetchone()):
        known = (uuid.uuid4().hex,)
        add("datasets", [(*known, *dataset, *DATASET_SOURCE)])
    add("inputs", [(input_id, "DATASET", *known, "RUN", run_id)])
    add("input_tags", [(input_id, *DATASET_USE)])
    return run_id
