"""What the answer for a graph says."""

from collections.abc import Sequence

from skewd.graphs.finding import GraphFinding
from skewd.present.graph_record import SEARCHES, edge_records, other_method
from skewd.present.summary import Section, Summary, format_score, rows_used

_ORIENTED_BY = {"pc": "PC's rules", "given": "you", "likelihood": "likelihood", "method": "the method"}


def graph_headline(result: GraphFinding) -> str:
    """Return the size of the graph in words."""
    count = len(result.edges)
    return f"{count or 'no'} edge{'' if count == 1 else 's'} among {len(result.names)} variables"


def summarise_graph(result: GraphFinding, notes: Sequence[str] = ()) -> Summary:
    """Describe the answer for a graph."""
    facts = [
        f"Found by: {other_method(result) or SEARCHES[result.search]}.",
        rows_used(result.n, result.n_dropped),
    ]
    linked = {name for edge in result.edges for name in (edge.cause, edge.effect)}
    if alone := [name for name in result.names if name not in linked]:
        facts.append(f"Without an edge: {', '.join(alone)}.")
    sections = [_edges(result)] if result.edges else []
    return Summary(graph_headline(result), facts, sections, result.warnings, notes)


def _edges(result: GraphFinding) -> Section:
    records = edge_records(result)
    meanings = {
        "margin": "The margin is the log-likelihood lost by turning an edge round.",
        "gain": "The gain is the score lost by removing an edge.",
    }
    shown = [key for key in meanings if any(record[key] is not None for record in records)]
    rows: list[tuple[str, ...]] = [("Edge", "Oriented by", *(key.title() for key in shown))]
    for record in records:
        numbers = ("" if record[key] is None else format_score(record[key]) for key in shown)
        rows.append(
            (f"{record['cause']} → {record['effect']}", _ORIENTED_BY[record["oriented_by"]], *numbers)
        )
    return Section(rows, " ".join(meanings[key] for key in shown), numeric=(2, 3))
