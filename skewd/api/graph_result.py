"""The answer for several variables, as users get it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from skewd.graphs.finding import GraphFinding
from skewd.present.graph_files import to_dagitty, to_dot, to_networkx
from skewd.present.graph_record import graph_record
from skewd.present.graph_summary import graph_headline, summarise_graph
from skewd.present.notebook import to_html
from skewd.present.text import to_text

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class GraphResult(GraphFinding):
    """What ``discover_graph`` found.

    Attributes
    ----------
    adjacency : ndarray of shape (d, d)
        The DAG within a row: ``[i, j] == 1`` means i -> j.
    cpdag : ndarray of shape (d, d)
        The class that the DAG was chosen from, or after a score-based search the DAG's own class. An
        undirected edge sets both entries.
    names : tuple of str
        The columns. Where several are the indicators of one category, that takes the place of the first.
    edges : tuple of Edge
        Those within a row, and those from the past.
    search : {"score", "pc", "given"}
        SkewD-Search, SkewD-MV, or the orientation of a given class.
    n, n_dropped : int
        The rows used, and those left out for missing values: by the score-based search only if a row has fewer
        than two values.
    warnings : tuple of str
        What to know before trusting the answer, including each conflict in PC's output that was resolved.
    left_out : tuple of str
        The columns that are no nodes, for a reason given in ``warnings``. They keep their places in the matrices.
    types : dict
        How each column was taken, as ``types=`` would declare it.
    group, time : str or None
        The names of what was declared. A column with either role is no node.
    lags : int
        The number of earlier steps that were searched.
    caution : str or None
        The warning that a hidden cause or feedback is likely. It is also the first of ``warnings``.
    """

    def to_edge_list(self) -> list[tuple[str, str]]:
        """Return the edges as (cause, effect) pairs of names, once for each lag."""
        return [(edge.cause, edge.effect) for edge in self.edges]

    def to_dot(self) -> str:
        """Return the graph in Graphviz's DOT language."""
        return to_dot(self)

    def to_dagitty(self) -> str:
        """Return the graph in dagitty's language, with ``--`` for an edge whose direction is unsettled."""
        return to_dagitty(self)

    def to_networkx(self) -> "nx.DiGraph":
        """Return a ``DiGraph`` with each edge's attributes that are not None; with lags, a ``MultiDiGraph``."""
        return to_networkx(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the answer in the format of ``skewd graph --json``."""
        return graph_record(self)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the graph. Save to ``path``, or else leave the figure to pyplot."""
        from skewd.present.graph_plot import plot_graph

        return plot_graph(self, path)

    def __str__(self) -> str:
        return to_text(summarise_graph(self))

    def __repr__(self) -> str:
        return f"<GraphResult: {graph_headline(self)}, n={self.n}>"

    def _repr_html_(self) -> str:
        return to_html(summarise_graph(self))
