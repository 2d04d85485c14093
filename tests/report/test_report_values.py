"""The numbers in the tables."""

import numpy as np
import pandas as pd
import pytest

from skewd.report import extensions, paper, solvers
from skewd.report.cells import compared
from skewd.report.document import Cell
from skewd.report.further import further_tables
from skewd.report.measures import Measures
from skewd.report.paper_tables import paper_tables
from skewd.report.record import failure_table, notices


def both(results):
    return Measures(results, "pair"), Measures(results, "graph")


def cell(table, label, column):
    (row,) = (row for row in table.rows if row.label == label)
    return row.cells[list(table.columns).index(column) - 1]


@pytest.mark.parametrize("datasets", [paper.BENCHMARKS, paper.BENCHMARKS + paper.SKEW_CLASSES])
@pytest.mark.parametrize("metric", ["accuracy", "audrc"])
def test_the_papers_cells_give_the_papers_means(datasets, metric):
    for method in paper.PAIR_METHODS:
        values = [paper.printed(method, paper.as_scored(method, d), metric).value for d in datasets]
        expected = paper.printed_mean(method, len(datasets), metric)
        assert (np.mean(values), np.std(values, ddof=1)) == pytest.approx(expected, abs=0.011), method


@pytest.mark.parametrize(("wrong", "differs"), [(19, False), (10, False), (9, True), (31, False), (32, True)])
def test_an_accuracy_differs_as_in_the_two_proportion_test(pair_run, results_of, wrong, differs):
    # Against 81 of 100, the chi-squared test without correction rejects at 5 % from 91 up and from 68 down.
    pairs = Measures(results_of(pair_run("ROCHE", "LSs(1.750)", wrong)), "pair")
    assert compared(pairs, "ROCHE", "LSs(1.750)", "accuracy") == Cell(f"{100 - wrong}.0", "81", differs)


def test_a_sample_is_not_compared(pair_run, results_of):
    pairs = Measures(results_of(pair_run("ROCHE", "LSs(1.750)", 90), scale="sample"), "pair")
    assert compared(pairs, "ROCHE", "LSs(1.750)", "accuracy") == Cell("10.0", "81", None)


def test_graph_means_differ_by_their_spread(graph_run, results_of):
    results = results_of(
        graph_run("SkewD-MV", "ER6", [0, 6] * 50),
        graph_run("SkewD-MV", "ER10", [3, 5] * 50),
        graph_run("SkewD-MV-O", "ER10", [0] * 100),
    )
    table = paper_tables(*both(results))[2]
    assert cell(table, "SkewD-MV", "SHD, d = 6") == Cell("3.00", "2.27", False)
    assert cell(table, "SkewD-MV", "SHD, d = 10") == Cell("4.00", "4.72", True)
    assert cell(table, "SkewD-MV-O", "SHD, d = 10") == Cell("0.00", "0.04", False)


def test_tuebingen_is_compared_in_the_version_that_the_paper_scored(pair_run, results_of):
    runs = [pair_run(m, "Tue", n=3, pair=[1, 100, 108], weight=[1, 2, 1]) for m in ("SkewD-IT", "ROCHE")]
    tables = paper_tables(*both(results_of(*runs)))
    shown = [cell(tables[7], m, column) for m in ("SkewD-IT", "ROCHE") for column in ("Tue", "Tue (cut)")]
    assert [(c.ours, c.paper) for c in shown] == [
        ("100.0", ""),
        ("75.0", "66.57"),
        ("100.0", "77.27"),
        ("75.0", ""),
    ]
    assert cell(tables[8], "SkewD-IT", "Tue (cut)").ours == "100.00"
    assert cell(tables[1], "SkewD-IT", "Accuracy").ours == "75.00"
    assert cell(tables[1], "SkewD-IT", "Accuracy, Tue uncut").ours == "100.00"


def test_a_mean_is_set_against_the_papers_over_the_same_benchmarks(pair_run, results_of):
    runs = [pair_run("ROCHE", "SIM", 20), pair_run("ROCHE", "Cha", 30), pair_run("QCCD", "SIM", 38)]
    table = paper_tables(*both(results_of(*runs)))[1]
    assert cell(table, "ROCHE", "Accuracy") == Cell("75.00", "76.00", False)
    assert cell(table, "QCCD", "Accuracy") == Cell("62.00", "62.00", False)
    assert cell(table, "GRCI", "Accuracy").ours == "not run"
    assert any("ROCHE" in note and "over SIM and Cha" in note for note in table.notes)


