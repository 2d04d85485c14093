"""The answer for several variables."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from skewd.arrays import Adjacency

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Edge:
    """One edge of the graph, and what it rests on.

    Attributes
    ----------
    cause, effect : str
    oriented_by : {"pc", "given", "likelihood"}
        PC's rules, the user (a given class or a required edge), or the comparison of likelihoods.
    margin : float or None
        For an edge oriented by the likelihood, the log-likelihood lost by turning it round. None when it was
        oriented otherwise, or cannot be turned round.
    gain : float or None
        In a score-based search, the score lost by removing the edge.
    """

    cause: str
    effect: str
    oriented_by: Literal["pc", "given", "likelihood"]
    margin: float | None = None
    gain: float | None = None


@dataclass(frozen=True, eq=False)
class GraphResult:
    """What :func:`skewd.discover_graph` found.

    Attributes
    ----------
    adjacency : ndarray of shape (d, d)
        The DAG: ``[i, j] == 1`` means i -> j.
    cpdag : ndarray of shape (d, d)
        The class that the DAG was chosen from, or after a score-based search the DAG's own class. An
        undirected edge sets both entries.
    names : tuple of str
        The columns.
    edges : tuple of Edge
    search : {"score", "pc", "given"}
    n, n_dropped : int
        The rows used, and those left out for a missing or infinite value.
    warnings : tuple of str
        What to know before trusting the answer, including each conflict in PC's output that was resolved.
    """

    adjacency: Adjacency
    cpdag: Adjacency
    names: tuple[str, ...]
    edges: tuple[Edge, ...]
    search: str
    n: int
    n_dropped: int
    warnings: tuple[str, ...]

    def to_edge_list(self) -> list[tuple[str, str]]:
        """Return the edges as (cause, effect) pairs of names."""
        return [(edge.cause, edge.effect) for edge in self.edges]

    def to_dot(self) -> str:
        """Return the graph in Graphviz's DOT language."""
        from skewd.present.graph_files import to_dot

        return to_dot(self)

    def to_networkx(self) -> "nx.DiGraph":
        """Return the graph, with ``oriented_by``, ``margin`` and ``gain`` on the edges that have them."""
        from skewd.present.graph_files import to_networkx

        return to_networkx(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the answer in the format of ``skewd graph --json``."""
        from skewd.present.records import graph_record

        return graph_record(self)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the graph. Save to ``path``, or else leave the figure to pyplot."""
        from skewd.present.graph_plot import plot_graph

        return plot_graph(self, path)

    def __str__(self) -> str:
        from skewd.present.summary import summarise_graph
        from skewd.present.text import to_text

        return to_text(summarise_graph(self))

    def __repr__(self) -> str:
        from skewd.present.summary import graph_headline

        return f"<GraphResult: {graph_headline(self)}, n={self.n}>"

    def _repr_html_(self) -> str:
        from skewd.present.notebook import to_html
        from skewd.present.summary import summarise_graph

        return to_html(summarise_graph(self))
