"""The commands, their flags and their JSON."""

import io
import os
import re
import socket
import sys
from pathlib import Path
from types import NoneType
from unittest.mock import Mock

import pandas as pd
import pytest

import skewd

NUMBER = int | float
COMMON_KEYS = {
    "format_version": int,
    "method": str,
    "n": int,
    "n_dropped": int,
    "warnings": list,
    "notes": list,
}
PAIR_KEYS = COMMON_KEYS | {
    "direction": str,
    "x": str,
    "y": str,
    "cause": str | None,
    "effect": str | None,
    "reason": str | None,
    "score": NUMBER,
    "rule": str | None,
    "evidence": dict,
    "rules_agree": bool | None,
    "residual_pvalues": dict,
    "stability": NUMBER | None,
    "n_bootstrap": int,
}
GRAPH_KEYS = COMMON_KEYS | {
    "names": list,
    "adjacency": list,
    "cpdag": list | None,
    "search": str | None,
    "edges": list,
}
EDGE_KEYS = {"cause": str, "effect": str, "oriented_by": str, "margin": NUMBER | None, "gain": NUMBER | None}
#: For each command that reads a table, flags that make it quick.
QUICK = {"pair": "--x 1 --y 2 --rule ll", "graph": "--columns 1 2"}


def assert_has(record, keys):
    for key, kind in keys.items():
        assert isinstance(record[key], kind), key


@pytest.mark.parametrize("name", ["", "pair", "graph", "replicate", "run", "report", "verify", "ui", "data"])
def test_help(command, name):
    assert f"skewd {name}".strip() in command(f"{name} --help")


def test_version(command):
    assert skewd.__version__ in command("--version")


@pytest.mark.parametrize("line", ["pair absent.csv", "graph absent.csv", "run colour=red", "fly"])
def test_unusable_input_has_status_2(command, line):
    assert command(line, status=2) == ""


@pytest.mark.parametrize("rule", ["auto", "ll", "it", "kde"])
def test_pair(answer, rule):
    record = answer(f"pair chain.csv --x a --y 2 --rule {rule} --seed 1")
    assert_has(record, PAIR_KEYS)
    assert record["format_version"] == 1
    assert (record["method"], record["rule"], record["x"], record["y"]) == ("SkewD", rule, "a", "b")
    assert (record["direction"], record["cause"], record["effect"], record["reason"]) == (
        "x->y",
        "a",
        "b",
        None,
    )
    assert record["score"] == record["evidence"][rule] > 0
    assert (record["n"], record["n_dropped"]) == (150, 0)
    assert record["residual_pvalues"]["x->y"] > record["residual_pvalues"]["y->x"]


