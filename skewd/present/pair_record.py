"""The answer for a pair as a plain dictionary, in the format of ``--json``."""

from typing import Any

from skewd.pairs.finding import PairFinding
from skewd.present.records import FORMAT_VERSION, finite_or_none

RULES = {
    "auto": "combined",
    "ll": "likelihood",
    "it": "independence",
    "kde": "likelihood, estimated marginal",
}


def other_method(result: PairFinding) -> str | None:
    """Return the name of the method behind a ``--method`` answer, which stands in for the rule."""
    return None if result.rule in RULES else result.rule


def pair_record(result: PairFinding) -> dict[str, Any]:
    """Return the answer for a pair, with None for what is absent or not finite."""
    method = other_method(result)
    return {
        "format_version": FORMAT_VERSION,
        "direction": result.direction,
        "cause": result.cause,
        "effect": result.effect,
        "score": finite_or_none(result.score),
        "confidence": finite_or_none(result.confidence),
        "leaning": result.leaning,
        "reason": result.reason,
        "x": result.names[0],
        "y": result.names[1],
        "given": list(result.given),
        "types": dict(result.types),
        "group": result.group,
        "time": result.time,
        "n": int(result.n),
        "n_dropped": int(result.n_dropped),
        "method": method or "SkewD",
        "rule": None if method else result.rule,
        "evidence": {rule: finite_or_none(score) for rule, score in result.evidence.items()},
        "rules_agree": bool(result.rules_agree) if len(result.evidence) > 1 else None,
        "residual_pvalues": {way: finite_or_none(p) for way, p in result.residual_pvalues.items()},
        "stability": finite_or_none(result.stability),
        "n_bootstrap": int(result.n_bootstrap),
        "warnings": list(result.warnings),
    }
