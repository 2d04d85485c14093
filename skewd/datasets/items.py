"""What a data set is made of."""

from dataclasses import dataclass

from skewd.arrays import Adjacency, FloatArray


@dataclass(frozen=True)
class Pair:
    """Two variables in their stored order, with the true direction."""

    number: int  # from 1, as in the source
    x: FloatArray
    y: FloatArray
    x_is_cause: bool
    weight: float = 1.0


@dataclass(frozen=True)
class Graph:
    """A table with one column per node, and the true graph.

    The truth of a series is its window graph: node ``lag * d + column`` is that column ``lag`` rows earlier, and
    every edge ends in the present, which is the first ``d`` nodes.
    """

    number: int  # from 1
    table: FloatArray
    truth: Adjacency

    @property
    def is_series(self) -> bool:
        return len(self.truth) > self.table.shape[1]


Item = Pair | Graph


@dataclass(frozen=True)
class Dataset:
    """Items that are scored together, under the paper's name for them."""

    name: str  # "LSs(1.750)", "Tue", "ER6", "Sachs"
    items: tuple[Item, ...]
    note: str = ""  # a caveat to show with every figure from this data set
    title: str = ""  # what readers see, where the name is hard to read
