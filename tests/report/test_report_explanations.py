"""The evidence on why values differ from the paper's."""

import math

import numpy as np
import pytest

from skewd.datasets.random_graphs import random_graphs
from skewd.methods.floored_search import FLOORED, FREE
from skewd.report import causes, chance_graphs
from skewd.report.explanations import explanations
from skewd.report.measures import Measures


def remarks(results):
    return {r.title: r for r in explanations(Measures(results, "pair"), Measures(results, "graph"))}


def figures(row):
    return [cell.ours for cell in row.cells]


def test_every_cause_has_its_explanation(pair_run, results_of):
    titles = {cells.cause for cells in causes._COVERED} | {causes.UNKNOWN}
    assert remarks(results_of(pair_run("CAM", "AN"))).keys() == titles


def test_only_a_difference_without_a_cause_is_listed_as_such(pair_run, results_of):
    results = results_of(pair_run("QCCD", "LSs(0.985)"))
    (row,) = remarks(results)[causes.UNKNOWN].evidence[0].rows
    assert (row.label, figures(row)) == ("QCCD", ["LSs(0.985)", "Accuracy", "100.0"])


def test_graphs_that_are_off_by_one_are_perfect_against_the_previous_truth(graph_run, results_of):
    truths = [graph.truth for graph in random_graphs(6).items]
    edges = [" ".join(f"{a}>{b}" for a, b in np.argwhere(truths[index - 1])) for index in range(100)]
    graphs = Measures(results_of(graph_run("HOST", "ER6", [0] * 100, edges=edges)), "graph")
    own, previous, _ = chance_graphs.neighbours_table(graphs).rows
    assert figures(previous) == ["0.00", "0.00", "1.00", "1.00", "1.00"]
    assert float(figures(own)[2]) == pytest.approx(6 / 30, abs=0.05)  # 6 of the 30 possible edges are true


def test_a_complete_dags_shd_fixes_its_precision():
    six, ten = chance_graphs.complete_dag_table().rows
    assert figures(six) == ["13.52", "0.249", "0.20", "0.200"]
    assert figures(ten)[1:3] == ["0.144", "0.14"]


@pytest.mark.parametrize(
    ("wrong", "words"),
    [(14, "does not show"), (21, "causes a part"), (32, "is enough to cause")],
)
def test_the_floor_is_blamed_as_far_as_it_reaches_the_papers_value(pair_run, results_of, wrong, words):
    """SkewD-IT is right on 93 % here, and on 84.25 % in the paper."""
    errors = {"SkewD-IT": 14, FREE: 14, FLOORED: wrong}
    runs = [
        pair_run(row, dataset, count, n=200, floor_binds=[0, 1] * 100, log_penalty=[-4, 2] * 100)
        for row, count in errors.items()
        for dataset in causes.PENALTY_SETS
    ]
    remark = remarks(results_of(*runs))[causes.PENALTY_SEARCH]
    assert words in remark.text
    assert figures(remark.evidence[0].rows[0])[1:3] == ["100 of 200", "2.0"]


def test_the_floor_is_judged_on_a_part_of_the_pairs_but_not_against_a_part_of_skewd_it(pair_run, results_of):
    def text(pairs_of_skewd_it):
        sizes = {"SkewD-IT": pairs_of_skewd_it, FREE: 100, FLOORED: 100}
        runs = [
            pair_run(row, dataset, 20 if row == FLOORED else 7, n=n)
            for row, n in sizes.items()
            for dataset in causes.PENALTY_SETS
        ]
        return remarks(results_of(*runs, of=200))[causes.PENALTY_SEARCH].text

    assert "On 200 pairs of the two classes the floor changes the accuracy by -13.0" in text(200)
    assert "needs the full experiments" in text(100)


def test_the_authors_wrong_graphs_are_ranked_among_those_with_an_open_edge(graph_run, results_of):
    margins = np.arange(100) + 500.0
    margins[[46, 78, 0]] = [20, 10, np.nan]
    results = results_of(graph_run("SkewD-MV-O", "ER10", [0] * 100, smallest_margin=margins))
    (row,) = remarks(results)[causes.SHORT_FITS].evidence[0].rows
    assert figures(row)[:3] == ["47, 79", "1, 2 of 99", "10 to 20"]
    assert float(figures(row)[-1]) == pytest.approx(2 / math.comb(99, 2), rel=0.1)
