"""The section on pairs of few levels and a measurement."""

import numpy as np

from skewd.datasets.real_pairs import roles_of_levels
from skewd.report.further import further_tables
from skewd.report.level_pairs import answers_table
from skewd.report.measures import Measures

AUTO = "SkewD-Auto"


def texts(table):
    return {row.label: [cell.ours for cell in row.cells] for row in table.rows}


def test_answers_are_counted_by_the_role_of_the_levels(pair_run, results_of):
    is_cause = np.array(list(roles_of_levels().values())) == "cause"
    scores = np.where(is_cause, 8.0, 0.01)
    scores[-1] = -8
    results = results_of(pair_run(AUTO, "Levels", n=53, score=scores, identifiable=1))
    pairs = Measures(results, "pair")
    assert texts(answers_table(pairs)) == {
        "Cause": ["28", "28", "0", "100.0", "100.0", "100.0"],
        "Effect": ["25", "1", "1", "4.0", "0.0", "96.0"],
        "Either": ["53", "29", "1", "54.7", "96.6", "98.1"],
    }
    assert not further_tables(pairs, Measures(results, "graph"))[0].rows


def test_without_results_the_level_pairs_were_not_run(pair_run, results_of):
    table = answers_table(Measures(results_of(pair_run(AUTO, "Real")), "pair"))
    assert set(texts(table)["Either"]) == {"not run"}
