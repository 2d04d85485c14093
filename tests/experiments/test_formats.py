"""What earlier versions stored must always open. The files in formats/1 are never rewritten."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import numpy as np
import pandas as pd
import pytest

from skewd.datasets.items import Dataset, Pair
from skewd.errors import InputError
from skewd.experiments import runner
from skewd.experiments.config import compose_config
from skewd.experiments.metrics import summarise
from skewd.experiments.results import FORMAT, Results, read_table
from skewd.tracking.client import connect, search_runs
from skewd.tracking.tracker import Tracker

FORMAT_1 = Path(__file__).parent / "formats" / "1"
WHOLE_NUMBERS = (
    "~dataset.skew_noise",
    "+dataset.whole._target_=toy_methods.whole_numbers",
    "engine.workers=1",
)
REUSE = "store.reuse_other_code=true"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_format_1_entry_is_found_under_its_key(bench, monkeypatch):
    shutil.copytree(FORMAT_1 / "store", bench.output / "store")
    pair = Pair(1, np.array([0.0, 1.0, 2.5]), np.array([3.0, -1.0, 0.25]), False)
    monkeypatch.setattr(runner, "load_datasets", lambda *_: [(Dataset("Three points", (pair,)), 1)])
    finished = bench.run("+method.igci.value=1.5", REUSE, method="Constant")
    assert finished.computed == 0
    assert list(finished.results.tables["pairs"]["score"]) == [-1.5]


def test_a_format_1_store_is_offered_kept_and_reused_on_request(bench, capsys):
    store = shutil.copytree(FORMAT_1 / "store", bench.folder / "outputs" / "store")
    reused = runner.run_experiment(compose_config([*WHOLE_NUMBERS, "method=[skewd,igci]", REUSE]))
    record = reused.results.experiments["custom"]
    assert reused.computed == 0
    assert (record["code"], record["versions"], record["hardware"]) == (
        ["0.1.0+d04dde8ace"],
        {},
        "not recorded",
    )

    assert runner.run_experiment(compose_config([*WHOLE_NUMBERS, "method=igci"])).computed == 2
    assert re.search(f"The store has 2 .*add {REUSE}", capsys.readouterr().err)
    assert contents(store / "v1") == contents(FORMAT_1 / "store" / "v1")


def restore_format_1_runs(output):
    """Fill an empty store with two runs: one logged directly, and one through the server of `skewd ui`."""
    shutil.copytree(FORMAT_1 / "mlflow" / "artifacts", output / "artifacts")
    text = (FORMAT_1 / "mlflow" / "database.json").read_text().replace("{output}", output.as_uri())
    with closing(sqlite3.connect(output / "mlflow.db")) as database, database:
        for table, rows in json.loads(text).items():
            columns = ", ".join(rows[0])
            values = ", ".join(f":{column}" for column in rows[0])
            database.executemany(f"INSERT INTO {table} ({columns}) VALUES ({values})", rows)


@pytest.mark.usefixtures("tracker")
@pytest.mark.parametrize("place", ["output", "moved here"])
def test_format_1_runs_open_whole_wherever_the_folder_is(bench, place):
    restore_format_1_runs(bench.output)
    output = bench.output.rename(bench.folder / place)
    tracker = Tracker(output)
    stored = pd.concat(map(read_table, (FORMAT_1 / "mlflow").rglob("items.csv")))
    before = contents(output)
    results = tracker.read()
    assert sorted(results.tables["pairs"].to_numpy().tolist()) == sorted(stored.to_numpy().tolist())
    assert results.experiments["served"]["versions"]["numpy"] == "2.4.6"
    assert contents(output) == before

    tracker.prepare_for_browsing()
    client = connect(tracker.uri)
    runs = search_runs(client, "")
    assert [run.inputs.dataset_inputs[0].dataset.name for run in runs] == ["Whole numbers"] * 2
    assert all(
        Path(url2pathname(urlparse(run.info.artifact_uri).path), "items.csv").is_file() for run in runs
    )
    assert tracker.log(results) == 0


def test_format_1_results_open_and_are_saved_unchanged(tmp_path):
    results = Results.load(FORMAT_1 / "results")
    summaries = {method: summarise(items) for _, method, _, items in results.runs()}
    assert (summaries["Constant"]["items"], summaries["Constant"]["accuracy"]) == (4, 75)
    assert summaries["Chain"]["shd"] == 10
    results.save(tmp_path)
    for name in ("pairs.csv", "graphs.csv"):
        assert (tmp_path / name).read_text() == (FORMAT_1 / "results" / name).read_text()


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "provenance.json").write_text(json.dumps({"format": FORMAT + 1}))
    with pytest.raises(InputError, match="Upgrade"):
        Results.load(tmp_path)
