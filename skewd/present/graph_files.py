"""A graph in the forms that other programs read. A column that was left out must not pass for an independent one."""

import csv
import io
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from skewd.graphs.finding import GraphFinding
from skewd.present.escape import dot_string, printable, spreadsheet_text
from skewd.present.graph_record import EDGE_KEYS, drawn_edges, edge_records

if TYPE_CHECKING:
    import networkx as nx

#: Two keywords, and what every object has in JavaScript, which dagitty is written in.
_REFUSED_BY_DAGITTY = {
    *("graph", "node", "constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable"),
    *("toLocaleString", "toString", "valueOf", "__proto__"),
}


def to_dot(result: GraphFinding) -> str:
    """Return the graph in Graphviz's language.

    An edge with an unsettled direction is dashed and has no arrowhead. One with a lag is labelled with it.
    """
    lines = ["digraph {"]  # DoWhy rejects a graph that has a name
    for name in result.nodes:
        # Graphviz reads "&lt;" in a label as an entity.
        label = f" [label={dot_string(name.replace('&', '&amp;'))}]" if "&" in name else ""
        lines.append(f"    {dot_string(name)}{label};")
    for edge in drawn_edges(result):
        attributes = [] if edge.settled else ["style=dashed", "dir=none"]
        if edge.lag:
            attributes += [f"lag={edge.lag}", f'label="lag {edge.lag}"']
        style = f" [{', '.join(attributes)}]" if attributes else ""
        lines.append(f"    {dot_string(edge.cause)} -> {dot_string(edge.effect)}{style};")
    return "\n".join([*lines, "}", ""])


def to_dagitty(result: GraphFinding) -> str:
    """Return the graph in dagitty's language: a ``dag``, or a ``pdag`` if some directions are unsettled.

    A column's earlier value is a node of its own, as dagitty has no lags.
    """
    past = sorted({(edge.cause, edge.lag) for edge in result.edges if edge.lag})
    names = _dagitty_names([*((name, 0) for name in result.nodes), *past])
    lines = ["dag {" if all(edge.settled for edge in drawn_edges(result)) else "pdag {", *names.values()]
    for edge in drawn_edges(result):
        lines.append(
            f"{names[edge.cause, edge.lag]} {'->' if edge.settled else '--'} {names[edge.effect, 0]}"
        )
    return "\n".join([*lines, "}", ""])


def _dagitty_names(nodes: Sequence[tuple[str, int]]) -> dict[tuple[str, int], str]:
    """Spell each (name, lag). What dagitty refuses even in quotation marks gets an underscore at its end."""
    taken = {name for name, _ in nodes}
    spelled = {}
    for name, lag in nodes:
        text = printable(name) + (f"_lag{lag}" if lag else "")
        while text in _REFUSED_BY_DAGITTY or text.endswith("\\") or (text != name and text in taken):
            text += "_"
        taken.add(text)
        escaped = text.replace('"', '\\"')  # dagitty has no other escape
        spelled[name, lag] = text if text.isascii() and text.isidentifier() else f'"{escaped}"'
    return spelled


def to_edge_csv(result: GraphFinding) -> str:
    """Return one line of CSV per edge, below a header."""
    text = io.StringIO()
    writer = csv.DictWriter(text, EDGE_KEYS, lineterminator="\n")
    writer.writeheader()
    for record in _flat_records(result):
        texts = (key for key in ("cause", "effect", "probability_of") if record[key] is not None)
        writer.writerow(record | {key: spreadsheet_text(record[key]) for key in texts})
    return text.getvalue()


def to_networkx(result: GraphFinding) -> "nx.DiGraph":
    """Return the graph with each edge's evidence as its attributes. A column that is no node is marked ``left_out``.

    With lags, two columns can have several edges. The graph is then a ``MultiDiGraph``, whose keys are the lags.
    """
    import networkx as nx

    has_lags = any(edge.lag for edge in result.edges)
    graph = nx.MultiDiGraph() if has_lags else nx.DiGraph()
    graph.add_nodes_from(result.names)
    graph.add_nodes_from(result.left_out, left_out=True)
    for record in _flat_records(result):
        if has_lags:
            record["key"] = record["lag"]
        cause = record.pop("cause")
        effect = record.pop("effect")
        # GraphML and GEXF cannot store None.
        graph.add_edge(cause, effect, **{key: value for key, value in record.items() if value is not None})
    return graph


def _flat_records(result: GraphFinding) -> list[dict[str, Any]]:
    """Return the edges for formats without nesting, with the effects of levels as the text of a JSON object."""
    records = edge_records(result)
    for record in records:
        if record["per_level"]:
            record["per_level"] = json.dumps(record["per_level"])
    return records
