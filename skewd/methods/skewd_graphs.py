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
        return _dags(self.rows, self._orienter(table, seed))

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        return _outcome(self.rows, self._orienter(item.table, seed))

    def _orienter(self, table: FloatArray, seed: int) -> ClassOrienter:
        pc = PcSettings(self.ci_test, self.alpha, self.pc_rows)
        return ClassOrienter(table, default_names(table.shape[1]), pc, self.strict, self.solver, seed)


@dataclass(frozen=True)
class SkewDMVOracle(Method):
    """The most likely orientation of the true equivalence class."""

    rows = ("SkewD-MV-O", "SkewD-MV-O (KDE)")

    solver: Solver = field(default_factory=Solver)
    strict: bool = False

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        names = default_names(len(item.truth))
        true_class = equivalence_class(item.truth)
        return _outcome(
            self.rows, ClassOrienter(item.table, names, true_class, self.strict, self.solver, seed)
        )


def _dags(rows: tuple[str, ...], orienter: ClassOrienter) -> dict[str, Adjacency]:
    return {row: orienter.orient(marginal).dag for row, marginal in zip(rows, MARGINALS, strict=True)}


def _outcome(rows: tuple[str, ...], orienter: ClassOrienter) -> Outcome:
    return {
        row: {"adjacency": dag.tolist(), "parent_sets": orienter.n_parent_sets}
        for row, dag in _dags(rows, orienter).items()
    }