def test_pair_with_resamples_and_a_plot(answer):
    record = answer("pair chain.csv --x a --y b --bootstrap 2 --plot pair.png")
    assert (record["n_bootstrap"], record["stability"]) == (2, 1)
    assert Path("pair.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("name", "row"), [("igci", "IGCI"), ("IGCI-G", "IGCI-G")])
def test_pair_by_another_method(answer, name, row):
    record = answer(f"pair chain.csv --x a --y b --method {name}")
    assert_has(record, PAIR_KEYS | {"rule": NoneType})
    assert record["method"] == row
    assert record["cause"] == ("a" if record["score"] > 0 else "b")
    assert answer(f"pair chain.csv --x b --y a --method {name}")["score"] == pytest.approx(-record["score"])


def test_graph_with_constraints_and_files(answer):
    record = answer(
        "graph chain.csv --columns a b 3 --search score --forbid a c --forbid c a --require a b --require b c",
        *("--seed", 1, "--plot", "graph.pdf", "--dot", "graph.dot", "--edges", "edges.csv"),
    )
    assert_has(record, GRAPH_KEYS)
    assert record["format_version"] == 1
    assert (record["method"], record["search"], record["names"]) == ("SkewD", "score", ["a", "b", "c"])
    assert record["adjacency"] == [[0, 1, 0], [0, 0, 1], [0, 0, 0]]
    assert len(record["edges"]) == 2
    for edge in record["edges"]:
        assert_has(edge, EDGE_KEYS)
    assert Path("graph.pdf").read_bytes().startswith(b"%PDF")
    assert re.findall(r'"(.)" -> "(.)"', Path("graph.dot").read_text(encoding="utf-8")) == [
        ("a", "b"),
        ("b", "c"),
    ]
    edges = pd.read_csv("edges.csv")
    assert list(edges.columns[: len(EDGE_KEYS)]) == list(EDGE_KEYS)
    assert edges.iloc[:, :3].to_numpy().tolist() == [["a", "b", "given"], ["b", "c", "given"]]


def test_graph_by_pc_and_by_another_method(answer):
    assert answer("graph chain.csv --columns a b --search pc")["search"] == "pc"
    record = answer("graph chain.csv --columns a b --method cam")
    assert_has(record, GRAPH_KEYS | {"search": NoneType, "cpdag": NoneType})
    assert [edge["oriented_by"] for edge in record["edges"]] == ["method"]


@pytest.mark.parametrize("name", QUICK)
def test_flags_for_reading(answer, chain, name):
    def rows_read(arguments):
        record = answer(f"{name} {arguments} {QUICK[name]}")
        return record["n"], record["n_dropped"]

    coded = chain.copy()
    coded.loc[0, "a"] = 0.125
    text = "Größen\n" + coded.to_csv(sep=";", decimal=",", index=False)
    Path("german.csv").write_text(text, encoding="cp1252")
    flags = "--delimiter ; --decimal , --thousands . --encoding cp1252 --header-row 2"
    assert rows_read(f"german.csv {flags} --missing 0,125 --missing none") == (len(chain) - 1, 1)

    chain.to_csv("bare.tsv", sep="\t", header=False, index=False)
    assert rows_read("bare.tsv --no-header --delimiter tab --thousands none") == (len(chain), 0)

    with pd.ExcelWriter("book.xlsx") as book:
        chain.to_excel(book, sheet_name="all", index=False)
        chain[:100].to_excel(book, sheet_name="some", index=False)
    assert rows_read("book.xlsx --sheet some") == (100, 0)


@pytest.mark.parametrize("name", QUICK)
def test_standard_input_and_text(command, chain, monkeypatch, name):
    text = chain.rename(columns={"a": "altitude"}).to_csv(sep=" ", index=False)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert "altitude" in command(f"{name} - --delimiter space --thousands space {QUICK[name]}")


def test_data(command, monkeypatch, tmp_path):
    monkeypatch.delenv("SKEWD_BENCHMARKS", raising=False)
    monkeypatch.setenv("SKEWD_DOWNLOADS", str(tmp_path))
    assert "Tue" in command("data")
    assert "Tue" in command("data list")
    assert "fetch" in command("data --help")
    command("data fetch", status=2)  # SKEWD_OFFLINE is set


def test_from_an_experiment_to_its_report(command, monkeypatch):
    small = "method=igci dataset.skew_noise.n=50 dataset.skew_noise.pairs=2 dataset.skew_noise.noise=SN:20"
    small += " engine.workers=1 output=out"
    command(f"replicate experiments=[skew_noise] destination=done tracking=none {small}")
    assert Path("done/report.html").exists()
    columns = {"experiment", "dataset", "method", "seconds", "error", "pair", "weight", "score"}
    assert columns <= set(pd.read_csv("done/results/pairs.csv"))

    flags = "--experiments skew_noise --per-experiment 1 --seed 0 --max-seconds inf --exact"
    command(f"verify --results done/results {flags}")
    command("report --results done/results --to again")
    assert Path("again/report.html").exists()

    command(f"run experiment=skew_noise name=sweep seed=0,1 {small} --multirun")
    command("report --mlflow --output out --to tracked --filter", "params.seed = '1'")
    assert Path("tracked/report.html").exists()

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    start_server = Mock(side_effect=SystemExit)
    monkeypatch.setattr(os, "execve", start_server)
    assert f"127.0.0.1:{port}" in command(f"ui --output out --port {port} --load done/results")
    start_server.assert_called_once()
