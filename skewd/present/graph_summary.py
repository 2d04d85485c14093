"""What the answer for a graph says."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from skewd.graphs.finding import GraphFinding
from skewd.present import graph_effects
from skewd.present.graph_record import SEARCHES, edge_records, other_method
from skewd.present.summary import Section, Summary, format_score, layout_used, rows_used, types_used

_ORIENTED_BY = {"pc": "PC's rules", "given": "you", "likelihood": "likelihood", "method": "the method"}
_UNSETTLED = "?→"


class _Column(NamedTuple):
    key: str
    title: str
    show: Callable[[Any], str]
    meaning: str = ""


_LAG = _Column("lag", "Lag", str, "The lag is the number of steps by which the cause comes first.")
_COLUMNS = (
    _Column("influence", "Influence", lambda word: "spread only" if word == "spread" else word),
    _Column("strength", "Strength", "{:.2f}".format, "The strength is in standard deviations of the effect."),
    _Column("margin", "Margin", format_score, "The margin is the score lost by turning an edge round."),
    _Column(
        "confirmed",
        "Confirmed",
        lambda is_confirmed: "yes" if is_confirmed else "no",
        "An edge is confirmed if it holds in each of four half-samples.",
    ),
    _Column("gain", "Gain", format_score, "The gain is the score lost by removing an edge."),
    _Column(
        "stability", "Stability", "{:.0%}".format, "The stability is the share of resamples with the edge."
    ),
    _Column("stability_either_way", "Either way", "{:.0%}".format),
    _Column("in_units", "Effect", str, graph_effects.MEANING),
)


def graph_headline(result: GraphFinding) -> str:
    """Return the size of the graph in words."""
    count = len(result.edges)
    return f"{count or 'no'} edge{'' if count == 1 else 's'} among {len(result.nodes)} variables"


def summarise_graph(result: GraphFinding, notes: Sequence[str] = ()) -> Summary:
    """Describe the answer for a graph."""
    facts = [
        f"Found by: {other_method(result) or SEARCHES[result.search]}.",
        rows_used(result.n, result.n_dropped),
        *layout_used(result.group, result.time, result.lags),
        *types_used(result.types),
    ]
    linked = {name for edge in result.edges for name in (edge.cause, edge.effect)}
    if alone := [name for name in result.nodes if name not in linked]:
        facts.append(f"Without an edge: {', '.join(alone)}.")
    sections = [_edges(result)] if result.edges else []
    warnings = [warning for warning in result.warnings if warning != result.caution]
    return Summary(graph_headline(result), facts, sections, warnings, notes, result.caution)


def _edges(result: GraphFinding) -> Section:
    records = edge_records(result)
    for record, found in zip(records, result.edges, strict=True):
        record["in_units"] = graph_effects.effect_text(found)
    columns = [column for column in _COLUMNS if any(record[column.key] is not None for record in records)]
    if result.lags:
        columns.insert(0, _LAG)
    rows = [("Edge", "Oriented by", *(column.title for column in columns))]
    for record in records:
        edge = f"{record['cause']} {'→' if record['settled'] else _UNSETTLED} {record['effect']}"
        cells = ("" if record[column.key] is None else column.show(record[column.key]) for column in columns)
        rows.append((edge, "time" if record["lag"] else _ORIENTED_BY[record["oriented_by"]], *cells))
    meanings = [column.meaning for column in columns if column.meaning]
    if not all(record["settled"] for record in records):
        meanings.insert(0, f"The data do not settle the direction of an edge marked {_UNSETTLED}.")
    numeric = tuple(
        place
        for place, column in enumerate(columns, 2)
        if column.key not in ("influence", "confirmed", "in_units")
    )
    return Section(rows, " ".join(meanings), numeric)
