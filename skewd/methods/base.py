"""The contract between a method and the experiments.

A method is a frozen dataclass whose fields are its settings. It names the table ``rows`` that it fills, so
that rules which share a fit also share its cost, and it raises an exception when it fails on an item.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from skewd.arrays import Adjacency, FloatArray
from skewd.datasets.items import Graph, Item, Pair

#: What one method found on one item: for each of its rows, a JSON-serialisable record.
Outcome = dict[str, dict[str, Any]]


class Method(ABC):
    """Anything that an experiment can run on an item."""

    #: Part of every stored result's key, as is the source of the method and of all that it imports. Raise it
    #: for a change that the source does not show, such as a new file of weights, and when you change the numbers
    #: on purpose: ``skewd verify`` then calls earlier results changed, and not a mismatch.
    version: ClassVar[int] = 1
    #: False if the method draws random numbers that no seed fixes. ``skewd verify`` then does not recompute it.
    is_repeatable: ClassVar[bool] = True
    #: The names under which the results appear, such as ``("LOCI-LL", "LOCI-IT")``.
    rows: ClassVar[tuple[str, ...]]

    @abstractmethod
    def run(self, item: Item, seed: int) -> Outcome:
        """Return one record per row."""


class PairMethod(Method):
    """A method that tells cause from effect. It sees the columns in their stored order, never the truth.

    Subclass it as a frozen dataclass whose fields are its settings, set ``rows``, and write ``score``.

    Attributes
    ----------
    rows : tuple of str
        The names under which its results appear.
    version : int
        Raise it when you change the method's numbers on purpose.
    is_repeatable : bool
        False if it draws random numbers that no seed fixes.
    """

    @abstractmethod
    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        """Return a score per row: positive for x -> y, negative for y -> x, and larger when surer."""

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Pair)
        return {row: {"score": float(score)} for row, score in self.score(item.x, item.y, seed).items()}


class GraphMethod(Method):
    """A method that finds a causal graph.

    Subclass it like ``PairMethod``, with the same attributes, and write ``discover``.
    """

    @abstractmethod
    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        """Return a DAG per row, over the columns of ``table``: ``[i, j] == 1`` means i -> j."""

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        return {row: {"adjacency": dag.tolist()} for row, dag in self.discover(item.table, seed).items()}


class SeriesMethod(GraphMethod):
    """A method for rows in the order of time. Its DAGs are window graphs, as :class:`Graph` describes them."""
