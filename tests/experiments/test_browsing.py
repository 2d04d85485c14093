"""What MLflow is told: parents, descriptions, the paper's values, durations and statuses."""

import json
import shutil
from pathlib import Path

import pytest

from skewd.cli.main import main
from skewd.experiments.results import Results
from skewd.files import packaged
from skewd.tracking import bulk
from skewd.tracking import tracker as tracker_module
from skewd.tracking.client import connect, search_runs
from skewd.tracking.tracker import Tracker

TRACKED = "tracking.enabled=true"
SWEEP = (TRACKED, "+method.igci.factor=1,-1", "seed=0,1")


def children_and_parents(tracker):
    runs = search_runs(connect(tracker.uri), "", with_tag="")
    return [r for r in runs if "skewd.key" in r.data.tags], [
        r for r in runs if "skewd.key" not in r.data.tags
    ]


def committed(*experiments):
    results = Results.load(packaged("results"))
    tables = {name: table[table["experiment"].isin(experiments)] for name, table in results.tables.items()}
    records = {name: results.experiments[name] for name in experiments}
    return Results({name: table for name, table in tables.items() if len(table)}, records)


def test_a_sweep_is_a_parent_with_its_summary_and_children_named_by_what_was_swept(bench, tracker):
    for _ in range(2):
        assert bench.sweep(*SWEEP) == 0
    children, (parent,) = children_and_parents(tracker)
    assert (parent.info.run_name, parent.info.status) == ("Sweep of factor, seed", "FINISHED")
    assert {child.data.tags["mlflow.parentRunId"] for child in children} == {parent.info.run_id}
    assert sorted(child.info.run_name for child in children) == [
        f"factor={factor} seed={seed}: Toy on LSs skewness=1 n=30 pairs=8"
        for factor in (-1, 1)
        for seed in (0, 1)
    ]
    assert {(c.data.params["row"], c.data.params["method"]) for c in children} == {
        ("Toy", "Toy"),
        ("Toy", "Toy [factor=-1]"),
    }
    described = parent.data.tags["mlflow.note.content"]
    assert ("skewd run method=igci" in described, "tracking" in described) == (True, False)
    files = Path(connect(tracker.uri).download_artifacts(parent.info.run_id, "", bench.folder))
    for suffix in ("csv", "md", "tex", "png", "pdf"):
        assert (files / f"summary.{suffix}").read_bytes() == bench.summary(suffix).read_bytes()

    assert bench.sweep(TRACKED, "+method.igci.factor=1,-1", "seed=0,1,2") == 0
    children, parents = children_and_parents(tracker)
    of_each = [sum(c.data.tags["mlflow.parentRunId"] == p.info.run_id for c in children) for p in parents]
    assert sorted(of_each) == [4, 6]
    assert len(tracker.read().tables["pairs"]) == 6 * 8


def test_a_replication_is_a_parent_with_its_report_and_adopts_earlier_runs(bench, tracker):
    settings = [
        "scale=sample",
        "sample_items=1",
        "method=igci",
        f"output='{bench.output}'",
        "engine.workers=1",
    ]
    assert main(["run", "experiment=skew_noise", *settings]) == 0
    assert main(["replicate", "experiments=[skew_noise]", *settings]) == 0
    children, (parent,) = children_and_parents(tracker)
    assert len(children) == 3 * 6
    assert {child.data.tags["mlflow.parentRunId"] for child in children} == {parent.info.run_id}
    kept = {file.path for file in connect(tracker.uri).list_artifacts(parent.info.run_id)}
    assert (parent.info.run_name, kept) == ("Replication (sample)", {"report.html", "tables", "figures"})


