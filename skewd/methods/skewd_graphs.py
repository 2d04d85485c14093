"""The paper's multivariate methods, as the experiments run them."""

from dataclasses import dataclass, fields

from skewd.arrays import Adjacency, FloatArray
from skewd.datasets.items import Graph, Item
from skewd.errors import InputError, check_choice, check_count
from skewd.flexible.marginals import MARGINAL_LOGLIKS
from skewd.graphs.mv.likelihoods import NodeModel
from skewd.graphs.mv.orienter import PC_ROWS, ClassOrienter, PcSettings
from skewd.graphs.structure import equivalence_class
from skewd.limits import MIN_ROWS
from skewd.methods.base import GraphMethod, Method, Outcome
from skewd.prepare.columns import default_names


@dataclass(frozen=True)
class _Orienting(NodeModel, Method):
    """Orienting a class. The second row has KDE marginals, and so exists only for the likelihood."""

    added_settings = (*(f.name for f in fields(NodeModel) if f.name != "solver"), "marginal", "orient_by")

    strict: bool = False
    marginal: str = "gaussian"
    orient_by: str = "likelihood"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("marginal", self.marginal, MARGINAL_LOGLIKS)
        check_choice("orient_by", self.orient_by, ("likelihood", "independence"))
        if self.orient_by == "independence":
            if self.marginal != "gaussian":
                raise InputError("orient_by=independence uses no marginal, so leave marginal as it is.")
            object.__setattr__(self, "rows", self.rows[:1])

    def _orienter(self, table: FloatArray, source: PcSettings | Adjacency, seed: int) -> ClassOrienter:
        return ClassOrienter(table, default_names(table.shape[1]), source, self.strict, self, seed)

    def _dags(self, orienter: ClassOrienter) -> dict[str, Adjacency]:
        if self.orient_by == "independence":
            return {self.rows[0]: orienter.orient_by_independence()}
        marginals = (self.marginal, "kde")
        return {row: orienter.orient(kind).dag for row, kind in zip(self.rows, marginals, strict=True)}

    def _outcome(self, orienter: ClassOrienter) -> Outcome:
        return {
            row: {"adjacency": dag.tolist(), "parent_sets": orienter.n_parent_sets}
            for row, dag in self._dags(orienter).items()
        }


@dataclass(frozen=True)
class SkewDMV(_Orienting, GraphMethod):
    """PC on the columns in their given order, as the authors ran it, then the best orientation."""

    version = 2
    rows = ("SkewD-MV", "SkewD-MV (KDE)")

    ci_test: str = "fast-kci"
    alpha: float = 0.05
    pc_rows: int = PC_ROWS

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("ci_test", self.ci_test, ("fast-kci", "kci"))
        check_count("pc_rows", self.pc_rows, MIN_ROWS)
        if not 0 < self.alpha < 1:
            raise InputError(f"alpha must lie between 0 and 1, not {self.alpha!r}.")

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        return self._dags(self._pc_orienter(table, seed))

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        return self._outcome(self._pc_orienter(item.table, seed))

    def _pc_orienter(self, table: FloatArray, seed: int) -> ClassOrienter:
        settings = PcSettings(self.ci_test, self.alpha, self.pc_rows, keeps_order=True)
        return self._orienter(table, settings, seed)


@dataclass(frozen=True)
class SkewDMVOracle(_Orienting):
    """The best orientation of the true equivalence class.

    The first row also has ``smallest_margin``: the least log-likelihood that is lost by turning an edge round.
    """

    rows = ("SkewD-MV-O", "SkewD-MV-O (KDE)")

    def run(self, item: Item, seed: int) -> Outcome:
        assert isinstance(item, Graph)
        orienter = self._orienter(item.table, equivalence_class(item.truth), seed)
        outcome = self._outcome(orienter)
        if self.orient_by == "likelihood":
            edges = orienter.orient(self.marginal).edges
            if margins := [edge.margin for edge in edges if edge.margin is not None]:
                outcome[self.rows[0]]["smallest_margin"] = min(margins)
        return outcome
