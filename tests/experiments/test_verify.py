import json
import re
from dataclasses import replace

import numpy as np
import pytest

from skewd.baselines import graph_peers
from skewd.cli.main import main
from skewd.datasets import skew_noise
from skewd.experiments.agreement import NUDGE, nudge
from skewd.experiments.config import compose_config, load_datasets
from skewd.experiments.runner import run_experiment
from skewd.experiments.scoring import Scorer


@pytest.fixture
def verify(bench, capsys):
    """Save results and verify every unit. Gives the status and all that was printed."""

    def run(results, *flags):
        results.save(bench.folder / "saved")
        capsys.readouterr()
        status = main(["verify", "--results", "saved", "--per-experiment", "8", *flags])
        return status, "".join(capsys.readouterr())

    return run


def from_elsewhere(results, **changes):
    """Record another origin for the units; by default, another processor."""
    for entry in results.experiments["custom"]["origins"]:
        entry |= changes or {"arithmetic": "other"}
    return results


def change_data(monkeypatch, change):
    draw = skew_noise._draw_pair
    monkeypatch.setattr(skew_noise, "_draw_pair", lambda *a: replace(pair := draw(*a), y=change(pair.y)))


def test_true_results_pass_whatever_their_times_and_are_really_recomputed(bench, verify):
    results = bench.run().results
    results.tables["pairs"]["seconds"] += 1
    status, said = verify(results)
    assert said.count(": exactly") == 8
    assert (status, said.splitlines()[-1]) == (0, "8 equal, 0 inconclusive, 0 mismatch")
    assert len(bench.calls()) == 16


@pytest.mark.parametrize(
    ("column", "factor"), [("score", -1), ("score", 1.01), ("score", np.nan), ("weight", 2)]
)
def test_a_doctored_value_fails(bench, verify, column, factor):
    results = from_elsewhere(bench.run().results)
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


def run_peer(monkeypatch, name, version):
    """Run a peer on two graphs, with a fixed answer in place of its package's. No version means no package."""
    for peer in (graph_peers.Flop, graph_peers.DirectLingam):
        monkeypatch.setattr(peer, "_graph", lambda self, table: np.eye(6, k=1, dtype=np.int8))
    overrides = ["dataset=er6", "dataset.er6.graphs=2", "table=graphs", "engine.workers=1"]
    peer = [f"method={name}", f"+method.{name}.package_version={version}"]
    return run_experiment(compose_config([*overrides, *peer])).results


@pytest.mark.parametrize(("then", "now"), [("v1", None), ("null", "v1")])
def test_a_peer_whose_package_is_missing_then_or_now_is_skipped(bench, verify, monkeypatch, then, now):
    results = run_peer(monkeypatch, "direct_lingam", then)
    results.experiments["custom"]["config"]["method"]["direct_lingam"]["package_version"] = now
    status, said = verify(results)
    verdicts = [line for line in said.splitlines() if "direct_lingam on" in line]
    assert status == 2
    assert ["needs the package lingam" in verdict for verdict in verdicts] == [True, True]


def test_an_unseeded_peer_is_held_only_to_its_own_edges(bench, verify, monkeypatch):
    results = run_peer(monkeypatch, "flop", "v1")
    status, said = verify(results)
    assert (status, said.count("takes no seed")) == (2, 2)
    results.tables["graphs"]["shd"] += 1
    assert verify(results)[0] == 1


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


@pytest.mark.parametrize(
    "change",
    [{"source": "other"}, {"versions": {"numpy": "1"}}, {"hardware": "other"}, {"arithmetic": "other"}],
)
def test_rounding_excuses_a_difference_only_if_something_else_computed_it(bench, verify, change):
    results = bench.run("items=2", method="Chaotic").results
    results.tables["pairs"].loc[0, "score"] *= -1
    assert verify(from_elsewhere(results, code="another commit"))[0] == 1
    status, said = verify(from_elsewhere(results, **change))
    assert (status, said.splitlines()[-1]) == (0, "1 equal, 1 inconclusive, 0 mismatch")
    assert verify(results, "--exact")[0] == 1
    results.tables["pairs"].loc[0, "score"] = 100
    assert verify(results)[0] == 1


