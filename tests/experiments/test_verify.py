import json
from dataclasses import replace

import numpy as np
import pytest

from skewd.cli.main import main
from skewd.datasets import skew_noise
from skewd.experiments.agreement import NUDGE, nudge
from skewd.experiments.config import compose_config, load_datasets
from skewd.experiments.runner import run_experiment


@pytest.fixture
def verify(bench, capsys):
    """Save results and verify every unit. Gives the status and all that was printed."""

    def run(results, *flags):
        results.save(bench.folder / "saved")
        capsys.readouterr()
        status = main(["verify", "--results", "saved", "--per-experiment", "8", *flags])
        return status, "".join(capsys.readouterr())

    return run


def change_data(monkeypatch, change):
    draw = skew_noise._draw_pair
    monkeypatch.setattr(skew_noise, "_draw_pair", lambda *a: replace(pair := draw(*a), y=change(pair.y)))


def test_true_results_pass_whatever_their_times_and_are_really_recomputed(bench, verify):
    results = bench.run().results
    results.tables["pairs"]["seconds"] += 1
    status, said = verify(results, "--exact")
    assert (status, said.splitlines()[-1]) == (0, "8 equal, 0 inconclusive, 0 mismatch")
    assert len(bench.calls()) == 16


@pytest.mark.parametrize(
    ("column", "factor"), [("score", -1), ("score", 1.01), ("score", np.nan), ("weight", 2)]
)
def test_a_doctored_value_fails(bench, verify, column, factor):
    results = bench.run().results
    results.tables["pairs"].loc[2, column] *= factor
    status, said = verify(results)
    assert (status, said.splitlines()[-1]) == (1, "7 equal, 0 inconclusive, 1 mismatch")
    assert f"no. 3: {column} of Toy is" in said


def test_a_doctored_graph_fails(bench, verify):
    overrides = [
        "dataset=er6",
        "dataset.er6.graphs=2",
        "method=igci",
        "method.igci._target_=toy_methods.Chain",
    ]
    results = run_experiment(compose_config([*overrides, "table=graphs", "engine.workers=1"])).results
    assert verify(results)[0] == 0
    for column, value in (("edges", "1>0"), ("shd", 0)):
        doctored = replace(results, tables={"graphs": results.tables["graphs"].assign(**{column: value})})
        assert verify(doctored)[0] == 1


def test_a_dropped_row_fails(bench, verify):
    results = bench.run().results
    results.tables["pairs"] = results.tables["pairs"].drop(index=3)
    status, said = verify(results)
    assert (status, "Toy has 7 rows for 8 items" in said) == (1, True)


def test_a_method_that_now_fails_is_a_mismatch(bench, verify):
    results = bench.run().results
    (bench.folder / "fail").touch()
    status, said = verify(results)
    assert (status, said.count("an even pair")) == (1, 4)


def test_other_data_fail_even_where_the_method_is_blind_to_them(bench, verify, monkeypatch):
    results = bench.run().results
    change_data(monkeypatch, lambda y: y[::-1])
    status, said = verify(results)
    assert (status, said.splitlines()[-1]) == (1, "8 equal, 0 inconclusive, 1 mismatch")
    assert "the data are not those" in said


def test_data_that_differ_in_the_last_bit_pass_unless_exact(bench, verify, monkeypatch):
    results = bench.run().results
    change_data(monkeypatch, lambda y: np.nextafter(y, np.inf))
    status, said = verify(results)
    assert (status, "digest differs" in said) == (0, True)
    assert verify(results, "--exact")[0] == 1


def test_a_difference_that_rounding_explains_is_inconclusive_unless_exact(bench, verify):
    results = bench.run(method="Chaotic").results
    results.tables["pairs"].loc[2, "score"] *= -1
    status, said = verify(results)
    assert (status, said.splitlines()[-1]) == (0, "7 equal, 1 inconclusive, 0 mismatch")
    assert verify(results, "--exact")[0] == 1


def test_a_nudge_is_tiny_and_keeps_ties(bench):
    pair = load_datasets(bench.config())[0][0].items[0]
    pair = replace(pair, x=np.repeat([1.0, 2.0, 3.0], 10))
    moved = nudge(pair, 0)
    assert 0 < np.abs(moved.y / pair.y - 1).max() <= NUDGE
    assert np.unique(moved.x).size == 3


def test_slow_units_are_skipped_and_checking_nothing_is_no_pass(bench, verify):
    results = bench.run().results
    results.tables["pairs"].loc[:5, "seconds"] = 100
    status, said = verify(results)
    assert (status, "6 of 8 units took over 30 s" in said, len(bench.calls())) == (0, True, 10)
    results.tables["pairs"]["seconds"] = 100
    assert verify(results)[0] == 2
    assert verify(results, "--max-seconds", "inf")[0] == 0


def test_data_that_cannot_be_had_are_skipped(bench, verify, mirror, monkeypatch):
    overrides = ["dataset=tuebingen", "dataset.tuebingen.names=[SIM,Tue]", "method=igci", "engine.workers=1"]
    results = run_experiment(compose_config(overrides)).results
    monkeypatch.delenv("SKEWD_BENCHMARKS")
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(bench.folder))
    status, said = verify(results)
    assert (status, said.count("igci on Tue")) == (0, 8)
    assert "SIM: It has not been downloaded" in said
    assert "97 items here, 99 then" in said


def test_a_seed_repeats_the_sample(bench, verify):
    results = bench.run().results
    first, again, other = (verify(results, "--per-experiment", "3", "--seed", seed)[1] for seed in "112")
    assert first == again
    assert first.splitlines()[1:] != other.splitlines()[1:]


def test_unusable_results_are_a_usage_error(bench, verify, capsys):
    status, said = verify(bench.run().results, "--experiments", "nothing")
    assert (status, "choose from custom" in said) == (2, True)
    (bench.folder / "saved" / "pairs.csv").write_text("a,b\n1,2\n")
    assert main(["verify", "--results", "saved"]) == 2
    (bench.folder / "saved" / "provenance.json").write_text(json.dumps({"format": 1}))
    assert main(["verify", "--results", "saved"]) == 2
    assert main(["verify", "--results", "nowhere"]) == 2
    assert capsys.readouterr().err.count("cannot be read") == 2
