"""The section on real pairs, its arithmetic, and the script that prints it."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.special import logit
from sklearn.linear_model import LogisticRegression

from skewd.datasets.real_pairs import source_files
from skewd.experiments import calibration
from skewd.pairs.auto.confidence import SLOPE
from skewd.report import real_pairs
from skewd.report.further import further_tables
from skewd.report.measures import Measures

AUTO = "SkewD-Auto"


def texts(table):
    return {row.label: [cell.ours for cell in row.cells] for row in table.rows}


@pytest.fixture
def real_run(pair_run):
    scores = np.random.default_rng(0).normal(2, 3, 105)
    return pair_run(AUTO, "Real", n=105, score=scores, identifiable=1)


@pytest.fixture
def calibrate(tmp_path, monkeypatch):
    def run(results):
        results.save(tmp_path)
        monkeypatch.setattr(sys, "argv", ["calibrate.py", str(tmp_path)])
        runpy.run_path(str(Path(__file__).parents[2] / "scripts/calibrate.py"), run_name="__main__")

    return run


def test_the_figures_of_a_worked_example(pair_run):
    scores = logit([0.99, 0.01, 0.51, 0.99, np.nan]) / SLOPE  # right, wrong, unsure, unidentifiable, failed
    run = pair_run(AUTO, "Tue", n=5, score=scores, weight=[3, 1, 2, 1, 1], identifiable=[1, 1, 1, 0, np.nan])
    found = calibration.as_shipped(run)
    assert (found.answered, found.right) == pytest.approx((50, 75))
    assert found.error == pytest.approx((4 * 24 + 2 * 49) / 6)
    assert found.overconfidence == pytest.approx((4 * 24 - 2 * 49) / 6)


def test_a_file_has_no_say_in_its_own_confidence(pair_run):
    run = pair_run(AUTO, "Real", n=3, score=[9.0, 9.0, 9.0], identifiable=1)
    assert calibration.cross_validated(run, {1: "a", 2: "b", 3: "c"}).answered == 100
    assert calibration.cross_validated(run, {1: "a", 2: "a", 3: "a"}).answered == 0


def test_the_script_prints_the_slope_of_a_logistic_regression(real_run, results_of, calibrate, capsys):
    scores = real_run["score"].to_numpy()
    model = LogisticRegression(fit_intercept=False, C=np.inf).fit(np.abs(scores)[:, None], scores > 0)
    calibrate(results_of(real_run, table="real_pairs"))
    fitted, shipped = (float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()[:2])
    assert fitted == pytest.approx(model.coef_.item(), abs=0.01)
    assert shipped == pytest.approx(SLOPE, abs=0.001)


def test_the_script_says_which_experiment_it_needs(pair_run, results_of, calibrate, capsys):
    with pytest.raises(SystemExit, match="2"):
        calibrate(results_of(pair_run(AUTO, "Real")))
    assert "experiment real_pairs" in capsys.readouterr().err


def test_the_pairs_of_a_file_are_resampled_together(pair_run, results_of):
    assert source_files()[1] == source_files()[2]
    runs = [
        pair_run(method, dataset, wrong, n=2)
        for method, wrong in ((AUTO, 0), ("Fewer values", 1))
        for dataset in ("Real", "Tue")
    ]
    results = results_of(*runs)
    pairs = Measures(results, "pair")
    assert texts(real_pairs.accuracy_table(pairs))["Fewer values"] == [
        "50.0 [50.0, 50.0]",
        "+50.0 [+50.0, +50.0]",
        "50.0 [0.0, 100.0]",
        "+50.0 [+0.0, +100.0]",
    ]
    assert not further_tables(pairs, Measures(results, "graph"))[0].rows


def test_what_has_no_confidence_or_no_results_was_not_run(real_run, pair_run, results_of):
    table = real_pairs.confidence_table(Measures(results_of(real_run, pair_run(AUTO, "Tue")), "pair"))
    real, tuebingen, skewed = texts(table).values()
    assert real[0] == "105"
    assert set(tuebingen) == set(skewed) == {"not run"}
    assert "stored without a confidence" in table.notes[-1]


def test_a_run_with_no_identifiable_pair_answers_none(real_run, results_of):
    _, _, table, diagram = real_pairs.section(Measures(results_of(real_run.assign(identifiable=0)), "pair"))
    assert texts(table)["Real pairs, cross-validated"] == ["105", "0.0", "n/a", "n/a", "n/a"]
    assert diagram.png.startswith(b"\x89PNG")
