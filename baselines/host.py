"""HOST (Duong and Nguyen 2023): order variables by the normality of their residuals, then test edges."""

import math
import warnings
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

import numpy as np
from scipy.special import ndtr
from scipy.stats import shapiro

from skewd.arrays import Adjacency, FloatArray, standardise
from skewd.methods.base import GraphMethod

from ._checks import require_usable
from ._conditional_networks import GAUSSIAN, MIXTURE, Models, normal_scores


@dataclass(frozen=True)
class Host(GraphMethod):
    """The original's defaults."""

    rows: ClassVar[tuple[str, ...]] = ("HOST",)

    order_epochs: int = 30
    order_penalty: float | None = None  # on the L1 norm; None means exp(4 - 0.0004 n)
    edge_epochs: int = 100
    rate: float = 0.1
    level: float = 0.001

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        require_usable("HOST", *table.T, rows=20)
        if table.shape[1] == 1:
            return {"HOST": np.zeros((1, 1), dtype=np.int8)}
        table, rng = standardise(table), np.random.default_rng(seed)
        return {"HOST": self.edges(table, self.order(table, rng), rng)}

    def order(self, table: FloatArray, rng: np.random.Generator) -> list[int]:
        """Place next the variables whose residuals, given all placed ones, look most Gaussian."""
        n, nodes = table.shape
        penalty = math.exp(4 - 0.0004 * n) if self.order_penalty is None else float(self.order_penalty)
        order: list[int] = []
        while (left := np.setdiff1d(np.arange(nodes), order)).size > 1:
            residuals = table.T  # fitting constants would not change the statistic
            if order:
                placed = np.isin(np.arange(nodes), order)
                models = Models(np.arange(nodes), np.outer(~placed, placed), ~placed / left.size, penalty)
                residuals = normal_scores(GAUSSIAN, models, table, self.order_epochs, self.rate, rng)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*N > 5000")  # about the p-value, which is not used
                normality = np.array([shapiro(residuals[node]).statistic for node in left])
            order += left[normality >= normality.max() - 1e-4].tolist()
        return order + left.tolist()

    def edges(self, table: FloatArray, order: list[int], rng: np.random.Generator) -> Adjacency:
        """Keep each forward edge whose ends are dependent given the child's other predecessors."""
        n, nodes = table.shape
        pairs, position = np.array(list(combinations(order, 2))), np.argsort(order)
        given = (position < position[pairs[:, 1:]]) & (np.arange(nodes) != pairs[:, :1])
        models = Models(pairs.ravel(), np.repeat(given, 2, axis=0), np.full(pairs.size, 1 / len(pairs)), 1e-5)
        winsorised = np.clip(table, *np.quantile(table, [0.025, 0.975], axis=0))
        scores = standardise(normal_scores(MIXTURE, models, winsorised, self.edge_epochs, self.rate, rng).T)
        correlations = np.abs((scores[:, ::2] * scores[:, 1::2]).mean(axis=0)).clip(max=1 - 1e-12)
        graph = np.zeros((nodes, nodes), dtype=np.int8)
        graph[pairs[:, 0], pairs[:, 1]] = 2 * ndtr(-math.sqrt(n - 3) * np.arctanh(correlations)) < self.level
        return graph
