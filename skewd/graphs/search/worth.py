"""What an edge must add to its usual penalty where the rows are worth fewer independent ones."""

import math
from functools import cache

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.graphs.constants import Dependent
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.search.orders import edge_penalty
from skewd.graphs.structure import Nodes
from skewd.prepare.dependence import HARMLESS_INFLATION

_RIDGE = 1e-6


class Surcharges:
    """If k rows are worth one, chance gives k times the usual evidence, and an edge must gain k times as much.

    Serial dependence costs nothing where the effect's residuals are free of it, or where the link also shows in what
    is new in each row.
    """

    def __init__(self, columns: NodeColumns) -> None:
        self._d = len(columns.variables)
        self._n = columns.variables[0].observed.size
        self._usual = edge_penalty(self._d) + Dependent.USUAL_GAIN
        self._columns = columns
        inflation = columns.table.dependence.inflation if columns.table.dependence else None
        self.inflation = (
            np.ones((self._d,) * 2) if inflation is None else inflation[np.ix_(columns.order, columns.order)]
        )
        self._of_groups = self._for_groups()
        self.has_series = inflation is not None
        self.apply = self.has_series or columns.background is not None
        self._gram = self._gram_of_innovations() if self.has_series else None
        self.of = cache(self._of)

    def _of(self, child: int, parents: Nodes, is_white: bool) -> FloatArray:
        """Return the surcharge of each column as a parent, beside those of the parents that are others."""
        if self._gram is None:
            return self._of_groups[child]
        inflation = self.inflation[child]
        is_waived = self._is_confirmed(child, parents) | (is_white & np.isfinite(inflation))
        # A fit has some parameters, so a handful of independent rows is worth nothing.
        worth = np.maximum(self._n / inflation - Dependent.PARAMETERS, Dependent.LEAST_WORTH)
        return self._of_groups[child] + np.where(
            is_waived | (inflation == 1), 0.0, self._usual * (self._n / worth - 1)
        )

    def _for_groups(self) -> FloatArray:
        background = self._columns.background
        if background is None:
            return np.zeros((self._d,) * 2)
        lines = np.array([variable.line[0] for variable in self._columns.screened])
        inflation = background.variance_inflation(lines)
        by_spread = self._usual * np.where(inflation > HARMLESS_INFLATION, inflation - 1, 0.0)

        # Fixed effects make each row a little unlike its neighbours in time (Nickell 1981), so the past must gain
        # more than that gives. They never make a column resemble its own past.
        columns = self._columns.order % self._columns.table.n_present
        signed = lines * self._columns.signs[:, np.newaxis]
        persists = (columns[:, np.newaxis] == columns) & (signed @ signed.T > 0)
        correlation = Dependent.NICKELL * background.n_effects / (self._n * background.share_left)
        return by_spread + (self._columns.is_past & ~persists) * self._n * correlation**2 / 2

    def _gram_of_innovations(self) -> FloatArray:
        """Each column has two features: the innovations of its values, and those of their squares."""
        assert self._columns.table.innovations is not None
        innovations = self._columns.table.innovations[:, self._columns.order].reshape(self._n, -1)
        features = standardise(standardise(innovations).clip(-Dependent.CLIP, Dependent.CLIP))
        return features.T @ features / self._n + _RIDGE * np.eye(2 * self._d)

    def _is_confirmed(self, child: int, parents: Nodes) -> np.ndarray:
        """Flag the columns whose innovations predict the child's, beside those of its other parents."""
        gains = self._gains(child, parents)
        for parent in parents:
            gains[parent] = self._gains(child, parents - {parent})[parent]
        return gains > math.log(self._d) + Dependent.CONFIRMING_GAIN

    def _gains(self, child: int, parents: Nodes) -> FloatArray:
        assert self._gram is not None
        known = [2 * parent + k for parent in parents for k in range(2)]
        rest = self._gram - self._gram[:, known] @ np.linalg.solve(
            self._gram[np.ix_(known, known)], self._gram[known]
        )
        own = np.einsum("jajb->jab", rest.reshape(self._d, 2, self._d, 2)) + _RIDGE * np.eye(2)
        shared = rest[2 * child].reshape(self._d, 2, 1)
        explained = (shared * np.linalg.solve(own, shared)).sum(axis=(1, 2))
        return self._n / 2 * explained / max(rest[2 * child, 2 * child], _RIDGE)