def test_the_status_is_true(bench, tracker, own_code):
    assert bench.sweep(TRACKED, "+method.igci.kind=ValueError", "seed=0,1", method="Raising") == 1
    children, parents = children_and_parents(tracker)
    assert [run.info.status for run in children + parents] == ["FAILED"] * 3
    assert set(tracker.read().tables["pairs"]["error"].str[:10]) == {"ValueError"}

    own_code.write_method(body="value = 1.0 if seed == 0 else exec('raise KeyboardInterrupt')")
    assert bench.sweep(TRACKED, "seed=0,1", method="mine.Mine") == 130
    assert sorted(parent.info.status for parent in children_and_parents(tracker)[1]) == ["FAILED", "KILLED"]


def test_the_parent_of_a_killed_sweep_stops_running_but_not_that_of_a_live_one(
    bench, tracker, own_code, processes
):
    own_code.write_method(head="import time", body="value = time.sleep(300 * seed) or 1.0")
    overrides = bench.overrides(TRACKED, "seed=0,1", method="mine.Mine")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(own_code.folder))
        sweep = processes.start("skewd", "run", *overrides, "-m")

    def statuses():
        tracker.prepare_for_browsing()
        return [parent.info.status for parent in children_and_parents(tracker)[1]]

    processes.wait_until(lambda: children_and_parents(tracker)[0], sweep)
    assert statuses() == ["RUNNING"]
    processes.end(sweep)
    assert statuses() == ["KILLED"]


def test_the_papers_values_and_tables_are_there(tracker):
    results = committed("skew_noise", "benchmarks", "auto", "baselines_pairs", "multivariate")
    tracker.log(results)
    client = connect(tracker.uri)
    runs = {run.info.run_name: run for run in search_runs(client, "")}
    run = runs["SkewD-IT on LSs(1.750)"]
    assert (run.data.metrics["paper_accuracy"], next(iter(run.data.metrics))) == (92, "accuracy")
    assert run.data.metrics["accuracy_minus_paper"] == run.data.metrics["accuracy"] - 92
    assert {tag for tag in run.data.tags if "." not in tag} == {
        *(f"table_{n}" for n in (3, 4, 5, 6, 9)),
        "figure_2",
    }
    items = results.tables["pairs"].query("method == 'SkewD-IT' and dataset == 'LSs(1.750)'")
    assert run.info.end_time - run.info.start_time == round(1000 * items["seconds"].sum())
    cut = runs["SkewD-IT on Tue"].data.metrics
    assert cut["accuracy_minus_paper"] == pytest.approx(
        cut["accuracy_scored_as_paper"] - cut["paper_accuracy"]
    )
    assert "paper_shd" in runs["SkewD-MV on ER6"].data.metrics

    table = (packaged("results").parent / "tables" / "table-05-skew-accuracy.csv").read_text().splitlines()
    cells = {(line.split(",")[0], name) for line in table[1:] for name in table[0].split(",")[2::3]}
    found = search_runs(client, "tags.table_5 = 'true'")
    assert sorted((run.data.params["method"], run.data.params["dataset"]) for run in found) == sorted(cells)

    described = client.get_experiment_by_name("skew_noise").tags["mlflow.note.content"]
    assert all(
        part in described for part in ("skewed noise", "skewd run experiment=skew_noise", "[Table 5](")
    )


def test_a_changed_setting_gets_no_value_of_the_papers(bench, tracker):
    settings = ["items=1", "dataset.skew_noise.classes=['LSs(1.750)']", f"output='{bench.output}'"]
    assert main(["run", "noise=gaussian,skew_normal", *settings, "engine.workers=1", "-m"]) == 0
    runs = {run.data.params["method"]: run.data for run in children_and_parents(tracker)[0]}
    plain, changed = runs["SkewD-LL"], runs["SkewD-LL [noise=gaussian]"]
    assert (plain.metrics["paper_accuracy"], plain.tags["table_5"]) == (100, "true")
    assert not [name for name in (*changed.metrics, *changed.tags) if "paper" in name or "table_" in name]


