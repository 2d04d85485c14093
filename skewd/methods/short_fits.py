"""How SkewD-MV-O would fare if its conditional fits stopped short of their optimum."""

from dataclasses import dataclass, field

import numpy as np

from skewd.datasets.items import Graph, Item
from skewd.graphs.mv.likelihoods import MARGINALS, Likelihoods, NodeModel
from skewd.graphs.mv.orient import Orientations
from skewd.graphs.structure import equivalence_class
from skewd.methods.base import Method, Outcome
from skewd.model.solvers import Solver
from skewd.numerics.canonical import CanonicalTable

SHORTFALLS = (50, 100, 200)


def row_name(marginal: str, shortfall: int) -> str:
    return f"SkewD-MV-O{' (KDE)' if marginal == 'kde' else ''}, {shortfall} short"


@dataclass(frozen=True)
class ShortFits(Method):
    """Each conditional log-likelihood loses an exponential amount, whose mean is the shortfall.

    A node without parents needs no optimiser, and loses nothing.
    """

    rows = tuple(row_name(marginal, shortfall) for marginal in MARGINALS for shortfall in SHORTFALLS)

    solver: Solver = field(default_factory=Solver)

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        table = CanonicalTable.of(item.table)
        candidates = Orientations(table.to_canonical(equivalence_class(item.truth)), strict=False)
        likelihoods = Likelihoods(table.values, NodeModel(self.solver), seed)
        rng = np.random.default_rng(seed)
        losses = {
            (child, parents): rng.exponential() if parents else 0.0
            for child, parents in sorted(candidates.families)
        }
        outcome = {}
        for marginal in MARGINALS:
            optima = likelihoods.of(candidates.families, marginal)
            for shortfall in SHORTFALLS:
                dag, _ = candidates.best(
                    {family: optima[family] - shortfall * losses[family] for family in optima}
                )
                outcome[row_name(marginal, shortfall)] = {"adjacency": table.to_original(dag).tolist()}
        return outcome
