"""What earlier versions stored must always open. The files in formats/ are never rewritten.

Release d04dde8 wrote those in formats/1, and release e073da7 those in formats/2.
"""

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

from skewd.cli.main import main
from skewd.datasets.items import Dataset, Pair
from skewd.errors import InputError
from skewd.experiments import runner
from skewd.experiments.config import compose_config
from skewd.experiments.metrics import summarise
from skewd.experiments.results import FORMAT, Results, read_table
from skewd.tracking.client import connect, search_runs
from skewd.tracking.tracker import Tracker

FORMAT_1 = Path(__file__).parent / "formats" / "1"
FORMAT_2 = Path(__file__).parent / "formats" / "2"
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


def restore_runs(specimens, output):
    """Fill an empty store with two runs. In formats/1, one was logged through the server of `skewd ui`."""
    shutil.copytree(specimens / "mlflow" / "artifacts", output / "artifacts")
    text = (specimens / "mlflow" / "database.json").read_text().replace("{output}", output.as_uri())
    with closing(sqlite3.connect(output / "mlflow.db")) as database, database:
        for table, rows in json.loads(text).items():
            columns = ", ".join(rows[0])
            values = ", ".join(f":{column}" for column in rows[0])
            database.executemany(f"INSERT INTO {table} ({columns}) VALUES ({values})", rows)


@pytest.mark.usefixtures("tracker")
@pytest.mark.parametrize("place", ["output", "moved here"])
def test_format_1_runs_open_whole_wherever_the_folder_is(bench, place):
    restore_runs(FORMAT_1, bench.output)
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


def assert_holds(table, stored, but=()):
    """Every stored cell is there, to its eight digits. The table may have further columns."""
    columns = stored.columns.difference(but)
    pd.testing.assert_frame_equal(table[columns], stored[columns], check_dtype=False, rtol=1e-7)


@pytest.mark.parametrize(
    ("name", "methods", "n_units"),
    [("pairs", "skewd,skewd_auto,igci", 6), ("graphs", "skewd_mv,skewd_search", 2)],
)
def test_a_format_2_store_gives_back_every_value_with_its_origin(bench, name, methods, n_units):
    store = shutil.copytree(FORMAT_2 / "store", bench.folder / "outputs" / "store")
    data = ["~dataset.skew_noise", f"+dataset.specimen._target_=specimen_data.{name}"]
    overrides = [*data, f"method=[{methods}]", f"name={name}", f"table={name}", "engine.workers=1", REUSE]
    reused = runner.run_experiment(compose_config(overrides))
    assert reused.computed == 0
    assert_holds(reused.results.tables[name], read_table(FORMAT_2 / "results" / f"{name}.csv"))
    record = reused.results.experiments[name]
    assert (record["code"], record["versions"]["numpy"]) == (["0.1.0+e073da7a52"], "2.4.6")
    assert sum(sum(entry["units"].values()) for entry in record["origins"]) == n_units
    assert contents(store) == contents(FORMAT_2 / "store")


@pytest.mark.usefixtures("tracker")
def test_the_runs_of_the_second_release_open_whole_after_a_move(bench):
    restore_runs(FORMAT_2, bench.output)
    tracker = Tracker(bench.output.rename(bench.folder / "moved here"))
    results = tracker.read()
    saved = Results.load(FORMAT_2 / "results")
    for name, row, method in (("pairs", "IGCI", "igci"), ("graphs", "SkewD-MV", "skewd_mv")):
        stored = read_table(FORMAT_2 / "results" / f"{name}.csv").query(f"method == '{row}'")
        assert_holds(results.tables[name], stored.reset_index(drop=True), but=["confidence", "identifiable"])
        (origin,) = (entry for entry in saved.experiments[name]["origins"] if entry["method"] == method)
        (read,) = results.experiments[name]["origins"]
        assert origin.items() <= read.items()
    assert list(tracker.read("params.`method.skewd_mv.alpha` = '0.05'").experiments) == ["graphs"]
    assert tracker.log(results) == 0


def test_the_results_of_the_second_release_open_and_are_saved_whole(tmp_path):
    results = Results.load(FORMAT_2 / "results")
    summaries = {method: summarise(items) for _, method, _, items in results.runs()}
    assert [summaries[row]["accuracy"] for row in ("SkewD-LL", "SkewD-IT", "SkewD-LL (KDE)")] == [100, 50, 0]
    assert [summaries[row]["shd"] for row in ("SkewD-MV", "SkewD-MV (KDE)")] == [0, 2]
    results.save(tmp_path)
    for name in ("pairs.csv", "graphs.csv"):
        assert_holds(read_table(tmp_path / name), read_table(FORMAT_2 / "results" / name))
    stored = json.loads((FORMAT_2 / "results" / "provenance.json").read_bytes())["experiments"]
    for name, record in Results.load(tmp_path).experiments.items():
        assert stored[name].items() <= record.items()


@pytest.mark.usefixtures("bench")
@pytest.mark.parametrize(
    "folder", [FORMAT_1 / "results_of_real_methods", FORMAT_2 / "results"], ids=["1", "2"]
)
def test_what_a_release_computed_is_equal_today_or_was_changed_on_purpose(folder, capsys):
    """If you change a method's numbers, raise its version."""
    assert main(["verify", "--results", str(folder), "--per-experiment", "6"]) == 0
    said = capsys.readouterr().out
    verdicts = {
        (method, verdict) for verdict, method in re.findall(r"^(\w+) +\w+: (\w+) on", said, re.MULTILINE)
    }
    assert {("igci", "equal"), ("skewd_mv", "equal")} <= verdicts
    if folder.is_relative_to(FORMAT_1):
        assert {("skewd", "changed"), ("skewd_auto", "changed")} <= verdicts


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "provenance.json").write_text(json.dumps({"format": FORMAT + 1}))
    with pytest.raises(InputError, match="Upgrade"):
        Results.load(tmp_path)
