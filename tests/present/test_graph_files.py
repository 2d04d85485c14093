import csv
import io
import json
import re
from dataclasses import replace

import networkx as nx
import pytest
from matplotlib.patches import FancyArrowPatch

from skewd.graphs.finding import Edge
from skewd.present.graph_files import to_edge_csv

EDGES = [("a", "b"), ("a", "c"), ("b", "c")]


def test_edge_list(make_graph):
    assert make_graph().to_edge_list() == EDGES


def test_networkx_keeps_lone_nodes_and_can_be_saved(make_graph):
    graph = make_graph().to_networkx()
    assert (list(graph), list(graph.edges)) == (list("abcd"), EDGES)
    saved = nx.parse_graphml("".join(nx.generate_graphml(graph)))
    assert saved["a"]["b"] == {
        "oriented_by": "likelihood",
        "margin": 12.5,
        "gain": 80.0,
        "settled": True,
        "lag": 0,
    }


@pytest.mark.filterwarnings("ignore::DeprecationWarning:pydot")
def test_names_stay_single_nodes_in_dot(make_graph):
    pydot = pytest.importorskip("pydot")
    (graph,) = pydot.graph_from_dot_data(make_graph(('a"; x -> y; "', "b\\", "node", "&lt;\n")).to_dot())
    a, b, c, d = names = [node.get_name() for node in graph.get_nodes()]
    assert names == [r'"a\"; x -> y; \""', r'"b\\"', '"node"', r'"&lt;\\n"']
    assert [(e.get_source(), e.get_destination()) for e in graph.get_edges()] == [(a, b), (a, c), (b, c)]
    assert graph.get_node(d)[0].get_label() == r'"&amp;lt;\\n"'


def test_names_are_no_formulas_in_csv(make_graph):
    rows = list(csv.reader(io.StringIO(to_edge_csv(make_graph(("=1+1", "b, in m", "@c", "d"))))))
    assert [row[:5] for row in rows[:3]] == [
        ["cause", "effect", "oriented_by", "margin", "gain"],
        ["'=1+1", "b, in m", "likelihood", "12.5", "80.0"],
        ["'=1+1", "'@c", "given", "", ""],
    ]


def test_dot_has_the_form_that_dowhy_accepts(make_graph):
    assert re.match(r".*graph\s*\{.*\}\s*", make_graph().to_dot().replace("\n", " "))


def test_dagitty_lists_every_node_and_quotes_awkward_names(make_graph):
    lines = make_graph(("a", "b c", 'x" -> "y', r"m\s")).to_dagitty().splitlines()
    assert lines[:6] == ["dag {", "a", '"b c"', r'"x\" -> \"y"', r'"m\s"', 'a -> "b c"']


@pytest.mark.parametrize(
    ("names", "written"),
    [
        (("node", "graph", "constructor", "Node"), ["node_", "graph_", "constructor_", "Node"]),
        (("node", "node_", "c\\", "c\\_"), ["node__", "node_", r'"c\__"', r'"c\_"']),
    ],
)
def test_a_name_that_dagitty_refuses_becomes_one_that_no_other_column_has(make_graph, names, written):
    """The parser of dagitty 0.3.4 refuses the names that change here, and takes what is written."""
    lines = make_graph(names).to_dagitty().splitlines()
    assert lines[1:6] == [*written, f"{written[0]} -> {written[1]}"]


def test_an_unsettled_direction_shows_in_every_form(make_graph, tmp_path):
    graph = make_graph()
    graph = replace(graph, edges=(replace(graph.edges[0], margin=1.0), *graph.edges[1:]))
    assert "a ?→ b" in str(graph)
    assert '"a" -> "b" [style=dashed, dir=none];' in graph.to_dot()
    assert graph.to_dagitty().splitlines() == ["pdag {", *"abcd", "a -- b", "a -> c", "b -> c", "}"]
    assert [row["settled"] for row in csv.DictReader(io.StringIO(to_edge_csv(graph)))] == [
        "False",
        "True",
        "True",
    ]
    assert graph.to_networkx()["a"]["b"]["settled"] is graph.to_dict()["edges"][0]["settled"] is False
    (axes,) = graph.plot(tmp_path / "graph.svg").axes
    arrows = [patch for patch in axes.patches if isinstance(patch, FancyArrowPatch)]
    assert [arrow.get_linestyle() == "-" for arrow in arrows] == [False, True, True]


@pytest.fixture
def with_lags(make_graph):
    """Beside the edges within a row: a repeated pair, a way back, and a column's own past."""
    graph = make_graph(("a", "b", "c", "a_lag2"))
    lagged = (Edge("a", "b", "given", lag=2), Edge("b", "a", "given", lag=1), Edge("c", "c", "given", lag=1))
    return replace(graph, edges=(*graph.edges, *lagged))


def test_networkx_keeps_every_lag_and_can_be_saved(with_lags):
    expected = sorted((edge.cause, edge.effect, edge.lag) for edge in with_lags.edges)
    graph = with_lags.to_networkx()
    assert sorted(graph.edges) == expected
    assert sorted(nx.parse_graphml("".join(nx.generate_graphml(graph))).edges(data="lag")) == expected


def test_dot_labels_lags_and_dagitty_gives_the_past_nodes_of_its_own(with_lags):
    assert {'"a" -> "b";', '"a" -> "b" [lag=2, label="lag 2"];', '"c" -> "c" [lag=1, label="lag 1"];'} < {
        line.strip() for line in with_lags.to_dot().splitlines()
    }
    lines = with_lags.to_dagitty().splitlines()
    assert lines[4:8] == ["a_lag2", "a_lag2_", "b_lag1", "c_lag1"]
    assert lines[-4:] == ["a_lag2_ -> b", "b_lag1 -> a", "c_lag1 -> c", "}"]


def test_the_names_of_levels_stay_text_in_csv_and_graphml(make_graph):
    edge = Edge("a", "b", "given", per_level=(("=x", 0.0), ('y"', 0.25)), probability_of="=1+1")
    graph = replace(make_graph(), edges=(edge,))
    (row,) = csv.DictReader(io.StringIO(to_edge_csv(graph)))
    saved = nx.parse_graphml("".join(nx.generate_graphml(graph.to_networkx())))["a"]["b"]
    assert json.loads(row["per_level"]) == json.loads(saved["per_level"]) == {"=x": 0.0, 'y"': 0.25}
    assert row["probability_of"] == "'=1+1"
