"""Each verdict follows from the results."""

from functools import cache

import pytest

from skewd.report import paper
from skewd.report.claims import judge_claims
from skewd.report.measures import Measures


def verdicts(results):
    claims = judge_claims(Measures(results, "pair"), Measures(results, "graph"))
    return {claim.statement: claim.verdict for claim in claims}


def verdict(results, words):
    (found,) = (verdict for statement, verdict in verdicts(results).items() if words in statement)
    return found


@pytest.fixture(scope="module")
def like_the_paper(pair_run, graph_run, results_of):
    """Results with the paper's values, or with each of them turned into its opposite."""

    @cache
    def runs_of(opposite):
        def wrong(method, dataset):
            share = paper.printed(method, paper.as_scored(method, dataset), "accuracy").value
            return round(2 * (share if opposite else 100 - share))

        def shd(method, dataset):
            value = paper.printed(method, dataset, "shd").value
            return [50 - value if opposite else value] * 20

        runs = {
            (m, d): pair_run(m, d, wrong(m, d), n=200)
            for m in (*paper.PAIR_METHODS, "SkewD-LL (KDE)", "CAREFL", "CMA-ES-LL", "CMA-ES-IT")
            for d in (*paper.SKEW_CLASSES, *paper.BENCHMARKS)
            if paper.printed(m, paper.as_scored(m, d), "accuracy")
        }
        for rule in ("LL", "IT"):
            for d in paper.LOCATION_SCALE:
                for name, source in (("CMA-ES+ECM-{}", "SkewD-{}"), ("CMA-ES-{}", "CMA-ES-{}")):
                    for row in (name.format(rule), f"{name.format(rule)} (no floor)"):
                        runs[row, d] = runs[source.format(rule), d].assign(method=row)
        runs["LOCI-IT", paper.EXAMPLE_CLASS].loc[paper.EXAMPLE_PAIR - 1, "score"] = 1 if opposite else -1
        graphs = [
            graph_run(m, d, shd(m, d), oriented=0 if opposite else 3)
            for m in (*paper.GRAPH_METHODS, "SkewD-MV (KDE)")
            for d in paper.GRAPH_SETS
        ]
        return list(runs.values()), graphs

    def make(opposite=False, **settings):
        pairs, graphs = runs_of(opposite)
        results = results_of(*pairs, **settings)
        results.update(results_of(*graphs, name="graphs", **settings))
        return results

    return make


def test_the_papers_values_reproduce_every_claim(like_the_paper):
    assert set(verdicts(like_the_paper()).values()) == {"reproduced"}


def test_the_opposite_values_reproduce_none(like_the_paper):
    assert set(verdicts(like_the_paper(opposite=True)).values()) == {"not reproduced"}


def test_a_sample_gives_no_verdict(like_the_paper):
    assert set(verdicts(like_the_paper(scale="sample")).values()) == {"no verdict: sample"}


def test_part_of_a_data_set_gives_no_verdict(like_the_paper):
    assert set(verdicts(like_the_paper(of=500)).values()) == {"not run"}


@pytest.mark.parametrize(("wrong", "expected"), [(1, "reproduced"), (2, "not reproduced")])
def test_perfect_allows_one_error_in_200(pair_run, results_of, wrong, expected):
    results = results_of(*(pair_run("SkewD-LL", dataset, wrong, n=200) for dataset in paper.SKEW_CLASSES))
    assert verdict(results, "right on every pair") == expected
    assert verdict(results, "no baseline is better") == "not run"


def test_a_lead_within_sampling_error_is_no_lead(pair_run, results_of):
    runs = [pair_run(m, d) for m in ("SkewD-LL", "SkewD-IT") for d in paper.LOCATION_SCALE]
    runs[-1].loc[0, "score"] = -1
    assert verdict(results_of(*runs), "likelihood beats its independence test") == "not reproduced"
