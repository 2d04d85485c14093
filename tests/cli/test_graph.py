import json

import numpy as np
import pandas as pd
import pytest

from skewd import discover_graph
from skewd.cli.main import main
from skewd.experiments.registry import load_method
from skewd.files import packaged

FIELD = pd.read_csv(packaged("data", "examples/field.csv"))
COLLIDER = FIELD[["moisture", "growth", "fertiliser"]][:300]
TRUTH = {("moisture", "growth"), ("fertiliser", "growth")}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(table, flags=""):
        table.to_csv("table.csv", index=False)
        try:
            status = main(["graph", "table.csv", *flags.split()])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def answer(run):
    def answer(table, flags=""):
        status, out, err = run(table, f"{flags} --json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return answer


def edges(record):
    return {(edge["cause"], edge["effect"]) for edge in record["edges"]}


def test_all_outputs_hold_the_same_graph(answer, tmp_path):
    record = answer(
        FIELD[:300],
        "--columns FERTILISER growth moisture --dot g.dot --dagitty g.txt --edges g.csv --plot g.png",
    )
    names = record["names"]
    assert names == ["fertiliser", "growth", "moisture"]
    assert edges(record) == {(names[i], names[j]) for i, j in np.argwhere(record["adjacency"])} == TRUTH
    assert set(pd.read_csv("g.csv")[["cause", "effect"]].itertuples(index=False)) == TRUTH
    assert all(f'"{cause}" -> "{effect}"' in (tmp_path / "g.dot").read_text() for cause, effect in TRUTH)
    assert all(f"{cause} -> {effect}" in (tmp_path / "g.txt").read_text() for cause, effect in TRUTH)
    assert (tmp_path / "g.png").read_bytes().startswith(b"\x89PNG")


def test_a_long_search_shows_its_progress_apart_from_the_answer(run, monkeypatch):
    monkeypatch.setattr("skewd.cli.graph._PATIENCE", 0)
    _, out, err = run(COLLIDER, "--json")
    assert edges(json.loads(out)) == TRUTH
    assert "Searching" in err


def test_text_columns_are_nodes_of_the_score_based_search_alone(answer):
    soil = np.array(["clay", "sand", "loam"])[np.arange(300) * 7 % 11 % 3]
    table = COLLIDER.assign(soil=soil, remark=[f"seen {k}" for k in range(300)], flat=1.5)
    table["growth"] += table.growth.std() * (soil == "sand")
    record = answer(table)
    assert (edges(record), record["left_out"]) == (TRUTH | {("soil", "growth")}, ["remark", "flat"])
    assert answer(table, "--search pc")["names"] == [*COLLIDER, "flat"]


def test_the_search_can_be_chosen(answer):
    record = answer(COLLIDER, "--search pc")
    assert (record["search"], edges(record)) == ("pc", TRUTH)


def test_known_edges_reach_the_search_under_the_table_s_names(answer, monkeypatch):
    received = {}

    def spy(table, search, progress, **settings):
        received.update(settings)
        return discover_graph(table)

    monkeypatch.setattr("skewd.api.discover.discover_graph", spy)
    answer(
        COLLIDER,
        "--require GROWTH Fertiliser --forbid 1 growth --forbid growth 1 --tiers 1,3 GROWTH --bootstrap 5 --seed 4",
    )
    assert received == {
        "required": [("growth", "fertiliser")],
        "forbidden": [("moisture", "growth"), ("growth", "moisture")],
        "tiers": [["moisture", "fertiliser"], ["growth"]],
        "types": {},
        "lags": 0,
        "bootstrap": 5,
        "random_state": 4,
    }


@pytest.mark.parametrize(
    ("table", "dropped"),
    [
        (COLLIDER.mask(np.eye(300, 3, dtype=bool), [np.nan, np.inf, -np.inf]), 0),
        (COLLIDER.mask(np.eye(300, 3, 2, dtype=bool), 1e9), 0),
        (COLLIDER * [1e150, 1e-150, 1] + [0, 0, 1e10], 0),
    ],
    ids=["gaps", "outlier", "magnitudes"],
)
def test_hard_data_get_the_right_graph(answer, table, dropped):
    record = answer(table)
    assert (edges(record), record["n_dropped"]) == (TRUTH, dropped)


def test_another_method_runs_on_the_same_table(answer, run):
    method, row = load_method("cam_graph")
    record = answer(COLLIDER, "--method cam")
    assert record["adjacency"] == method.discover(COLLIDER.to_numpy(), 0)[row].tolist()
    assert (record["method"], record["search"], record["cpdag"]) == (row, None, None)
    assert {edge["oriented_by"] for edge in record["edges"]} == {"method"}


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        (COLLIDER.assign(flat=1.5), "--require flat growth", "'flat', which is constant"),
        (COLLIDER.assign(tall=(COLLIDER.growth > 70) * 1), "--search pc", "'tall' is not continuous"),
        (COLLIDER, "--tiers growth,rain moisture", "no column 'rain'"),
        (COLLIDER[:5], "", "rows"),
        (pd.DataFrame(np.random.default_rng(0).normal(size=(30, 500))).add_prefix("v"), "", "500"),
        (COLLIDER, "--columns growth", "2"),
        (COLLIDER, "--forbid growth rain", "no column 'rain'"),
        (COLLIDER, "--columns growth fertiliser --forbid growth moisture", "moisture"),
        (COLLIDER, "--method igci", "SkewD-MV"),
        (COLLIDER, "--method cam_graph --search pc", "do not go with --method"),
        (COLLIDER, "--edges ./table.csv", "overwrite the input"),
        (COLLIDER, "--edges out --dot ./out", "same file"),
        (COLLIDER, "--dot nowhere/g.dot", "cannot write"),
    ],
)
def test_what_cannot_be_used_gets_a_message(run, table, flags, message):
    status, out, err = run(table, flags)
    assert (status, out) == (2, "")
    assert message in err


@pytest.fixture
def visits(rng):
    """Thirty patients on twenty days each. A trait drives both columns, and the dose acts a day later."""
    trait = rng.normal(size=(30, 1))
    dose = trait + rng.normal(size=(30, 21))
    table = pd.DataFrame(
        {
            "patient_id": np.repeat(np.arange(101, 131), 20),
            "date": np.tile(pd.date_range("2024-01-25", periods=20).strftime("%d/%m/%Y"), 30),
            "dose": dose[:, 1:].ravel(),
            "pain": (2 * trait - np.tanh(dose[:, :-1]) + 0.4 * rng.normal(size=(30, 20))).ravel(),
        }
    )
    return table.sample(frac=1, random_state=0)


def test_group_time_and_lags(answer, visits):
    record = answer(visits, "--group patient_id --time DATE --lags 2")
    assert [(edge["cause"], edge["effect"], edge["lag"]) for edge in record["edges"]] == [("dose", "pain", 1)]
    assert (record["group"], record["time"], record["lags"], record["n"]) == ("patient_id", "date", 2, 540)


def test_a_column_that_was_left_out_is_named_as_the_group(answer, visits, capsys):
    assert "--group patient_id" in answer(visits)["warnings"][0]
    for flags, text in (([], "--group patient_id"), (["--group", "patient_id"], "look independent")):
        assert main(["pair", "table.csv", *flags]) == 0
        assert text in " ".join("".join(capsys.readouterr()).split())


@pytest.mark.parametrize("flags", ["--method cam --group patient_id", "--search pc --lags 1"])
def test_other_methods_say_that_they_take_no_layout(run, visits, flags):
    status, _, err = run(visits, flags)
    assert status == 2
    assert "for independent rows" in " ".join(err.split())
