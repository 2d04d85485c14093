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
class GraphFinding:
    """The facts of an answer. :class:`skewd.GraphResult` describes them, and adds the ways to show them."""

    adjacency: Adjacency
    cpdag: Adjacency
    names: tuple[str, ...]
    edges: tuple[Edge, ...]
    search: str
    n: int
    n_dropped: int
    warnings: tuple[str, ...]
