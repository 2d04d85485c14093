"""``skewd replicate only_missing_benchmarks=true``, from the download to the report."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from skewd.cli.main import main
from skewd.experiments import completion
from skewd.experiments.config import compose_config
from skewd.experiments.results import PROVENANCE, Results, committed_records
from skewd.experiments.runner import build_method
from skewd.files import packaged
from skewd.report import paper

ADD = "only_missing_benchmarks=true"
NAMES = ("Cha", "Net", "Multi")
DESTINATION = Path("kept")
RESULTS = DESTINATION / "results"


def contents(folder=DESTINATION):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def without_new_rows(table):
    new = {name.encode() for name in NAMES}
    return b"".join(line for line in table.splitlines(keepends=True) if not new & set(line.split(b",")))


def replicate(*overrides):
    return main(["replicate", "scale=full", f"destination={DESTINATION}", "engine.workers=1", *overrides])


def with_igci(*overrides):
    """Two experiments on the benchmarks, and one without them."""
    small = ["method=igci", "items=2", "dataset.skew_noise.n=30", "dataset.skew_noise.pairs=2"]
    return replicate("experiments=[benchmarks,skew_noise,auto]", *small, "tracking=none", *overrides)


@pytest.fixture(scope="module")
def _earlier_results(tmp_path_factory):
    return tmp_path_factory.mktemp("earlier") / "results"


@pytest.fixture
def before(bench, reports, monkeypatch, capsys, _earlier_results):
    """The files of a run that had no benchmark but Tübingen. Its store is elsewhere, as for a fresh clone."""
    monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(bench.folder / "nothing"))
    if not _earlier_results.exists():
        assert with_igci("output=elsewhere", f"destination={_earlier_results.parent}") == 0
    shutil.copytree(_earlier_results, RESULTS)
    reports.clear()
    capsys.readouterr()
    return contents()


@pytest.fixture
def server(bench):
    """A context in which two small pairs of each of the three can be downloaded."""
    from made_up_benchmarks import generate, served

    return served(generate(pairs=2, rows=120), bench.folder / "downloads")


@pytest.fixture
def requested(before, server):
    with server as paths:
        yield paths


def edit_record(name, edit):
    provenance = json.loads((RESULTS / PROVENANCE).read_bytes())
    edit(provenance["experiments"][name])
    (RESULTS / PROVENANCE).write_text(json.dumps(provenance))


def test_only_the_missing_units_are_computed_and_the_record_is_that_of_a_whole_run(
    bench, before, requested, capsys
):
    earlier = Results.load(RESULTS).experiments
    assert with_igci(ADD) == 0
    said = capsys.readouterr().err
    assert "benchmarks: 6 to compute, 0 stored" in said
    assert "auto: added Cha, Net, Multi; still missing: AN, ANs" in said
    assert requested == ["/archive.tar.gz", "/moved"]
    assert without_new_rows(contents()["pairs.csv"]) == before["pairs.csv"]

    assert with_igci("destination=whole") == 0
    merged = Results.load(RESULTS)
    whole = Results.load(Path("whole/results"))
    assert merged.experiments["skew_noise"] == earlier["skew_noise"]
    for name in ("benchmarks", "auto"):
        for field in ("config", "rows", "method_versions", "origins", "code", "versions", "hardware"):
            assert merged.experiments[name][field] == whole.experiments[name][field]
        for dataset in NAMES:
            assert (
                merged.experiments[name]["datasets"][dataset] == whole.experiments[name]["datasets"][dataset]
            )
    keys = ["experiment", "method", "dataset", "pair"]
    tables = [results.tables["pairs"].set_index(keys).sort_index() for results in (merged, whole)]
    pd.testing.assert_series_equal(tables[0]["score"], tables[1]["score"])

    verify = ["verify", "--results", str(RESULTS), "--experiments", "benchmarks", "--per-experiment", "8"]
    assert main(verify) == 0
    assert "igci on Cha no. 1" in capsys.readouterr().out


def test_old_and_new_units_keep_their_own_origins_and_their_times_add_up(before, requested):
    def move_to_another_machine(record):
        record["origins"][0] |= {"hardware": "an abacus", "code": "0.0.1"}
        record["core_seconds"] = 1000.0

    edit_record("benchmarks", move_to_another_machine)
    assert with_igci(ADD) == 0
    results = Results.load(RESULTS)
    record = results.experiments["benchmarks"]
    old, new = record["origins"]
    assert (old["hardware"], old["units"]) == ("an abacus", {"Tue": 2})
    assert new["units"] == dict.fromkeys(NAMES, 2)
    assert record["code"] == ["0.0.1", new["code"]]
    rows = results.tables["pairs"].query(
        "experiment == 'benchmarks' and method == 'IGCI' and dataset != 'Tue'"
    )
    assert record["core_seconds"] == pytest.approx(1000 + rows["seconds"].sum(), abs=0.06)


def test_with_nothing_missing_nothing_is_done(bench, before, requested, reports, capsys):
    assert with_igci(ADD, "experiments=[skew_noise,baselines_pairs]") == 0
    said = capsys.readouterr().err
    assert "baselines_pairs is skipped, as the results do not have this experiment" in said
    assert "No benchmark is missing" in said
    assert (contents(), requested, reports) == (before, [], [])


def test_benchmarks_that_cannot_be_had_leave_the_results_alone(before, reports, capsys):
    assert with_igci(ADD) == 1
    said = capsys.readouterr().err
    assert "Multi not run: It has not been downloaded" in said
    assert "Nothing was added" in said
    assert (contents(), reports) == (before, [])


def test_a_method_that_fails_on_every_pair_leaves_the_results_alone(before, requested, monkeypatch, capsys):
    def lack_memory(*_):
        raise MemoryError

    method = build_method("igci", compose_config(["method=igci"])["method"]["igci"])
    monkeypatch.setattr(type(method), "run", lack_memory)
    assert with_igci(ADD) == 1
    assert "no item succeeded for IGCI" in capsys.readouterr().err
    assert contents() == before


def test_a_run_that_is_killed_while_it_saves_goes_on_without_doubling_rows(before, requested, capsys):
    assert with_igci(ADD) == 0
    complete = contents()
    (RESULTS / PROVENANCE).write_bytes(before[PROVENANCE])  # it is written last
    capsys.readouterr()
    assert with_igci(ADD) == 0
    assert capsys.readouterr().err.count(": 0 to compute, 6 stored") == 2
    assert contents() == complete


def test_the_new_runs_are_children_of_the_replication_in_mlflow(bench, before, requested, tracker):
    assert with_igci(ADD, "experiments=[auto]", "tracking=local", f"output={bench.output}") == 0
    logged = tracker.read("tags.`mlflow.parentRunId` != ''").tables["pairs"]
    assert set(logged["dataset"]) == set(NAMES)
    assert len(logged) == 3 * 3 * 2  # benchmarks, rows of IGCI, pairs


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("seed=1", "benchmarks: seed was 0, and is 1"),
        ("destination=empty", "empty has no results to add benchmarks to"),
        ("only_missing_benchmarks=perhaps", "must be true or false"),
        ("+hydra.job.env_set.A=1", "starts no jobs"),
    ],
)
def test_other_settings_are_refused_before_any_download(before, requested, capsys, override, message):
    assert with_igci(ADD, override) == 2
    assert message in capsys.readouterr().err
    assert (contents(), requested) == (before, [])


def test_another_version_of_a_method_is_refused(before, requested, capsys):
    edit_record("auto", lambda record: record["method_versions"].update(igci=0))
    edited = contents()
    assert with_igci(ADD) == 2
    assert "auto: method.igci: the method had version 0, and has 1" in capsys.readouterr().err
    assert (contents(), requested) == (edited, [])


@pytest.mark.parametrize(
    ("override", "conflict"),
    [
        ("method.skewd.marginal=kde", "method.skewd.marginal was gaussian, and is kde"),
        ("solver.population=8", "method.skewd.solver.population was 32, and is 8"),
        ("items=1", "scale.items was null, and is 1"),
        ("method=[skewd,qccd]", "method.qccd was not set, and is set"),
    ],
)
def test_a_conflict_names_its_setting_and_one_that_the_record_lacks_had_its_default(override, conflict):
    record = json.loads(json.dumps(committed_records()["benchmarks"]))
    record["config"]["method"]["skewd"].pop("marginal", None)
    assert completion.conflicts(record, compose_config(["experiment=benchmarks", override])) == [conflict]


def test_the_committed_results_can_be_completed():
    """After a change of a method's version or settings, its experiment must be run again and committed."""
    conflicts = [
        f"{name}: {conflict}"
        for name, record in committed_records().items()
        if completion.missing_benchmarks(record)
        for conflict in completion.conflicts(record, compose_config([f"experiment={name}"]))
    ]
    assert conflicts == []


