from collections import Counter

import numpy as np
import pytest

from skewd import Solver
from skewd.datasets.items import Graph
from skewd.datasets.random_graphs import random_graphs
from skewd.datasets.skew_noise import skew_noise_classes
from skewd.datasets.suite import graph_suite, pair_suite
from skewd.graphs.structure import is_acyclic
from skewd.methods.bayes_penalties import BayesPenalties
from skewd.methods.ecm_ablation import EcmAblation
from skewd.methods.short_fits import ShortFits, row_name
from skewd.methods.skewd_graphs import SkewDMVOracle
from skewd.methods.solver_agreement import AuthorsBudget, SolverAgreement
from skewd.model.algorithm import estimate
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import PaperModel

SMALL = {"heuristic": "cma", "refinement": "ecm", "fold_starts": 0, "ecm_iterations": 200}


@pytest.fixture(scope="module")
def pair():
    return skew_noise_classes()[-1].items[0]


def test_ecm_has_work_to_do_only_after_the_floor(pair):
    gaps = {row: record["gap"] for row, record in EcmAblation(Solver(**SMALL), 20).run(pair, 0).items()}
    assert gaps["CMA-ES-LL"] > gaps["CMA-ES+ECM-LL"] + 100 > 100
    assert [gaps["CMA-ES-LL (no floor)"], gaps["CMA-ES+ECM-LL (no floor)"]] == pytest.approx([0, 0], abs=0.01)


def test_the_comparison_of_solvers_sees_a_starved_solver(pair):
    solver = Solver(
        **SMALL | {"ecm_iterations": 1},
        penalty_search="bayes",
        search_calls=3,
        search_initial=3,
        generations=5,
    )
    (record,) = SolverAgreement(solver).run(pair, 0).values()
    assert min(record["gap"], record["gap_backward"]) > 10


def test_the_authors_budget_counts_their_978_runs(pair):
    solver = Solver(**SMALL | {"fold_starts": 8}, fold_fits="heuristic", search_calls=60, generations=3)
    (record,) = AuthorsBudget(solver, folds=1, ecm_iterations=2).run(pair, 0).values()
    assert (record["cma_runs"], record["cma_runs_timed"], record["ecm_iterations_timed"]) == (978, 2, 2)


def test_the_oracle_class_is_oriented_correctly():
    graph = random_graphs(6).items[-1]
    assert SkewDMVOracle().run(graph, 0)["SkewD-MV-O"]["adjacency"] == graph.truth.tolist()


def test_the_oracle_fits_five_parent_sets_for_a_chain_of_three():
    """In a - b - c, each end may have b as its parent, and b may have a, c or both."""
    rng = np.random.default_rng(0)
    chain = Graph(1, rng.normal(size=(100, 3)).cumsum(axis=1), np.eye(3, k=1, dtype=np.int8))
    assert SkewDMVOracle().run(chain, 0)["SkewD-MV-O"]["parent_sets"] == 5


def test_short_fits_turn_more_edges_under_kde_marginals():
    wrong = Counter()
    for graph in random_graphs(6, n=300, graphs=8).items:
        for row, record in ShortFits().run(graph, graph.number).items():
            wrong[row] += int((record["adjacency"] != graph.truth).sum())
    assert wrong[row_name("gaussian", 50)] < wrong[row_name("kde", 50)] <= wrong[row_name("kde", 200)]


def test_the_comparison_of_penalty_searches_sees_a_starved_search(pair):
    outcome = BayesPenalties(Solver(search_calls=1, search_initial=1)).run(pair, 0)
    record = outcome["SkewD-LL (Bayesian search)"]
    assert (record["score"] > 0) == pair.x_is_cause
    assert max(record["search_gap"], record["search_gap_backward"]) > 1


def test_the_search_crosses_the_ridges_of_a_rough_surface():
    """A walk from the start alone ends at -930."""
    pair = skew_noise_classes(classes="ANs(0.985)")[0].items[114]
    problem = PaperModel().problem(StandardPair.of(pair.x, pair.y))
    assert estimate(problem, Solver()).trials[-1].held_out > -850


def test_the_suite_is_repeatable_and_hides_the_truth_in_the_order():
    first, again, other = ([p for d in pair_suite(seed, pairs=6) for p in d.items] for seed in (1, 1, 2))
    assert [p.y[0] for p in first] == [p.y[0] for p in again] != [p.y[0] for p in other]
    assert 15 < sum(p.x_is_cause for p in first) < 39
    assert all(is_acyclic(graph.truth) for dataset in graph_suite(graphs=2) for graph in dataset.items)
