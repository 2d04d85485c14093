"""What an answer says, in words that the terminal and the notebook share."""

from collections.abc import Sequence
from dataclasses import dataclass

from skewd.graphs.result import GraphResult
from skewd.pairs.result import DirectionResult
from skewd.present.records import RULES, SEARCHES, edge_records, other_method

_ORIENTED_BY = {"pc": "PC's rules", "given": "you", "likelihood": "likelihood", "method": "the method"}


@dataclass(frozen=True)
class Section:
    """A small table, whose first row is its header, and a sentence on how to read it."""

    rows: list[tuple[str, ...]]
    caption: str
    numeric: tuple[int, ...]  # the columns to align on the right


@dataclass(frozen=True)
class Summary:
    """An answer, not yet escaped for any medium."""

    headline: str
    facts: list[str]
    sections: list[Section]
    warnings: Sequence[str]
    notes: Sequence[str]


def arrow(names: tuple[str, str], way: str) -> str:
    """Spell ``"x->y"`` or ``"y->x"`` with the names."""
    return " → ".join(names if way == "x->y" else names[::-1])


def pair_headline(result: DirectionResult) -> str:
    """Return the answer in a few words."""
    if result.direction == "undecided":
        return f"undecided between {result.names[0]} and {result.names[1]}"
    return arrow(result.names, result.direction)


def graph_headline(result: GraphResult) -> str:
    """Return the size of the graph in words."""
    count = len(result.edges)
    return f"{count or 'no'} edge{'' if count == 1 else 's'} among {len(result.names)} variables"


def pvalue(p: float) -> str:
    """Round a p-value; the test's approximation says nothing about the far tail."""
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def summarise_pair(result: DirectionResult, notes: Sequence[str] = ()) -> Summary:
    """Describe the answer for a pair."""
    facts = [result.reason] if result.reason else []
    facts.append(_rows(result))
    if result.stability is not None:
        same = round(result.stability * result.n_bootstrap)
        verb = "lean" if result.direction == "undecided" else "point"
        facts.append(f"Stability: {same:,} of {result.n_bootstrap:,} resamples {verb} the same way.")
    sections = []
    if any(result.evidence.values()):
        sections.append(_evidence(result))
    if result.residual_pvalues:
        sections.append(_fit(result))
    return Summary(pair_headline(result), facts, sections, result.warnings, notes)


def summarise_graph(result: GraphResult, notes: Sequence[str] = ()) -> Summary:
    """Describe the answer for a graph."""
    facts = [f"Found by: {other_method(result) or SEARCHES[result.search]}.", _rows(result)]
    linked = {name for edge in result.edges for name in (edge.cause, edge.effect)}
    if alone := [name for name in result.names if name not in linked]:
        facts.append(f"Without an edge: {', '.join(alone)}.")
    sections = [_edges(result)] if result.edges else []
    return Summary(graph_headline(result), facts, sections, result.warnings, notes)


def _rows(result: DirectionResult | GraphResult) -> str:
    dropped = f"{result.n_dropped:,}" if result.n_dropped else "none"
    return f"Rows: {result.n:,} used, {dropped} dropped."


def _evidence(result: DirectionResult) -> Section:
    decided = result.direction != "undecided"
    rows: list[tuple[str, ...]] = [
        ("Method" if other_method(result) else "Rule", "Score", "Favours" if decided else "Leans to", "")
    ]
    for rule, score in result.evidence.items():
        favoured = arrow(result.names, "x->y" if score > 0 else "y->x") if score else "neither"
        decides = decided and rule == result.rule and len(result.evidence) > 1
        label = f"{rule} ({RULES[rule]})" if rule in RULES else rule
        rows.append((label, _score(score, "+"), favoured, "decides" if decides else ""))
    caption = "A score is not a probability."
    if not decided:
        caption = "A leaning is no answer, even if the rules share it. A score is not a probability."
    elif len(result.evidence) > 1:
        agreement = "agree" if result.rules_agree else "disagree"
        caption = f"The rules {agreement}. Each score has its own scale, and none is a probability."
    return Section(rows, caption, numeric=(1,))


def _fit(result: DirectionResult) -> Section:
    rows: list[tuple[str, ...]] = [("Model", "p-value")]
    rows += [(arrow(result.names, way), pvalue(p)) for way, p in result.residual_pvalues.items()]
    caption = "A small p-value means a poor fit: the residuals still depend on the supposed cause."
    return Section(rows, caption, numeric=(1,))


def _edges(result: GraphResult) -> Section:
    records = edge_records(result)
    meanings = {
        "margin": "The margin is the log-likelihood lost by turning an edge round.",
        "gain": "The gain is the score lost by removing an edge.",
    }
    shown = [key for key in meanings if any(record[key] is not None for record in records)]
    rows: list[tuple[str, ...]] = [("Edge", "Oriented by", *(key.title() for key in shown))]
    for record in records:
        numbers = ("" if record[key] is None else _score(record[key]) for key in shown)
        rows.append(
            (f"{record['cause']} → {record['effect']}", _ORIENTED_BY[record["oriented_by"]], *numbers)
        )
    return Section(rows, " ".join(meanings[key] for key in shown), numeric=(2, 3))


def _score(value: float, sign: str = "") -> str:
    return f"{value:{sign},.0f}" if 100 <= abs(value) < 1e9 else f"{value:{sign}.3g}"
