"""The paper's multivariate methods, as the experiments run them."""

from dataclasses import dataclass, field

from skewd.arrays import Adjacency, FloatArray
from skewd.datasets.items import Graph, Item
from skewd.graphs.finding import default_names
from skewd.graphs.likelihoods import MARGINALS
from skewd.graphs.multivariate import PC_ROWS, ClassOrienter, PcSettings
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
        return _orient(self, table, PcSettings(self.ci_test, self.alpha, self.pc_rows), seed)


@dataclass(frozen=True)
class SkewDMVOracle(Method):
    """The most likely orientation of the true equivalence class."""

    rows = ("SkewD-MV-O", "SkewD-MV-O (KDE)")

    solver: Solver = field(default_factory=Solver)
    strict: bool = False

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        dags = _orient(self, item.table, equivalence_class(item.truth), seed)
        return {row: {"adjacency": dag.tolist()} for row, dag in dags.items()}


def _orient(
    method: SkewDMV | SkewDMVOracle, table: FloatArray, source: PcSettings | Adjacency, seed: int
) -> dict[str, Adjacency]:
    orienter = ClassOrienter(table, default_names(table.shape[1]), source, method.strict, method.solver, seed)
    return {row: orienter.orient(marginal).dag for row, marginal in zip(method.rows, MARGINALS, strict=True)}
