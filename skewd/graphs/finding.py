"""The answer for several variables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from skewd.arrays import Adjacency

WEAK_MARGIN = 10.0  # in log-likelihood; about what a linear relation with Gaussian noise reaches by chance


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
class FoundGraph:
    """What a method found, in the order of the caller's columns."""

    dag: Adjacency
    cpdag: Adjacency
    edges: tuple[Edge, ...]
    warnings: tuple[str, ...]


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


def default_names(d: int) -> tuple[str, ...]:
    return tuple(f"x{j}" for j in range(d))


def in_column_order(edges: Iterable[Edge], names: Sequence[str]) -> tuple[Edge, ...]:
    position = {name: j for j, name in enumerate(names)}
    return tuple(sorted(edges, key=lambda edge: (position[edge.cause], position[edge.effect])))
