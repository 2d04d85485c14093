"""The answer for a graph as a plain dictionary, in the format of ``--json``."""

from typing import Any

from skewd.graphs.finding import GraphFinding
from skewd.present.records import FORMAT_VERSION, finite_or_none

SEARCHES = {"score": "score-based search", "pc": "PC, then likelihood", "given": "given class"}


def other_method(result: GraphFinding) -> str | None:
    """Return the name of the method behind a ``--method`` answer, which stands in for the search."""
    return None if result.search in SEARCHES else result.search


def graph_record(result: GraphFinding) -> dict[str, Any]:
    """Return the answer for a graph, with None for what is absent or not finite."""
    method = other_method(result)
    return {
        "format_version": FORMAT_VERSION,
        "names": list(result.names),
        "edges": edge_records(result),
        "adjacency": result.adjacency.tolist(),
        "cpdag": None if method else result.cpdag.tolist(),
        "n": int(result.n),
        "n_dropped": int(result.n_dropped),
        "method": method or "SkewD",
        "search": None if method else result.search,
        "warnings": list(result.warnings),
    }


def edge_records(result: GraphFinding) -> list[dict[str, Any]]:
    """Return one dictionary per edge."""
    return [
        {
            "cause": edge.cause,
            "effect": edge.effect,
            "oriented_by": "method" if other_method(result) else edge.oriented_by,
            "margin": finite_or_none(edge.margin),
            "gain": finite_or_none(edge.gain),
        }
        for edge in result.edges
    ]