def test_one_transaction_logs_what_the_client_would(tracker, bench, monkeypatch):
    def logged(name):
        other = Tracker(shutil.copytree(bench.output, bench.folder / name))
        results = committed("multivariate")
        other.log(results, {("SkewD-MV", "ER6"): {"forward/newton": [(0, -3.0), (5, -1.0)]}})
        client = connect(other.uri)
        runs = {}
        for run in search_runs(client, ""):
            whole = run.to_dictionary()
            whole["info"]["end_time"] -= whole["info"].pop("start_time")
            del whole["info"]["run_id"], whole["info"]["artifact_uri"], whole["data"]["tags"]["skewd.order"]
            folder = Path(client.download_artifacts(run.info.run_id, ""))
            whole["files"] = {path.name: path.read_bytes() for path in folder.iterdir()}
            whole["curve"] = [
                (p.step, p.value) for p in client.get_metric_history(run.info.run_id, "forward/newton")
            ]
            runs[run.info.run_name] = whole
        return runs

    by_client = logged("client")
    monkeypatch.setattr(tracker_module, "_MANY_RUNS", 1)
    with monkeypatch.context() as patch:
        patch.setattr("mlflow.MlflowClient.create_run", None)
        assert logged("bulk") == by_client
    monkeypatch.setitem(bulk._COLUMNS, "input_tags", "as_in, another, version")
    assert logged("fallback") == by_client


def test_a_deleted_run_stays_deleted(bench, tracker, capsys):
    results = bench.run().results
    tracker.log(results)
    client = connect(tracker.uri)
    client.delete_run(children_and_parents(tracker)[0][0].info.run_id)
    assert tracker.log(results) == 0
    assert "were deleted in MLflow, and stay deleted" in capsys.readouterr().err
    assert bench.sweep(TRACKED, "seed=0,1") == 0
    assert "deleted in MLflow are logged anew for this sweep" in capsys.readouterr().err


def test_a_deleted_experiment_returns_only_for_new_runs_and_empty(bench, tracker, capsys):
    assert bench.sweep(*SWEEP) == 0
    client = connect(tracker.uri)
    client.delete_experiment(client.get_experiment_by_name("custom").experiment_id)
    assert bench.sweep(*SWEEP) == 0
    assert client.get_experiment_by_name("custom").lifecycle_stage == "deleted"
    assert tracker.log(bench.run("seed=5").results) == 1
    assert "is back for new runs" in capsys.readouterr().err
    children, parents = children_and_parents(tracker)
    assert ([child.data.params["seed"] for child in children], parents) == (["5"], [])


def test_a_line_that_the_user_wrote_on_a_sweep_outlasts_its_rerun(bench, tracker):
    assert bench.sweep(*SWEEP) == 0
    client = connect(tracker.uri)
    (parent,) = children_and_parents(tracker)[1]
    client.set_tag(parent.info.run_id, "mlflow.note.content", "My notes")
    assert bench.sweep(*SWEEP) == 0
    assert client.get_run(parent.info.run_id).data.tags["mlflow.note.content"] == "My notes"


def test_a_description_of_the_users_own_is_kept(bench, tracker):
    assert main(["run", *bench.overrides(TRACKED, "question='Is it *so*?'")]) == 0
    client = connect(tracker.uri)
    experiment = client.get_experiment_by_name("custom")
    assert experiment.tags["mlflow.note.content"].startswith(r"Is it \*so\*?")
    assert (
        json.loads(experiment.tags["mlflow.sharedViewState.results"])["selectedColumns"][0]
        == "metrics.`accuracy`"
    )
    client.set_experiment_tag(experiment.experiment_id, "mlflow.note.content", "My notes")
    tracker.prepare_for_browsing()
    assert client.get_experiment_by_name("custom").tags["mlflow.note.content"] == "My notes"


@pytest.mark.parametrize("name", ["my%20runs", "100% sure? #1 & é"])
def test_any_folder_can_hold_the_store(bench, name):
    tracker = Tracker(bench.folder / "all" / name)
    assert tracker.log(bench.run().results) == 1
    assert len(tracker.read().tables["pairs"]) == 8
    assert [path.name for path in (bench.folder / "all").iterdir()] == [name]
    assert [path.parent.name for path in bench.folder.rglob("*.db")] == [name]