def test_only_the_baselines_f1_leaves_out_graphs_without_a_hit(graph_run, results_of):
    runs = [graph_run(method, "ER6", [1, 1], f1=[0.0, 0.8]) for method in ("HOST", "SkewD-MV")]
    table = paper_tables(*both(results_of(*runs)))[10]
    assert [cell(table, method, "F1, d = 6").ours for method in ("HOST", "SkewD-MV")] == ["0.80", "0.40"]


def test_a_failure_counts_as_wrong_and_is_listed(pair_run, results_of):
    run = pair_run("GRCI", "AN", n=4, score=[1, 1, 1, np.nan], error=["", "", "", "ValueError: no"])
    results = results_of(run, pair_run("CAM", "AN", n=4))
    assert Measures(results, "pair").mean("GRCI", ["AN"]) == 75
    (row,) = failure_table(results).rows
    assert (row.label, [c.ours for c in row.cells]) == ("GRCI", ["made_up", "1 of 4", "ValueError: no"])


def test_a_run_in_two_experiments_counts_once_and_whole(pair_run, results_of):
    results = results_of(pair_run("ROCHE", "AN", 10))
    results.update(results_of(pair_run("ROCHE", "AN", n=5), name="trial"))
    assert Measures(results, "pair").mean("ROCHE", ["AN"]) == 90


def test_the_interval_is_paired_and_weighs_data_sets_equally(pair_run, results_of):
    runs = [
        *(pair_run("A", "one", 400, n=1000), pair_run("B", "one", 600, n=1000).iloc[::-1]),
        *(pair_run("A", "two", 5, n=10), pair_run("B", "two", 5, n=10)),
    ]
    found = Measures(results_of(*runs), "pair").difference("A", "B", ["one", "two"])
    half_width = 1.96 * 100 * np.sqrt(0.2 * 0.8 / 1000) / 2
    assert (found.value, found.low, found.high) == pytest.approx(
        (10, 10 - half_width, 10 + half_width), abs=0.15
    )


def test_any_ablation_of_our_rule_is_shown_as_ours(pair_run, results_of):
    pairs, graphs = both(results_of(pair_run("SkewD-Auto", "AN"), pair_run("SkewD-Auto (new part)", "AN", 3)))
    table = extensions.auto_table(pairs)
    assert [row.label for row in table.rows if row.origin == "ours"] == [
        "SkewD-Auto",
        "SkewD-Auto (new part)",
    ]
    assert cell(table, "SkewD-Auto (new part)", "Accuracy, benchmarks").ours == "97.0"
    assert not further_tables(pairs, graphs)[0].rows


def test_runs_that_no_table_of_the_papers_shows_are_further_results(pair_run, results_of):
    runs = [
        ("SkewD-LL [seed=1]", "AN"),
        ("CAREFL", "AN"),
        ("SkewD-LL", "LSs SN(3) n=500"),
        ("SkewD-LL", "AN"),
    ]
    table = further_tables(*both(results_of(*(pair_run(*run) for run in runs))))[0]
    assert {(row.label, row.cells[0].ours) for row in table.rows} == set(runs[:3])


def test_changed_settings_are_announced(pair_run, results_of):
    plain = ["experiment=benchmarks", "scale=full"]
    assert notices(results_of(pair_run("CAM", "AN"), overrides=plain)) == []
    (notice,) = notices(results_of(pair_run("CAM", "AN"), overrides=[*plain, "seed=3"]))
    assert notice.endswith("made_up: seed=3")


def test_solver_agreement_counts_both_directions_and_several_parents(pair_run, results_of):
    times = dict.fromkeys(["newton_seconds", "cma_seconds", "pattern_seconds", "bayes_seconds"], 1.0)
    agreed = dict.fromkeys(["ll_agrees", "search_ll_agrees", "search_it_agrees"], 1) | {"it_agrees": [1, 0]}
    pairs = pair_run(
        "Solver agreement", "AN", n=2, parents=1, gap=[0, -0.009], gap_backward=[2, -0.5], **agreed
    )
    graph = pd.DataFrame(
        [{"dataset": "ER6", "method": "Solver agreement", "parents": 3, "gap": 0.0, "error": ""}]
    )
    results = results_of(pairs.assign(**times), graph, table="solvers")
    counts = [[c.ours for c in row.cells[:3]] for row in solvers.agreement_table(results).rows]
    assert counts == [["4", "75.0", "25.0"], ["1", "100.0", "0.0"], ["5", "80.0", "20.0"]]
    assert [c.ours for c in solvers.decision_table(results).rows[0].cells[:3]] == ["2", "0", "1"]
    assert not Measures(results, "pair").runs
