"""What release e073da7 added to the names in ``skewd.__all__``, the commands and their JSON."""

import gzip
import inspect
import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest

import skewd

NEW_ARGUMENTS = {
    "infer_direction": {"given": None, "min_confidence": None},
    "discover_graph": {"tiers": (), "bootstrap": 0, "progress": None},
}
EDGE_KEYS = [
    *("cause", "effect", "oriented_by", "margin", "gain"),
    *("settled", "influence", "strength", "stability", "stability_either_way"),
]


@pytest.fixture(scope="module")
def fork():
    """A category raises ``up`` and ``down``, which have no other link. ``twice`` only repeats ``up``."""
    rng = np.random.default_rng(0)
    level = rng.integers(3, size=300)
    up = 3.0 * level + rng.gamma(2, size=300)
    down = -3.0 * level + rng.gamma(2, size=300)
    return pd.DataFrame(
        {"site": np.array(["north", "east", "south"])[level], "up": up, "down": down, "twice": 2 * up}
    )


@pytest.mark.parametrize("name", NEW_ARGUMENTS)
def test_arguments_keep_their_names_and_defaults(name):
    parameters = inspect.signature(getattr(skewd, name)).parameters
    assert {key: parameters[key].default for key in NEW_ARGUMENTS[name]} == NEW_ARGUMENTS[name]


def test_the_confidence_decides_and_the_leaning_stays(chain):
    sure = skewd.infer_direction(chain["a"], chain["b"])
    assert (sure.direction, sure.leaning, sure.given) == ("x->y", "x->y", ())
    assert 0.7 < sure.confidence < 1
    demanding = skewd.infer_direction(chain["b"], chain["a"], min_confidence=1)
    assert (demanding.direction, demanding.leaning) == ("undecided", "y->x")
    assert demanding.confidence == pytest.approx(sure.confidence)
    assert skewd.infer_direction(chain["a"], chain["b"], "ll").confidence is None


def test_a_given_common_cause_leaves_nothing_to_decide(fork):
    result = skewd.infer_direction(fork["up"], fork["down"], given=fork[["site"]], min_confidence=0.5)
    assert (result.direction, result.given, result.models) == ("undecided", ("site",), {})
    assert skewd.infer_direction(fork["up"], fork["down"], min_confidence=0.5).direction != "undecided"


def test_an_edge_has_its_influence_and_its_stability(chain):
    calls = []
    table = chain.assign(b=-chain["b"])[["a", "b"]]
    graph = skewd.discover_graph(table, bootstrap=2, progress=lambda *call: calls.append(call), n_jobs=1)
    (edge,) = graph.edges
    assert (edge.cause, edge.effect, edge.influence, edge.settled) == ("a", "b", "lowers", True)
    assert edge.strength == pytest.approx(np.tanh(2 * chain["a"]).std() / chain["b"].std(), abs=0.05)
    assert (edge.stability, edge.stability_either_way) == (1, 1)
    assert calls[-1][0] == calls[-1][1] > 0
    assert graph.to_dagitty().split() == ["dag", "{", "a", "b", "a", "->", "b", "}"]
    assert graph.to_networkx().edges["a", "b"]["influence"] == "lowers"


def test_tiers_overrule_the_data(chain):
    for search in ("score", "pc"):
        graph = skewd.discover_graph(chain[["a", "b"]], search, tiers=[["b"], 0])
        assert [(edge.cause, edge.effect, edge.oriented_by) for edge in graph.edges] == [("b", "a", "given")]


def test_a_graph_takes_text_gaps_and_other_frames_and_leaves_out_a_copy(fork):
    table = fork.copy()
    table.loc[:4, "down"] = np.nan
    graph = skewd.discover_graph(pl.from_pandas(table), tiers=["site", ["up", "down"]])
    assert graph.names == tuple(fork)
    assert (graph.left_out, graph.n) == (("twice",), 300)
    assert graph.adjacency.tolist() == [[0, 1, 1, 0], [0] * 4, [0] * 4, [0] * 4]
    assert {edge.influence for edge in graph.edges} == {"shifts"}


def test_pair_with_a_least_confidence_and_given_columns(answer, fork):
    record = answer("pair chain.csv --x a --y b --min-confidence 1")
    assert (record["direction"], record["leaning"], record["cause"]) == ("undecided", "x->y", None)
    assert 0.7 < record["confidence"] < 1
    fork.to_csv("fork.csv", index=False)
    record = answer("pair fork.csv --x up --y down --given site --min-confidence 0.5")
    assert (record["direction"], record["given"]) == ("undecided", ["site"])


def test_graph_counts_text_and_takes_tiers_resamples_and_dagitty(answer, fork):
    fork.to_csv("fork.csv", index=False)
    record = answer("graph fork.csv --tiers site up,down --bootstrap 1 --dagitty graph.txt --edges edges.csv")
    assert (record["format_version"], record["names"], record["left_out"]) == (1, list(fork), ["twice"])
    for edge, effect in zip(record["edges"], ("up", "down"), strict=True):
        expected = {"cause": "site", "effect": effect, "settled": True, "influence": "shifts", "stability": 1}
        assert edge.items() >= expected.items()
        assert edge.keys() >= set(EDGE_KEYS)
    assert {"site -> up", "site -> down"} <= set(Path("graph.txt").read_text().splitlines())
    assert list(pd.read_csv("edges.csv").columns[: len(EDGE_KEYS)]) == EDGE_KEYS


def test_further_formats_and_flags_for_reading_give_the_same_answer(answer, chain):
    chain.to_feather("feather")
    chain.to_stata("stata", write_index=False)
    pyreadstat.write_sav(chain, "spss")
    pyreadstat.write_xport(chain, "sas")
    Path("json").write_bytes(gzip.compress(json.dumps(chain.to_dict("records")).encode()))
    rows = chain.to_csv(index=False, header=False)
    Path("arff").write_text(
        "@relation r\n" + "".join(f"@attribute {c} real\n" for c in chain) + f"@data\n{rows}"
    )
    Path("bare").write_text(f"1,2,3\n{rows}")
    question = "--x a --y b --method igci"
    expected = answer(f"pair chain.csv {question}")["score"]
    for file in ("feather", "stata", "spss", "sas", "json", "arff", "bare --skip-rows 1 --names a,b,c"):
        assert answer(f"pair {file} {question}")["score"] == pytest.approx(expected), file


def test_the_keys_of_the_store_a_folder_of_pairs_and_the_time_limit(command, chain):
    Path("mine").mkdir()
    for number, columns in enumerate((["a", "b"], ["b", "a"])):
        chain[columns].set_axis(["x", "y"], axis=1).to_csv(f"mine/{number}.csv", index=False)
    Path("mine/labels.csv").write_text("file,cause,effect\n0.csv,x,y\n1.csv,y,x\n")
    settings = "method=skewd dataset=folder dataset.folder.path=mine tracking=none engine.workers=1"
    store = "store.reuse_other_code=true store.retry_failures=true"
    command(f"replicate experiments=[skew_noise] destination=done {settings} {store}")
    scores = pd.read_csv("done/results/pairs.csv").query("method == 'SkewD-LL'")["score"].tolist()
    assert scores[0] == pytest.approx(scores[1])
    assert scores[0] > 0
    assert "2 equal" in command("verify --results done/results --time-limit 1000")
    command("verify --results done/results --time-limit 0", status=2)
