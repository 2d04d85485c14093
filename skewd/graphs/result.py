"""The answer for several variables."""

from dataclasses import dataclass
from typing import Literal

from skewd.arrays import Adjacency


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
