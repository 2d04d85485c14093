"""Answers as text, HTML and dictionaries."""

import json
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

AWKWARD = ('<b title="x">a & b</b>', "[red]$x$\x1b[2J\n\u202e")


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_text_gives_the_answer_and_its_evidence(make_pair):
    lines = squeezed(str(make_pair()))
    assert lines[0] == "altitude → temperature"
    for line in (
        "Rows: 1,200 used, 3 dropped.",
        "Stability: 34 of 40 resamples point the same way.",
        "ll (likelihood) +1,234 temperature → altitude",
        "it (independence) -0.0125 altitude → temperature decides",
        "temperature → altitude < 0.001",
        "altitude → temperature 0.432",
        "Warning: Mind the gap.",
    ):
        assert line in lines
    assert "The rules disagree." in str(make_pair())
    assert "The rules agree." in str(make_pair(evidence={"ll": -1.0, "it": -2.0}))


def test_an_undecided_answer_gives_its_reason_and_no_rule_decides(make_pair):
    text = str(make_pair(direction="undecided", reason="They look independent."))
    assert text.startswith("undecided between temperature and altitude\n\nThey look independent.")
    assert "decides" not in text


def test_the_text_of_a_graph(make_graph):
    lines = squeezed(str(make_graph()))
    assert lines[0] == "3 edges among 4 variables"
    assert {"a → b likelihood 12.5 80", "a → c you", "Without an edge: d."} <= set(lines)


def test_a_repr_is_one_line(make_pair, make_graph):
    assert repr(make_pair()) == "<DirectionResult: altitude → temperature, score=-0.0125, n=1200>"
    assert repr(make_graph()) == "<GraphResult: 3 edges among 4 variables, n=300>"


@pytest.mark.parametrize("show", [str, repr])
def test_names_cannot_steer_a_terminal(make_pair, show):
    text = show(make_pair(names=AWKWARD, warnings=AWKWARD))
    assert text.replace("\n", "").isprintable()
    assert r"[red]$x$\x1b[2J\n\u202e → " + AWKWARD[0] in text


def test_names_stay_text_in_html(make_pair, make_graph):
    for result in (make_pair(names=AWKWARD, warnings=AWKWARD), make_graph((*AWKWARD, "c", "<i>"))):
        page = ElementTree.fromstring(result._repr_html_())
        assert not {"b", "i"} & {element.tag for element in page.iter()}
        assert AWKWARD[0] in "".join(page.find("table").itertext())


def test_the_format_of_a_pair(make_pair):
    assert make_pair().to_dict() == {
        "format_version": 1,
        "direction": "y->x",
        "cause": "altitude",
        "effect": "temperature",
        "score": -0.0125,
        "confidence": None,
        "leaning": "y->x",
        "given": [],
        "types": {},
        "group": None,
        "time": None,
        "reason": None,
        "x": "temperature",
        "y": "altitude",
        "n": 1200,
        "n_dropped": 3,
        "method": "SkewD",
        "rule": "it",
        "evidence": {"ll": 1234.4, "it": -0.0125},
        "rules_agree": False,
        "residual_pvalues": {"x->y": 1e-9, "y->x": 0.4321},
        "stability": 0.85,
        "n_bootstrap": 40,
        "warnings": ["Mind the gap."],
    }


def test_records_are_strict_json(make_pair, make_graph):
    pair = make_pair(n=np.int64(7), evidence={"ll": np.float32(1), "it": np.nan})
    assert json.loads(json.dumps(pair.to_dict(), allow_nan=False))["evidence"] == {"ll": 1, "it": None}
    graph = json.loads(json.dumps(make_graph().to_dict(), allow_nan=False))
    assert graph["adjacency"][1] == [0, 0, 1, 0]
    assert graph["edges"][2] == {
        "cause": "b",
        "effect": "c",
        "oriented_by": "pc",
        "margin": None,
        "gain": None,
        "settled": True,
        "influence": None,
        "strength": None,
        "stability": None,
        "stability_either_way": None,
        "lag": 0,
        "confirmed": True,
        "per_unit": None,
        "per_level": None,
        "probability_of": None,
    }


def test_words_need_no_plotting_library():
    code = (
        "import sys, skewd.present.notebook, skewd.present.text, skewd.present.graph_files;"
        "sys.exit(bool({'matplotlib', 'networkx', 'hydra', 'mlflow'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("fields", "shown"),
    [
        ({"per_unit": 12345.6}, "+12,300"),
        ({"per_unit": -0.01234, "probability_of": "yes"}, "-0.0123 in P(yes)"),
        ({"per_level": (("k", 0), ("l", 1), ("m\x1b", -3), ("n", 2))}, r"m\x1b -3, n +2, … against k"),
    ],
)
def test_the_text_gives_an_effect_in_its_own_units(make_graph, fields, shown):
    graph = make_graph()
    text = str(replace(graph, edges=(replace(graph.edges[0], **fields),)))
    assert f"   {shown}\n" in text
