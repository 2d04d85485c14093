"""What the answer for a pair says."""

import math
from collections.abc import Sequence

from skewd.pairs.finding import PairFinding
from skewd.present.pair_record import RULES, other_method
from skewd.present.summary import Section, Summary, format_score, layout_used, rows_used, types_used

_ASSUMPTION = "assuming that one of the two causes the other"


def arrow(names: tuple[str, str], way: str) -> str:
    """Spell ``"x->y"`` or ``"y->x"`` with the names."""
    return " → ".join(names if way == "x->y" else names[::-1])


def pair_headline(result: PairFinding) -> str:
    """Return the answer in a few words."""
    if result.direction == "undecided":
        return f"undecided between {result.names[0]} and {result.names[1]}"
    return arrow(result.names, result.direction)


def pair_sentence(result: PairFinding) -> str:
    """Return the answer with its confidence and what that assumes. Without a confidence, just the answer."""
    headline = pair_headline(result)
    if result.given:
        headline += f" given {', '.join(result.given)}"
    if result.confidence is None or result.leaning is None:
        return headline
    if result.direction == "undecided":
        headline += f": the data lean to {arrow(result.names, result.leaning)}"
    return f"{headline}, with {percent(result.confidence)} confidence, {_ASSUMPTION}."


def percent(confidence: float) -> str:
    """Round down, so that a confidence just short of a threshold never seems to meet it."""
    return "over 99 %" if confidence > 0.99 else f"{math.floor(100 * confidence)} %"


def pvalue(p: float) -> str:
    """Round a p-value; the test's approximation says nothing about the far tail."""
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def summarise_pair(result: PairFinding, notes: Sequence[str] = ()) -> Summary:
    """Describe the answer for a pair."""
    facts = [result.reason] if result.reason else []
    facts += [
        rows_used(result.n, result.n_dropped),
        *layout_used(result.group, result.time),
        *types_used(result.types),
    ]
    if result.stability is not None:
        same = round(result.stability * result.n_bootstrap)
        verb = "lean" if result.direction == "undecided" else "point"
        facts.append(f"Stability: {same:,} of {result.n_bootstrap:,} resamples {verb} the same way.")
    sections = []
    is_unfitted = result.rule == "auto" and result.paper  # printing the answer must not fit the paper's model
    evidence = {result.rule: result.score} if is_unfitted else result.evidence
    if any(evidence.values()):
        sections.append(_evidence(result, evidence))
    if result.residual_pvalues:
        sections.append(_fit(result))
    return Summary(pair_sentence(result), facts, sections, result.warnings, notes)


def _evidence(result: PairFinding, evidence: dict[str, float]) -> Section:
    decided = result.direction != "undecided"
    rows: list[tuple[str, ...]] = [
        ("Method" if other_method(result) else "Rule", "Score", "Favours" if decided else "Leans to", "")
    ]
    for rule, score in evidence.items():
        favoured = arrow(result.names, "x->y" if score > 0 else "y->x") if score else "neither"
        decides = decided and rule == result.rule and len(evidence) > 1
        label = f"{rule} ({RULES[rule]})" if rule in RULES else rule
        rows.append((label, format_score(score, "+"), favoured, "decides" if decides else ""))
    caption = "A score is not a probability."
    if not decided:
        caption = "A leaning is no answer. A score is not a probability."
    elif len(evidence) > 1:
        agreement = "agree" if result.rules_agree else "disagree"
        caption = f"The rules {agreement}. Each score has its own scale, and none is a probability."
    return Section(rows, caption, numeric=(1,))


def _fit(result: PairFinding) -> Section:
    rows: list[tuple[str, ...]] = [("Model", "p-value")]
    rows += [(arrow(result.names, way), pvalue(p)) for way, p in result.residual_pvalues.items()]
    caption = "A small p-value means a poor fit: the residuals still depend on the supposed cause."
    return Section(rows, caption, numeric=(1,))
