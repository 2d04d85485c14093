"""Each verdict follows from the results."""

from functools import cache

import pytest

from skewd.report import paper
from skewd.report.claims import judge_claims
from skewd.report.measures import Measures


def verdicts(results):
    claims = judge_claims(Measures(results, "pair"), Measures(results, "graph"))
    return {claim.title: claim.verdict for claim in claims}


@pytest.fixture(scope="module")
def like_the_paper(pair_run, graph_run, results_of):
    """Results with the paper's values, or with each of them turned into its opposite."""

    @cache
    def runs_of(opposite):
        def wrong(method, dataset):
            share = paper.printed(method, paper.as_scored(method, dataset), "accuracy").value
            return round(2 * (share if opposite else 100 - share))

        def graph_values(method, dataset):
            shd, *shares = (
                paper.printed(method, dataset, m).value for m in ("shd", "precision", "recall", "f1")
            )
            shares = [1 - share if opposite else share for share in shares]
            return {"shd": [50 - shd if opposite else shd] * 20} | dict(
                zip(("precision", "recall", "f1"), shares, strict=True)
            )

        runs = {
            (m, d): pair_run(m, d, wrong(m, d), n=200)
            for m in (*paper.PAIR_METHODS, "SkewD-LL (KDE)", paper.CAREFL, "CMA-ES-LL", "CMA-ES-IT")
            for d in (*paper.SKEW_CLASSES, *paper.BENCHMARKS)
            if paper.printed(m, paper.as_scored(m, d), "accuracy")
        }
        for d in ("SIM", "Tue"):
            runs[paper.CAREFL, d] = pair_run(paper.CAREFL, d, 55 if opposite else 56)
        for rule in ("LL", "IT"):
            for d in paper.LOCATION_SCALE:
                for name, source in (("CMA-ES+ECM-{}", "SkewD-{}"), ("CMA-ES-{}", "CMA-ES-{}")):
                    for row in (name.format(rule), f"{name.format(rule)} (no floor)"):
                        runs[row, d] = runs[source.format(rule), d].assign(method=row)
        graphs = [
            graph_run(
                m, d, **graph_values(m, d), oriented=0 if opposite else 3, parent_sets=41 if opposite else 40
            )
            for m in (*paper.GRAPH_METHODS, "SkewD-MV (KDE)", "SkewD-MV-O (KDE)")
            for d in paper.GRAPH_SETS
        ]
        return list(runs.values()), graphs

    def make(opposite=False, **settings):
        pairs, graphs = runs_of(opposite)
        results = results_of(*pairs, **settings)
        results.update(results_of(*graphs, name="graphs", **settings))
        return results

    return make


def test_the_papers_values_reproduce_its_claims_but_for_loci_it(like_the_paper):
    """LOCI-IT has 72, 69 and 75 % on the LSs classes there, and at least 98 % on the others."""
    others = {title: found for title, found in verdicts(like_the_paper()).items() if found != "reproduced"}
    assert others == {"LOCI and QCCD under skewed noise": "partly reproduced"}


def test_the_opposite_values_reproduce_none(like_the_paper):
    others = {
        t: found for t, found in verdicts(like_the_paper(opposite=True)).items() if found != "not reproduced"
    }
    assert others == {"Perfect under skewed noise": "partly reproduced"}  # no rival is perfect there either


def test_a_sample_gives_no_verdict(like_the_paper):
    assert set(verdicts(like_the_paper(scale="sample")).values()) == {"no verdict: sample"}


def test_part_of_a_data_set_gives_no_verdict(like_the_paper):
    assert set(verdicts(like_the_paper(of=500)).values()) == {"not run"}


@pytest.mark.parametrize(("wrong", "expected"), [(0, "reproduced"), (1, "not reproduced")])
def test_perfect_allows_no_error(pair_run, results_of, wrong, expected):
    runs = [pair_run("SkewD-LL", dataset) for dataset in ("AN", "ANs", "LS")]
    found = verdicts(results_of(*runs, pair_run("SkewD-LL", "LSs", wrong)))
    assert found["Perfect under Gaussian noise"] == expected
    assert found["Perfect under skewed noise"] == "not run"


@pytest.mark.parametrize(
    ("wrong", "expected"), [(12, "reproduced"), (13, "partly reproduced"), (17, "not reproduced")]
)
def test_the_lead_on_simg_must_be_five_points(pair_run, results_of, wrong, expected):
    rivals = [pair_run(method, "SIMG", 17) for method in paper.PAIR_METHODS[1:]]
    assert verdicts(results_of(pair_run("SkewD-LL", "SIMG", wrong), *rivals))["The lead on SIMG"] == expected


def test_a_lead_within_sampling_error_is_no_lead(pair_run, results_of):
    results = results_of(pair_run("SkewD-IT", "SIM"), pair_run("SkewD-LL", "SIM", 1))
    assert verdicts(results)["Independence is more robust"] == "not reproduced"


def test_the_example_is_judged_by_its_pattern(pair_run, results_of):
    loci = pair_run("LOCI-IT", paper.EXAMPLE_CLASS, 20)
    results = results_of(pair_run("SkewD-IT", paper.EXAMPLE_CLASS), loci)
    claims = judge_claims(Measures(results, "pair"), Measures(results, "graph"))
    (claim,) = (claim for claim in claims if claim.verdict == "reproduced")
    assert [cell.ours for cell in claim.evidence.rows[0].cells[:2]] == ["100.0", "80.0"]
    assert claim.evidence.notes[0].endswith("pair 81.")


@pytest.mark.parametrize(("gaussian_errors", "verdict"), [(1, "partly reproduced"), (20, "reproduced")])
def test_the_skew_gets_credit_only_if_gaussian_noise_does_worse(
    pair_run, results_of, gaussian_errors, verdict
):
    errors = {"SkewD-IT": 0, "LOCI-IT": 20, "SkewD-IT (Gaussian noise)": gaussian_errors}
    results = results_of(*(pair_run(row, paper.EXAMPLE_CLASS, count) for row, count in errors.items()))
    claims = judge_claims(Measures(results, "pair"), Measures(results, "graph"))
    (claim,) = (claim for claim in claims if claim.title == "Right where LOCI is wrong")
    assert claim.verdict == verdict
    assert ("does not come from" in claim.evidence.notes[0]) == (verdict == "partly reproduced")


def test_ecm_that_helps_only_under_the_floor_is_partly_needed(pair_run, results_of):
    wrong = {"CMA-ES-{}": 45, "CMA-ES+ECM-{}": 10, "CMA-ES-{} (no floor)": 10, "CMA-ES+ECM-{} (no floor)": 10}
    runs = [
        pair_run(name.format(rule), dataset, errors)
        for name, errors in wrong.items()
        for rule in ("LL", "IT")
        for dataset in paper.LOCATION_SCALE
    ]
    assert verdicts(results_of(*runs))["ECM is needed"] == "partly reproduced"
