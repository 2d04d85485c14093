"""The paper's multivariate methods, as the experiments run them."""

from dataclasses import dataclass, field

import numpy as np

from skewd.api.discover import PC_ROWS
from skewd.arrays import Adjacency, FloatArray, canonical_order, standardise
from skewd.datasets.items import Graph, Item
from skewd.graphs.likelihoods import MARGINALS, Likelihoods
from skewd.graphs.orient import Orientations
from skewd.graphs.structure import equivalence_class
from skewd.methods.base import GraphMethod, Method, Outcome
from skewd.model.solvers import Solver


@dataclass(frozen=True)
class SkewDMV(GraphMethod):
    """PC, then the most likely orientation, with Gaussian and with KDE marginals."""

    rows = ("SkewD-MV", "SkewD-MV (KDE)")

    solver: Solver = field(default_factory=Solver)
    strict: bool = False
    ci_test: str = "fast-kci"
    alpha: float = 0.05
    pc_rows: int = PC_ROWS

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        from skewd.graphs.pc import pc_class

        table = standardise(table)
        order = canonical_order(table)
        cpdag = np.empty((order.size,) * 2, np.int8)
        cpdag[np.ix_(order, order)] = pc_class(
            table[:, order], self.ci_test, self.alpha, self.pc_rows, seed
        ).cpdag
        return dict(zip(self.rows, _orient(table, cpdag, self.strict, self.solver, seed), strict=True))


@dataclass(frozen=True)
class SkewDMVOracle(Method):
    """The most likely orientation of the true equivalence class."""

    rows = ("SkewD-MV-O", "SkewD-MV-O (KDE)")

    solver: Solver = field(default_factory=Solver)
    strict: bool = False

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        dags = _orient(standardise(item.table), equivalence_class(item.truth), self.strict, self.solver, seed)
        return {row: {"adjacency": dag.tolist()} for row, dag in zip(self.rows, dags, strict=True)}


def _orient(table: FloatArray, cpdag: Adjacency, strict: bool, solver: Solver, seed: int) -> list[Adjacency]:
    candidates, likelihoods = Orientations(cpdag, strict), Likelihoods(table, solver, seed)
    return [candidates.best(likelihoods.of(candidates.families, marginal))[0] for marginal in MARGINALS]