def committed_results_without_the_three(experiments):
    """Return some of the committed experiments, as if today's methods had made them."""
    results = Results.load(packaged("results"))
    records = {name: results.experiments[name] for name in experiments}
    for record in records.values():
        methods = record["config"]["method"].items()
        record["method_versions"] = {key: build_method(key, section).version for key, section in methods}
        for name in set(NAMES) & set(record["datasets"]):
            record["datasets"][name] |= {"items": 0, "of": 0, "note": "It was not at hand."}
    table = results.tables["pairs"]
    return Results(
        {"pairs": table[table["experiment"].isin(records) & ~table["dataset"].isin(NAMES)]}, records
    )


def test_the_report_of_the_committed_results_comes_to_cover_all_13_benchmarks(server, capsys):
    committed_results_without_the_three(["skew_noise", "benchmarks", "auto", "baselines_pairs"]).save(RESULTS)
    earlier = contents()
    command = [ADD, "tracking=none", "experiments=[benchmarks,auto,baselines_pairs]"]
    with server:
        assert replicate(*command) == 0
        complete = contents()
        assert replicate(*command) == 0
    assert "No benchmark is missing" in capsys.readouterr().err
    assert contents() == complete
    assert without_new_rows(complete["pairs.csv"]) == earlier["pairs.csv"]
    assert (Results.load(RESULTS).tables["pairs"].query("dataset in @NAMES")["error"] == "").all()

    def table(number):
        (path,) = DESTINATION.glob(f"tables/table-{number:02}-*.csv")
        return pd.read_csv(path, dtype=str).set_index("Method")

    for number in (7, 8, 13, 14):
        cells = table(number)[list(paper.BENCHMARKS)]
        ran = cells[cells["AN"] != "not run"]
        assert len(ran) >= 2
        assert ran.astype(float).notna().all(axis=None)
    for method in ("SkewD-LL", "SkewD-IT", "LOCI-IT", "ROCHE", "QCCD"):
        assert (table(1).loc[method, "Data sets"], table(9).loc[method, "Data sets"]) == ("13", "19")
    report = complete["README.md"].decode()
    claims = report.partition("## Claims")[2].partition("## Why some values differ")[0]
    assert set(re.findall(r"over (?:the|all) (\d+) benchmarks", claims)) == {"13"}
    assert "Not run for lack of data" not in report
