import json
import shutil
import sys
from functools import partialmethod
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import requests
import yaml

import skewd
from skewd.cli.main import main
from skewd.errors import InputError
from skewd.experiments.results import Results
from skewd.experiments.runner import run_experiment
from skewd.report.record import notices
from skewd.tracking.client import ENVIRONMENT
from skewd.tracking.tracker import Tracker

FORMAT_1 = Path(__file__).parent / "formats" / "1" / "results"
TRACKED = "tracking.enabled=true"


@pytest.fixture(autouse=True)
def _no_telemetry(monkeypatch):
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)


def client_and_runs(uri, experiment="custom"):
    from mlflow import MlflowClient

    client = MlflowClient(uri)
    return client, client.search_runs([client.get_experiment_by_name(experiment).experiment_id])


def test_a_run_holds_its_config_provenance_metrics_table_and_curves(bench, tracker):
    for _ in range(2):
        assert main(["run", *bench.overrides(TRACKED, "+method.igci.factor=2")]) == 0
    client, (run,) = client_and_runs(tracker.uri)
    results = bench.run("+method.igci.factor=2").results
    scores = results.tables["pairs"]["score"]
    ((dataset, data),) = results.experiments["custom"]["datasets"].items()

    assert (run.info.run_name, run.info.status) == (f"Toy [factor=2] on {data['title']}", "FINISHED")
    assert (run.data.params["method.igci.factor"], run.data.params["dataset.skew_noise.n"]) == ("2", "30")
    assert run.data.metrics["accuracy"] == 100 * (scores > 0).mean()
    assert run.data.tags["skewd.code"].startswith(skewd.__version__)
    assert run.data.tags["skewd.data_digest"] == data["digest"]
    assert f"numpy=={np.__version__}" in run.data.tags["skewd.versions"]
    (used,) = run.inputs.dataset_inputs
    assert (used.dataset.name, used.dataset.digest) == (dataset, data["digest"])
    curve = client.get_metric_history(run.info.run_id, "forward/climb")
    assert sorted((point.step, point.value) for point in curve) == [(0, -3), (5, -1)]
    files = Path(client.download_artifacts(run.info.run_id, "", bench.folder))
    assert list(pd.read_csv(files / "items.csv")["score"]) == pytest.approx(list(scores))
    assert yaml.safe_load((files / "config.yaml").read_text())["method"]["igci"]["factor"] == 2
    assert json.loads((files / "record.json").read_text())["hardware"]


def test_a_sweep_reads_back_with_its_settings_in_the_names(bench, tracker, capsys):
    sweep = ("+method.igci.factor=1,-1", "dataset.skew_noise.skewness=0.5,1", "--multirun")
    overrides = [text for text in bench.overrides(TRACKED, *sweep) if not text.endswith("skewness=1")]
    assert main(["run", *overrides]) == 0
    assert "Point 4 of 4: method.igci.factor=-1 dataset.skew_noise.skewness=1" in capsys.readouterr().err
    results = tracker.read()
    scores = results.tables["pairs"].pivot(index=["dataset", "pair"], columns="method", values="score")
    assert scores.shape == (16, 2)
    assert list(scores["Toy"]) == list(-scores["Toy [factor=-1]"])
    assert len(results.experiments["custom"]["datasets"]) == 2
    alone = tracker.read("params.`method.igci.factor` = '-1'")
    assert set(alone.tables["pairs"]["method"]) == {"Toy [factor=-1]"}


def test_full_runs_displace_samples(bench, tracker):
    tracker.log(bench.run("scale=sample").results)
    assert tracker.read().is_sample
    tracker.log(bench.run().results)
    tracker.log(bench.run("scale=sample", "seed=1").results)
    assert len(tracker.read().tables["pairs"]) == 8


def test_a_later_run_on_less_data_replaces_none_on_more(bench, tracker):
    tracker.log(bench.run("items=2").results)
    assert tracker.read().extent == "partial"
    whole = bench.run().results
    tracker.log(whole)
    tracker.log(bench.run("items=3").results)
    tracker.log(bench.run("scale.max_rows=10").results)
    found = tracker.read()
    assert found.extent == "full"
    assert list(found.tables["pairs"]["score"]) == pytest.approx(list(whole.tables["pairs"]["score"]))


def test_a_run_of_newer_code_replaces_the_older_and_keeps_its_own_origin(bench, tracker, own_code):
    for value in (1.0, 2.0):
        own_code.write_method(body=f"value = {value}")
        results = bench.run(method="mine.Mine").results
        tracker.log(results)
    found = tracker.read()
    assert set(found.tables["pairs"]["score"].abs()) == {2}
    assert found.experiments["custom"]["origins"] == results.experiments["custom"]["origins"]


