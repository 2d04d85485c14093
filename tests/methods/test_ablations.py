from collections import Counter

import numpy as np
import pytest
from scipy.ndimage import uniform_filter1d
from scipy.stats import skew

from skewd import InputError, Solver
from skewd.arrays import standardise
from skewd.datasets.items import Graph
from skewd.datasets.random_graphs import random_graphs
from skewd.datasets.skew_noise import skew_noise_classes, skew_noise_grid
from skewd.datasets.suite import graph_suite, pair_suite
from skewd.graphs.mv.pc import pc_class
from skewd.graphs.structure import is_acyclic
from skewd.methods.bayes_penalties import BayesPenalties
from skewd.methods.ecm_ablation import EcmAblation
from skewd.methods.floored_search import FLOORED, FREE, FlooredSearch
from skewd.methods.short_fits import ShortFits, row_name
from skewd.methods.skewd_graphs import SkewDMV, SkewDMVOracle
from skewd.methods.skewd_pairs import SkewD
from skewd.methods.solver_agreement import AuthorsBudget, SolverAgreement
from skewd.methods.variant import Variant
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


def test_the_oracles_smallest_margin_for_two_nodes_is_the_likelihood_score(pair):
    cause, effect = (pair.x, pair.y) if pair.x_is_cause else (pair.y, pair.x)
    graph = Graph(1, np.column_stack([cause, effect]), np.eye(2, k=1, dtype=np.int8))
    margin = SkewDMVOracle().run(graph, 0)["SkewD-MV-O"]["smallest_margin"]
    assert margin == pytest.approx(SkewD(location_size=10, folds=5).score(cause, effect, 0)["SkewD-LL"])


def test_the_papers_rows_take_the_class_that_pc_finds_in_the_given_order():
    """On this table PC's class depends on the order of the columns."""
    table = random_graphs(6, n=300, graphs=11).items[-1].table
    classes = []
    for order in (np.arange(6), np.arange(6)[::-1]):
        cpdag = pc_class(standardise(table[:, order]), "fast-kci", 0.05, 1000, 0).cpdag
        directed = cpdag & ~cpdag.T
        dag = SkewDMV().discover(table[:, order], 0)["SkewD-MV"]
        assert (dag >= directed).all()
        classes.append(directed[np.ix_(order, order)])
    assert (classes[0] & classes[1].T).any()


def test_the_floor_raises_the_penalties_only_where_it_binds():
    items = skew_noise_classes(classes="LSs(-0.455)")[0].items
    noisy, precise = (FlooredSearch().run(items[index], 0) for index in (0, 3))
    assert noisy[FLOORED] == noisy[FREE]
    assert (noisy[FLOORED]["floor_binds"], precise[FLOORED]["floor_binds"]) == (0, 1)
    assert precise[FLOORED]["log_penalty"] > precise[FREE]["log_penalty"]


def test_a_variant_is_its_method_under_another_name(pair):
    method = SkewD(noise="gaussian")
    outcome = Variant(method, "plain", ["SkewD-IT"]).run(pair, 0)
    assert outcome == {"SkewD-IT (plain)": method.run(pair, 0)["SkewD-IT"]}
    with pytest.raises(InputError, match="SkewD-LL"):
        Variant(method, "plain", ["LOCI-IT"])


def test_the_levels_of_a_grid_share_their_causes_and_have_the_skewness_asked_for():
    symmetric, skewed = skew_noise_grid([0, 2], [20_000], ["ANs"], pairs=1, seed=1)
    (first,), (second,) = symmetric.items, skewed.items
    (cause, effect), (same_cause, skewed_effect) = (
        (item.x, item.y) if item.x_is_cause else (item.y, item.x) for item in (first, second)
    )
    assert (cause == same_cause).all()
    by_cause = np.argsort(cause)
    for values, skewness in ((effect, 0), (skewed_effect, 2)):
        noise = values[by_cause] - uniform_filter1d(values[by_cause], 201)
        assert skew(noise[1000:-1000]) == pytest.approx(skewness, abs=0.3)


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
