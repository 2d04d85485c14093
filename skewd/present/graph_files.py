"""A graph in the forms that other programs read. A column that was left out must not pass for an independent one."""

import csv
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING

from skewd.graphs.finding import GraphFinding
from skewd.present.escape import dot_string, printable, spreadsheet_text
from skewd.present.graph_record import EDGE_KEYS, edge_records

if TYPE_CHECKING:
    import networkx as nx

#: Two keywords, and what every object has in JavaScript, which dagitty is written in.
_REFUSED_BY_DAGITTY = {
    *("graph", "node", "constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable"),
    *("toLocaleString", "toString", "valueOf", "__proto__"),
}


def to_dot(result: GraphFinding) -> str:
    """Return the graph in Graphviz's language. An edge with an unsettled direction is dashed and has no arrowhead."""
    lines = ["digraph {"]  # DoWhy rejects a graph that has a name
    for name in result.nodes:
        # Graphviz reads "&lt;" in a label as an entity.
        label = f" [label={dot_string(name.replace('&', '&amp;'))}]" if "&" in name else ""
        lines.append(f"    {dot_string(name)}{label};")
    for edge in result.edges:
        style = "" if edge.settled else " [style=dashed, dir=none]"
        lines.append(f"    {dot_string(edge.cause)} -> {dot_string(edge.effect)}{style};")
    return "\n".join([*lines, "}", ""])


def to_dagitty(result: GraphFinding) -> str:
    """Return the graph in dagitty's language: a ``dag``, or a ``pdag`` if some directions are unsettled."""
    names = _dagitty_names(result.nodes)
    lines = ["dag {" if all(edge.settled for edge in result.edges) else "pdag {", *names.values()]
    for edge in result.edges:
        lines.append(f"{names[edge.cause]} {'->' if edge.settled else '--'} {names[edge.effect]}")
    return "\n".join([*lines, "}", ""])


def _dagitty_names(names: Sequence[str]) -> dict[str, str]:
    """Spell each name. One that dagitty refuses even in quotation marks gets an underscore at its end."""
    taken = set(names)
    spelled = {}
    for name in names:
        text = printable(name)
        while text in _REFUSED_BY_DAGITTY or text.endswith("\\") or (text != name and text in taken):
            text += "_"
        taken.add(text)
        escaped = text.replace('"', '\\"')  # dagitty has no other escape
        spelled[name] = text if text.isascii() and text.isidentifier() else f'"{escaped}"'
    return spelled


def to_edge_csv(result: GraphFinding) -> str:
    """Return one line of CSV per edge, below a header."""
    text = io.StringIO()
    writer = csv.DictWriter(text, EDGE_KEYS, lineterminator="\n")
    writer.writeheader()
    for record in edge_records(result):
        writer.writerow(record | {end: spreadsheet_text(record[end]) for end in ("cause", "effect")})
    return text.getvalue()


def to_networkx(result: GraphFinding) -> "nx.DiGraph":
    """Return the graph with each edge's evidence as its attributes. A column that is no node is marked ``left_out``."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(result.names)
    graph.add_nodes_from(result.left_out, left_out=True)
    for record in edge_records(result):
        cause = record.pop("cause")
        effect = record.pop("effect")
        # GraphML and GEXF cannot store None.
        graph.add_edge(cause, effect, **{key: value for key, value in record.items() if value is not None})
    return graph
