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

_NORMALITY_TIE = 1e-4  # variables this close to the highest Shapiro-Wilk statistic are placed together
_EDGE_PENALTY = 1e-5  # on the L1 norm of the mixtures' parameters
_WINSORISED_AT = (0.025, 0.975)
_LARGEST_CORRELATION = 1 - 1e-12  # keeps Fisher's z finite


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
        table = standardise(table)
        rng = np.random.default_rng(seed)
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
                models = Models(
                    targets=np.arange(nodes),
                    inputs=np.outer(~placed, placed),
                    weights=~placed / left.size,
                    penalty=penalty,
                )
                residuals = normal_scores(GAUSSIAN, models, table, self.order_epochs, self.rate, rng)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*N > 5000")  # about the p-value, which is not used
                normality = np.array([shapiro(residuals[node]).statistic for node in left])
            order += left[normality >= normality.max() - _NORMALITY_TIE].tolist()
        return order + left.tolist()

    def edges(self, table: FloatArray, order: list[int], rng: np.random.Generator) -> Adjacency:
        """Keep each forward edge whose ends are dependent given the child's other predecessors."""
        n, nodes = table.shape
        pairs = np.array(list(combinations(order, 2)))
        parents, children = pairs.T
        position = np.argsort(order)
        given = (position < position[children, None]) & (np.arange(nodes) != parents[:, None])
        models = Models(
            targets=pairs.ravel(),
            inputs=np.repeat(given, 2, axis=0),
            weights=np.full(pairs.size, 1 / len(pairs)),
            penalty=_EDGE_PENALTY,
        )
        winsorised = np.clip(table, *np.quantile(table, _WINSORISED_AT, axis=0))
        scores = standardise(normal_scores(MIXTURE, models, winsorised, self.edge_epochs, self.rate, rng).T)
        of_parents = scores[:, ::2]
        of_children = scores[:, 1::2]
        correlations = np.abs((of_parents * of_children).mean(axis=0)).clip(max=_LARGEST_CORRELATION)
        fisher_z = math.sqrt(n - 3) * np.arctanh(correlations)
        graph = np.zeros((nodes, nodes), dtype=np.int8)
        graph[parents, children] = 2 * ndtr(-fisher_z) < self.level
        return graph