def test_newer_code_wins_over_more_items_and_the_report_says_so(bench, tracker, own_code, reports, capsys):
    def log(value, *overrides):
        own_code.write_method(body=f"value = {value}")
        tracker.log(bench.run(*overrides, method="mine.Mine").results)
        assert main(["report", "--mlflow", "--output", str(bench.output)]) == 0
        return list(tracker.read().tables["pairs"]["score"].abs()), capsys.readouterr().err

    log(1.0)
    scores, said = log(2.0, "items=2")
    assert scores == [2, 2]
    assert "A run of older code on more data (8 items) was left out" in said
    assert any("older code" in notice for notice in notices(tracker.read()))
    scores, said = log(1.0)  # the edit is undone
    assert (scores, "older code" in said) == ([1] * 8, False)
    scores, said = log(3.0, "scale=sample")
    assert (scores, "The newest code has run only on a sample" in said) == ([1] * 8, True)


def test_a_copied_folder_is_read_and_written_where_it_now_is(bench, tracker):
    tracker.log(bench.run().results)
    before = set(bench.output.rglob("*"))
    copy = Tracker(shutil.copytree(bench.output, bench.folder / "from the cluster"))
    later = run_experiment(bench.config("seed=1", "output=other")).results
    assert copy.log(later) == 1
    assert set(bench.output.rglob("*")) == before
    shutil.rmtree(bench.output)
    assert len(copy.read().tables["pairs"]) == 16


def test_lost_files_are_named(bench, tracker):
    tracker.log(bench.run().results)
    next(bench.output.rglob("items.csv")).unlink()
    with pytest.raises(InputError, match="files of the run 'Toy on"):
        tracker.read()


def test_every_page_of_experiments_is_read(bench, tracker, monkeypatch):
    for seed in range(3):
        tracker.log(bench.run(f"name=number{seed}", f"seed={seed}", "items=1").results)
    client = type(client_and_runs(tracker.uri, "number0")[0])
    monkeypatch.setattr(client, "search_experiments", partialmethod(client.search_experiments, max_results=1))
    assert len(tracker.read().experiments) == 3


def test_a_new_database_is_closed_before_it_is_renamed(tmp_path, monkeypatch):
    replace = Path.replace
    was_open = []

    def watched(path, target):
        was_open.append(str(path) in {file.path for file in psutil.Process().open_files()})
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", watched)
    Tracker(tmp_path).log(Results())
    assert was_open == [False]


def test_a_half_written_run_is_ignored_and_then_replaced(bench, tracker, monkeypatch):
    results = bench.run().results
    with monkeypatch.context() as patch:
        patch.setattr("mlflow.MlflowClient.log_artifacts", lambda *_: sys.exit())
        with pytest.raises(SystemExit):
            tracker.log(results)
    with pytest.raises(InputError, match="No finished SkewD run"):
        tracker.read()
    assert tracker.log(results) == 1
    assert [run.info.status for run in client_and_runs(tracker.uri)[1]] == ["FINISHED"]


def test_saved_results_are_not_logged_a_second_time(bench, tracker):
    results = bench.run().results
    assert tracker.log(results) == 1
    results.save(bench.folder / "saved")
    assert tracker.log(Results.load(bench.folder / "saved")) == 0


def test_a_server_takes_the_runs_and_its_going_down_loses_nothing(bench, tracker, processes, capsys):
    """The server is that of `skewd ui`, which has results to show from the start."""
    port = processes.free_port()
    uri = f"http://127.0.0.1:{port}"
    server = processes.start("skewd", "ui", "--output", bench.output, "--port", port, "--load", FORMAT_1)
    processes.wait_until(lambda: processes.listens(port), server)
    assert "<title>MLflow</title>" in requests.get(uri, timeout=240).text
    members = [psutil.Process(server.pid), *psutil.Process(server.pid).children(recursive=True)]
    sockets = [found for member in members for found in member.net_connections() if found.status == "LISTEN"]
    assert {found.laddr.ip for found in sockets} == {"127.0.0.1"}

    remote = (TRACKED, f"tracking.uri='{uri}'", "output=elsewhere")
    assert main(["run", *bench.overrides(*remote)]) == 0
    served = Tracker(bench.folder / "elsewhere", uri).read()
    assert set(served.experiments) == {"custom", *Results.load(FORMAT_1).experiments}
    scores = served.tables["pairs"].query("method == 'Toy'")["score"]
    assert list(scores) == pytest.approx(list(bench.run().results.tables["pairs"]["score"]))
    assert not (bench.folder / "elsewhere" / "mlflow.db").exists()

    server.terminate()
    processes.wait_until(lambda: processes.are_gone(members))
    assert set(tracker.read().experiments) == set(served.experiments)
    assert tracker.log(bench.run("seed=2").results) == 1
    assert main(["run", *bench.overrides(*remote, "seed=1")]) == 0
    assert "Not logged to MLflow" in capsys.readouterr().err
    assert bench.run("output=elsewhere", "seed=1").computed == 0
    with pytest.raises(InputError, match="cannot be read"):
        Tracker(bench.folder / "elsewhere", uri).read()