def test_the_same_origin_must_give_the_sixth_digit(bench, verify):
    results = bench.run().results
    results.tables["pairs"]["score"] *= 1 + 1e-6
    assert verify(results)[1].endswith("0 equal, 0 inconclusive, 8 mismatch\n")
    assert verify(from_elsewhere(results))[0] == 0


@pytest.mark.parametrize(
    ("edges", "doctored", "verdict"),
    [
        ([(1, 2), (2, 3), (3, 4), (4, 5)], {}, "inconclusive"),
        ([(1, 2), (2, 3), (3, 4), (4, 5)], {"shd": 0}, "mismatch"),
        ([(1, 2), (2, 3), (3, 4), (4, 5)], {"edges": "1>2 2>1"}, "mismatch"),
        ([(1, 0), (2, 1), (3, 2)], {}, "mismatch"),
        ([], {"error": "RuntimeError"}, "mismatch"),
    ],
)
def test_a_graph_that_rounding_changes_excuses_only_graphs_near_it(bench, verify, edges, doctored, verdict):
    overrides = ["dataset=er6", "dataset.er6.graphs=1", "method=igci", "table=graphs", "engine.workers=1"]
    (graph,) = load_datasets(compose_config(overrides))[0][0].items
    overrides += ["method.igci._target_=toy_methods.Wobbly", f"+method.igci.total={graph.table.sum()}"]
    results = from_elsewhere(run_experiment(compose_config(overrides)).results)
    dag = np.zeros_like(graph.truth)
    for edge in edges:
        dag[edge] = 1
    results.tables["graphs"] = results.tables["graphs"].assign(**Scorer(graph).graph_columns(dag) | doctored)
    assert f"1 {verdict}" in verify(results)[1]


def test_further_values_of_any_kind_are_compared(bench, verify):
    results = bench.run(method="Wordy").results
    assert verify(results)[0] == 0
    for column, value in (("confidence", 0.5), ("reason", "other"), ("sure", False), ("parts", "[1]")):
        doctored = results.tables["pairs"].copy()
        doctored.loc[0, column] = value
        assert f"no. 1: {column} of Wordy" in verify(replace(results, tables={"pairs": doctored}))[1]


def test_a_value_that_other_code_did_not_store_is_not_compared(bench, verify):
    results = bench.run(method="Wordy").results
    results.tables["pairs"] = results.tables["pairs"].drop(columns="confidence")
    assert verify(results)[0] == 1  # the same code would have stored it
    status, said = verify(from_elsewhere(results, source="other"))
    assert (status, said.splitlines()[-1]) == (0, "8 equal, 0 inconclusive, 0 mismatch")
    results.tables["pairs"].loc[0, "score"] = np.nan
    assert verify(results)[0] == 1


def test_a_new_version_makes_a_difference_a_change_and_no_failure(bench, verify, monkeypatch):
    results = from_elsewhere(bench.run().results, source="other")
    results.tables["pairs"].loc[0, "score"] *= 2
    assert verify(results)[0] == 1
    monkeypatch.setattr("toy_methods.Toy.version", 2)
    status, said = verify(results)
    assert (status, said.splitlines()[-1]) == (0, "7 equal, 0 inconclusive, 0 mismatch, 1 changed")
    assert "on purpose: the method had version 1, and has 2" in said
    (bench.folder / "fail").touch()
    assert verify(results)[0] == 1  # no change is meant to make it fail


def test_the_default_sample_keeps_to_its_time_and_gives_each_experiment_a_turn(bench, capsys):
    results = bench.run("name=first").results
    results.update(bench.run("name=second").results)
    results.update(bench.run("name=slow", method="Chaotic").results)
    table = results.tables["pairs"]
    table.loc[table["experiment"] == "slow", "seconds"] = 29
    results.experiments["slow"].pop("origins")  # so each unit may need its nudges too
    results.save(bench.folder / "saved")
    assert main(["verify", "--results", "saved"]) == 0
    said = capsys.readouterr().out
    recomputed = re.findall(r"^equal +(\w+):", said, re.MULTILINE)
    assert [set(recomputed[turn : turn + 2]) for turn in (0, 2, 4)] == [{"first", "second"}] * 3
    assert "3 of the 9 sampled units: too little time" in said
    assert main(["verify", "--results", "saved", "--per-experiment", "1"]) == 0
    assert "3 equal" in capsys.readouterr().out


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
