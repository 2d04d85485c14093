"""The answer for a graph as a plain dictionary, in the format of ``--json``."""

from dataclasses import replace
from typing import Any

from skewd.graphs.finding import Edge, GraphFinding
from skewd.present.records import FORMAT_VERSION, finite_or_none

SEARCHES = {"score": "score-based search", "pc": "PC, then likelihood", "given": "given class"}
EDGE_KEYS = (
    *("cause", "effect", "oriented_by", "margin", "gain"),
    *("settled", "influence", "strength", "stability", "stability_either_way", "lag"),
    *("per_unit", "per_level", "probability_of", "confirmed"),
)


def other_method(result: GraphFinding) -> str | None:
    """Return the name of the method behind a ``--method`` answer, which stands in for the search."""
    return None if result.search in SEARCHES else result.search


def drawn_edges(result: GraphFinding) -> tuple[Edge, ...]:
    """Return the edges to draw or export. Another method's are not judged, so they keep their arrowheads."""
    if other_method(result):
        return tuple(replace(edge, oriented_by="given") for edge in result.edges)
    return result.edges


def graph_record(result: GraphFinding) -> dict[str, Any]:
    """Return the answer for a graph, with None for what is absent or not finite."""
    method = other_method(result)
    return {
        "format_version": FORMAT_VERSION,
        "names": list(result.names),
        "left_out": list(result.left_out),
        "types": dict(result.types),
        "group": result.group,
        "time": result.time,
        "lags": result.lags,
        "edges": edge_records(result),
        "adjacency": result.adjacency.tolist(),
        "cpdag": None if method else result.cpdag.tolist(),
        "n": int(result.n),
        "n_dropped": int(result.n_dropped),
        "method": method or "SkewD",
        "search": None if method else result.search,
        "caution": result.caution,
        "warnings": list(result.warnings),
    }


def edge_records(result: GraphFinding) -> list[dict[str, Any]]:
    """Return one dictionary per edge."""
    records = []
    for edge in result.edges:
        record = {key: getattr(edge, key) for key in EDGE_KEYS}
        record |= {key: finite_or_none(record[key]) for key in ("margin", "gain", "strength", "per_unit")}
        record["per_level"] = dict(edge.per_level) if edge.per_level else None
        if other_method(result):
            record["oriented_by"] = "method"
        records.append(record)
    return records
