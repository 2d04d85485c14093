"""The answer for several variables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from skewd.arrays import Adjacency

WEAK_MARGIN = 10.0  # of Edge.margin; about what a linear relation with Gaussian noise reaches by chance
Influence = Literal["raises", "lowers", "bends", "spread", "shifts"]


@dataclass(frozen=True)
class Edge:
    """One edge of the graph, and what it rests on.

    Attributes
    ----------
    cause, effect : str
        The names of the two columns.
    oriented_by : {"pc", "given", "likelihood"}
        PC's rules, the user (a given class, or edges and tiers that leave no choice), or the comparison of likelihoods.
    margin : float or None
        For an edge oriented by the likelihood, how much worse the best DAG found with the edge reversed scores:
        in log evidence for SkewD-Search, and in log-likelihood where a class is oriented. None if the edge was
        oriented otherwise, or no such DAG was scored.
    gain : float or None
        In a score-based search, the score lost by removing the edge.
    influence : {"raises", "lowers", "bends", "spread", "shifts"} or None
        What more of the cause does to the effect. "bends" is up in places and down in others, "spread" a change
        of the spread alone, and "shifts" an edge with unordered categories at an end, or from two levels that
        change the slope of another cause.
    strength : float or None
        The standard deviation of the cause's part in the effect, in standard deviations of the effect: for a
        line, the size of the standardised coefficient. For "spread", that of its part in the log spread.
    stability, stability_either_way : float or None
        After a bootstrap, the share of resamples that have this edge; and that have it in either direction.
    lag : int
        The steps of time by which the cause comes before the effect: 0 within a row.
    per_unit : float or None
        What one more unit of the cause, or its next ordered level, adds to the effect in the effect's own units:
        the slope, averaged over the rows, with the effect's other causes held fixed.
    per_level : tuple of (str, float), or None
        In place of ``per_unit`` if the cause is a category: what each level adds against the first, which is the
        most common. Both are None if the effect has more than two unordered categories.
    probability_of : str or None
        If the effect is yes/no or has two named levels, the level whose probability those two fields change.
    confirmed : bool or None
        Whether the direction held in each of four half-samples and, between few levels and a measurement, by the
        rule for such pairs. None if that was not tried, as the answer could not change ``settled``.
    settled : bool
        Whether the direction can be trusted: your knowledge or a lag fixes it, or it is confirmed and either has
        a margin of at least 10 or follows from PC's rules.
    """

    cause: str
    effect: str
    oriented_by: Literal["pc", "given", "likelihood"]
    margin: float | None = None
    gain: float | None = None
    influence: Influence | None = None
    strength: float | None = None
    stability: float | None = None
    stability_either_way: float | None = None
    lag: int = 0
    per_unit: float | None = None
    per_level: tuple[tuple[str, float], ...] | None = None
    probability_of: str | None = None
    confirmed: bool | None = None

    @property
    def settled(self) -> bool:
        if self.oriented_by == "given" or self.lag:
            return True
        if self.oriented_by == "pc":
            return bool(self.confirmed)
        return self.margin is not None and self.margin >= WEAK_MARGIN and self.confirmed is not False


@dataclass(frozen=True, eq=False)
class FoundGraph:
    """What a method found, in the order of the caller's columns."""

    dag: Adjacency
    cpdag: Adjacency
    edges: tuple[Edge, ...]
    warnings: tuple[str, ...]
    caution: str | None = None  # that the data speak against the method's assumptions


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
    left_out: tuple[str, ...] = ()
    types: dict[str, str] = field(default_factory=dict)
    group: str | None = None
    time: str | None = None
    lags: int = 0
    caution: str | None = None

    @property
    def nodes(self) -> list[str]:
        """The columns that were not left out."""
        return [name for name in self.names if name not in self.left_out]


def with_lags(edges: Iterable[Edge], names: Sequence[str], lags: int) -> tuple[Edge, ...]:
    """Name each cause from the past by its column and its lag. ``names`` are those of the present, then of each lag."""
    d = len(names) // (lags + 1)
    places = {name: divmod(j, d) for j, name in enumerate(names)}
    lagged = (replace(edge, lag=places[edge.cause][0], cause=names[places[edge.cause][1]]) for edge in edges)
    return in_column_order(lagged, names)


def in_column_order(edges: Iterable[Edge], names: Sequence[str]) -> tuple[Edge, ...]:
    position = {name: j for j, name in enumerate(names)}
    return tuple(sorted(edges, key=lambda edge: (position[edge.cause], position[edge.effect], edge.lag)))
