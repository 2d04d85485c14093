"""Answers as plain dictionaries, in the versioned format of ``--json``."""

import math
from typing import Any

from skewd.graphs.result import GraphResult
from skewd.pairs.result import DirectionResult

#: Raised when a key is removed or changes its meaning, not when one is added.
FORMAT_VERSION = 1

RULES = {
    "auto": "combined",
    "ll": "likelihood",
    "it": "independence",
    "kde": "likelihood, estimated marginal",
}
SEARCHES = {"score": "score-based search", "pc": "PC, then likelihood", "given": "given class"}


def other_method(result: DirectionResult | GraphResult) -> str | None:
    """Return the name of the method behind a ``--method`` answer, which stands in for the rule or search."""
    if isinstance(result, DirectionResult):
        return None if result.rule in RULES else result.rule
    return None if result.search in SEARCHES else result.search


def pair_record(result: DirectionResult) -> dict[str, Any]:
    """Return the answer for a pair, with None for what is absent or not finite."""
    method = other_method(result)
    return {
        "format_version": FORMAT_VERSION,
        "direction": result.direction,
        "cause": result.cause,
        "effect": result.effect,
        "score": _number(result.score),
        "reason": result.reason,
        "x": result.names[0],
        "y": result.names[1],
        "n": int(result.n),
        "n_dropped": int(result.n_dropped),
        "method": method or "SkewD",
        "rule": None if method else result.rule,
        "evidence": {rule: _number(score) for rule, score in result.evidence.items()},
        "rules_agree": bool(result.rules_agree) if len(result.evidence) > 1 else None,
        "residual_pvalues": {way: _number(p) for way, p in result.residual_pvalues.items()},
        "stability": _number(result.stability),
        "n_bootstrap": int(result.n_bootstrap),
        "warnings": list(result.warnings),
    }


def graph_record(result: GraphResult) -> dict[str, Any]:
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


def edge_records(result: GraphResult) -> list[dict[str, Any]]:
    """Return one dictionary per edge."""
    return [
        {
            "cause": edge.cause,
            "effect": edge.effect,
            "oriented_by": "method" if other_method(result) else edge.oriented_by,
            "margin": _number(edge.margin),
            "gain": _number(edge.gain),
        }
        for edge in result.edges
    ]


def _number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
