"""What the user knows before any search: edges that cannot be there, and edges that must."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import shortest_path

from skewd.arrays import Adjacency, IntArray


@dataclass(frozen=True, eq=False)
class Knowledge:
    """The required edges have no cycle, and none of them is forbidden."""

    forbidden: Adjacency
    required: Adjacency

    @classmethod
    def none(cls, d: int) -> "Knowledge":
        return cls(np.zeros((d, d), np.int8), np.zeros((d, d), np.int8))

    @property
    def required_nodes(self) -> frozenset[int]:
        return frozenset(np.argwhere(self.required).ravel().tolist())

    def among(self, columns: IntArray) -> "Knowledge":
        """Return what is known about some columns, in their given order."""
        chosen = np.ix_(columns, columns)
        return Knowledge(self.forbidden[chosen], self.required[chosen])

    def shared_by(self, columns: list[int]) -> "Knowledge":
        """Forbid to the first of some columns every edge that is forbidden to any of them."""
        forbidden = self.forbidden.copy()
        forbidden[columns[0]] = forbidden[columns].max(axis=0)
        forbidden[:, columns[0]] = forbidden[:, columns].max(axis=1)
        return Knowledge(forbidden, self.required)

    def forced(self) -> np.ndarray:
        """Mark the edges that could not point the other way, also because that would close a required path."""
        is_reached = np.isfinite(shortest_path(self.required, unweighted=True))
        return np.asarray(is_reached | self.forbidden.T.astype(bool))

    def directs(self, cause: int, effect: int) -> bool:
        """Whether an edge between the two could not point the other way."""
        return bool(self.required[cause, effect] or self.forbidden[effect, cause])
