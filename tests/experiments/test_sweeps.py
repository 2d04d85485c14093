"""A sweep is checked before it runs, ends with its answer, and shows nothing under a false name."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import stats

from skewd.cli.main import main
from skewd.experiments.config import compose_config
from skewd.experiments.results import Results
from skewd.experiments.runner import Experiment, run_experiment
from skewd.report.contents import compose_report
from skewd.report.document import Table
from skewd.report.formats import report_files
from skewd.report.uncertainty import mean_interval, share_interval

SMALL = ("dataset.skew_noise.n=60", "dataset.skew_noise.pairs=2", "dataset.skew_noise.mechanisms=[LSs]")
HERE = ("tracking=none", "engine.workers=1")


def run(*overrides):
    return main(["run", *SMALL, *HERE, *overrides])


def stored(bench):
    return len(list(bench.folder.glob("outputs/store/*/*/*.json")))


def latest_summary(bench):
    return pd.read_csv(max(bench.folder.glob("outputs/sweeps/*/summary.csv")))


def test_a_sweep_ends_with_one_table_and_its_files(bench, capsys):
    assert bench.sweep("dataset.skew_noise.skewness=10,0.5,2", "+method.igci.factor=1,-1", "seed=0,1") == 0
    out = capsys.readouterr().out
    assert out.count("Data set") == 1
    assert out.split("\n")[2].split()[-3:] == ["0.5", "2", "10"]
    assert "GNO" not in out + bench.summary("md").read_text() + bench.summary("tex").read_text()

    summary = pd.read_csv(bench.summary("csv"))
    swept = ["dataset.skew_noise.skewness", "method.igci.factor"]
    assert list(summary)[:5] == [*swept, "dataset", "method", "accuracy"]
    assert summary[swept].to_numpy().tolist() == [[s, f] for s in (0.5, 2, 10) for f in (-1, 1)]
    assert set(zip(summary["dataset"], summary["method"], strict=True)) == {("LSs n=30 pairs=8", "Toy")}
    assert set(zip(summary["items"], summary["seeds"], strict=True)) == {(8, 2)}
    point = ("dataset.skew_noise.skewness=2", "+method.igci.factor=-1")
    scores = [bench.run(*point, f"seed={seed}").results.tables["pairs"]["score"] for seed in (0, 1)]
    assert summary["accuracy"][2] == 100 * (pd.concat(scores) > 0).mean()

    assert min(Image.open(bench.summary("png")).size) > 300
    assert b"/Type3" not in bench.summary("pdf").read_bytes()


def test_the_intervals_equal_scipys():
    wilson = stats.binomtest(17, 20).proportion_ci(method="wilson")
    ours = share_interval(85, 20)
    assert (ours.low, ours.high) == pytest.approx((100 * wilson.low, 100 * wilson.high), abs=0.01)
    values = np.array([3.0, 5, 4, 8, 6])
    ours = mean_interval(values)
    assert (ours.low, ours.high) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())


def test_seeds_of_the_data_add_items(bench):
    assert bench.sweep("dataset.skew_noise.seed=1,2,3") == 0
    (row,) = pd.read_csv(bench.summary("csv")).to_dict("records")
    assert (row["dataset"], row["items"], row["seeds"]) == ("LSs skewness=1 n=30 pairs=8", 24, 3)


def test_a_sweep_of_graphs_shows_the_chosen_metric(bench, capsys):
    graphs = ["dataset=er6", "dataset.er6.graphs=3", "dataset.er6.n=30", "method=empty_graph", "table=graphs"]
    assert main(["run", *graphs, *HERE, "dataset.er6.d=8,4", "metric=sid", "-m"]) == 0
    assert "SID by d" in capsys.readouterr().out
    assert latest_summary(bench)[["dataset.er6.d", "dataset", "shd"]].to_numpy().tolist() == [
        [4, "ER n=30", 4],
        [8, "ER n=30", 8],
    ]


def test_a_setting_applies_to_the_points_that_have_its_method(bench):
    assert run("method=skewd,igci", "method.skewd.location_size=8", "--multirun") == 0
    assert {"SkewD-LL [location_size=8]", "IGCI"} < set(latest_summary(bench)["method"])
    assert run("method=skewd,igci", "method.skewd.location_size=8,6", "--multirun") == 0
    summary = latest_summary(bench).query("dataset == dataset.iloc[0]").fillna(0)
    sizes = summary.groupby("method")["method.skewd.location_size"].apply(list)
    assert (sizes["SkewD-IT"], sizes["IGCI"]) == ([6, 8], [0])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("method.skewd.scale_size=7,1", "At method.skewd.scale_size=1: In method.skewd: scale_size must be"),
        ("method.skewd.location_size=8,abc", "location_size must be a whole number, not 'abc'"),
        ("method.skewd.folds=8,-3", "folds must be a whole number from 2"),
        ("method.skewd.constant_scale=false,3", "constant_scale must be true or false"),
        ("method=igci,grci method.grci.neighbours=0", "neighbours must be at least 1"),
        ("noise=skew_normal,skew_t solver=cma_ecm", "fit only skew-normal noise"),
        ("dataset.skew_noise.skewness=1,high", "skewness must be a number or null"),
        ("dataset.skew_noise.noise=T:3,cauchy", "Unknown noise 'cauchy'"),
        ("method.skewd.locaton_size=8,9", "Did you mean method.skewd.location_size?"),
        ("location_size=8,9", "Did you mean method.skewd.location_size?"),
        (
            "method.skewed.folds=3,4",
            "the method skewed is not part of this run. Did you mean method.skewd.folds?",
        ),
        ("+method.skewd.fold=3,4", "SkewD has no setting fold. Did you mean folds?"),
        ("method=skewd,igci method.grci.neighbours=3", "the method grci is not part of this run"),
        ("metric=precise", "metric must be one of"),
        ("seed=interval(0,1)", "no list of values"),
    ],
)
def test_a_bad_point_stops_the_sweep_before_any_work(bench, capsys, overrides, message):
    assert run(*overrides.split(), "--multirun") == 2
    assert message in capsys.readouterr().err
    assert stored(bench) == 0


@pytest.mark.parametrize(
    ("overrides", "idle"),
    [
        ("method=igci solver=cma_ecm", ["solver=cma_ecm"]),
        ("method=igci noise=gaussian,skew_t -m", ["noise=gaussian,skew_t"]),
        ("method=igci +colour=red scale=sample items=1", ["+colour=red", "items=1"]),
        ("solver.population=8 solver.refinement=newton", ["solver.population=8"]),
        ("method.skewd.constant_scale=true method.skewd.scale_size=5", ["method.skewd.scale_size=5"]),
        ("method=igci,skewd noise=gaussian items=1 seed=0 -m", []),
    ],
)
def test_an_override_that_changes_nothing_is_named(bench, capsys, overrides, idle):
    assert run(*overrides.split()) == 0
    warnings = [line for line in capsys.readouterr().err.splitlines() if line.startswith("Warning")]
    assert warnings == [f"Warning: {text} changes nothing in this run." for text in idle]


def test_failures_show_in_every_form_and_only_failures_fail_the_run(bench, capsys):
    (bench.folder / "fail").touch()
    assert bench.sweep("+method.igci.factor=1,2") == 0
    for text in (capsys.readouterr().out, bench.summary("md").read_text(), bench.summary("tex").read_text()):
        assert text.count("(4 failed)") == 2
    assert list(pd.read_csv(bench.summary("csv"))["failures"]) == [4, 4]
    assert main(["run", *bench.overrides("+method.igci.kind=ValueError", method="Raising")]) == 1
    assert "no item succeeded for Raising" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("overrides", "variant"),
    [
        ("", ""),
        ("method.skewd.location_size=14 seed=3", ""),
        ("noise=skew_t method.skewd.constant_scale=true", "noise=skew_t constant_scale=true"),
        ("solver=cma_ecm solver.population=8", "solver=cma_ecm solver.population=8"),
        ("experiment=ecm_ablation scale=sample", ""),
        ("experiment=ecm_ablation solver.generations=9", "solver.generations=9"),
        ("method=skewd_search_alone dataset=er6 dataset.er6.graphs=1", ""),
    ],
)
def test_a_variant_is_what_differs_from_the_shipped_settings(bench, overrides, variant):
    assert set(Experiment.of(compose_config(overrides.split())).variants.values()) == {variant}


def test_a_users_class_cannot_pass_for_a_method_of_ours(bench, own_code):
    own_code.write("mine", "from skewd.methods.skewd_pairs import SkewD\nclass Mine(SkewD): pass")
    experiment = Experiment.of(compose_config(["method.skewd._target_=mine.Mine"]))
    assert experiment.variants["SkewD-LL"] == "class=mine.Mine"


@pytest.mark.parametrize("has_variant_column", [True, False], ids=["now", "as stored by earlier releases"])
def test_a_changed_row_is_named_so_and_never_compared_with_the_paper(bench, has_variant_column):
    overrides = ["experiment=skew_noise", "items=2", "method.skewd.location_size=4", *HERE]
    results = run_experiment(compose_config(overrides)).results
    table = results.tables["pairs"]
    assert set(table["variant"]) == {"location_size=4"}
    table.loc[table.index[-1], "error"] = "ValueError: staged"
    if not has_variant_column:
        del table["variant"]
    results.save(bench.folder / "results")
    report = compose_report(Results.load(bench.folder / "results"))
    five, eleven = (next(t for t in report.blocks(Table) if f"table-{n:02}" in t.name) for n in (5, 11))
    rows = {row.label: row.cells for row in five.rows}
    assert {cell.ours for cell in rows["SkewD-IT"]} == {"not run"}
    assert {(cell.paper, cell.differs) for cell in rows["SkewD-IT [location_size=4]"]} == {("", None)}
    assert "SkewD-LL (KDE) [location_size=4] failed on 1 of 2 items of LSs(1.750)." in eleven.notes
    files = report_files(report)
    for suffix in ("csv", "md", "tex"):
        assert "size=4" in files[f"tables/{five.name}.{suffix}"]


def test_configs_of_ones_own_are_found_and_can_hold_the_sweep(bench):
    (bench.folder / "mine" / "experiment").mkdir(parents=True)
    (bench.folder / "mine" / "experiment" / "sizes.yaml").write_text(
        "# @package _global_\nmethod: {skewd: {folds: 3}}\n"
        "hydra: {mode: MULTIRUN, sweeper: {params: {method.skewd.scale_size: '4,5'}}}\n"
    )
    assert run("--config-dir", "mine", "experiment=sizes") == 0
    summary = latest_summary(bench)
    assert set(summary["method.skewd.scale_size"]) == {4, 5}
    assert "SkewD-IT [folds=3]" in set(summary["method"])


def test_a_users_text_stays_text(bench, own_code):
    own_code.write_method()
    name = r"=A1 $\\x$ & <b>50%_"
    source = (own_code.folder / "mine.py").read_text().replace('"Mine"', f'"{name}"')
    own_code.write("mine", source)
    assert bench.sweep("+method.igci.k=1,2", method="mine.Mine") == 0
    assert pd.read_csv(bench.summary("csv"))["method"][0].startswith("'=A1")
    assert "<b>" not in bench.summary("md").read_text().replace(r"\<", "")
    assert r"\$\textbackslash{}x\$ \& $<$b$>$50\%\_" in bench.summary("tex").read_text()
    if shutil.which("pdflatex"):
        page = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}\input{summary}\end{document}"
        command = ["pdflatex", "-halt-on-error", "-jobname=page", page]
        subprocess.run(command, cwd=bench.summary("tex").parent, check=True, capture_output=True)
