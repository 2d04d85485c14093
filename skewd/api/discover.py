"""The causal graph over the columns of a table."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from skewd.api import graph_checks as checks
from skewd.api.graph_result import GraphResult
from skewd.arrays import Adjacency
from skewd.errors import InputError
from skewd.graphs.finding import WEAK_MARGIN, Edge, FoundGraph, with_lags
from skewd.graphs.mv.likelihoods import MARGINALS, NodeModel
from skewd.graphs.mv.orienter import PC_ROWS, ClassOrienter, PcSettings
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.nodes.influence import with_influences
from skewd.graphs.progress import Tally
from skewd.graphs.resampling import with_confirmation, with_stability
from skewd.graphs.search.method import SearchMethod
from skewd.limits import MIN_ROWS
from skewd.model.solvers import Solver
from skewd.prepare.columns import table_with_layout
from skewd.prepare.knowledge import Knowledge
from skewd.prepare.nodes import for_orientation, for_search
from skewd.prepare.table import MixedTable
from skewd.seeds import as_seed

_NAMED_DOUBTS = 6
#: Worker processes take seconds to start, and then stay. So halves go to them once the last searches took this long.
_WORTH_PROCESSES = 4.0
_SECONDS: deque[float] = deque(maxlen=50)


def discover_graph(
    X: Any,
    search: str = "score",
    *,
    types: Mapping[Any, str | Sequence[object]] | None = None,
    group: Any = None,
    time: Any = None,
    lags: int = 0,
    cpdag: Any = None,
    forbidden: Iterable[tuple[str | int, str | int]] = (),
    required: Iterable[tuple[str | int, str | int]] = (),
    tiers: Iterable[Iterable[str | int] | str | int] = (),
    bootstrap: int = 0,
    progress: Callable[[int, int], None] | None = None,
    marginal: str | None = None,
    orientations: str = "acyclic",
    ci_test: str = "fast-kci",
    alpha: float = 0.05,
    pc_rows: int = PC_ROWS,
    solver: str | Solver = "newton",
    n_jobs: int = -1,
    random_state: int | None = 0,
) -> GraphResult:
    """Find the causal DAG over the columns of a table.

    Parameters
    ----------
    X : array or DataFrame of shape (n, d)
        The score-based search takes numbers, yes/no columns, ordered and unordered categories (text too), and
        missing values. An equivalence class is oriented on the complete rows of continuous columns. A column that
        is constant, an identifier, free text or computed from others gets no edges, and the result says so.
    search : {"score", "pc"}
        SkewD-Search, a score-based search over DAGs; or the paper's SkewD-MV, which estimates an equivalence
        class with PC and takes its most likely orientation.
    types : mapping, optional
        What a column is, by its name or position: ``"number"``, ``"category"``, ``"ordered:low,mid,high"`` or a
        list of levels in their order, or ``"ignore"``. The other columns are judged by their type and their cells.
    group : column, optional
        Which rows belong to one person, site or country. What is constant within a group then links no columns.
        Like ``time``, it is a column's name or position, or else a value for each row.
    time : column, optional
        When each row was recorded, as numbers or dates. It is no node, and a shared trend or season is no edge.
    lags : int
        Each column may depend on so many earlier steps of any column, within its group. Without ``time``, each
        row is one step after the one before. Only the score-based search takes ``group``, ``time`` and ``lags``.
    cpdag : array or DataFrame of shape (d, d), optional
        A known class to orient, in place of any search. An undirected edge sets both entries.
    forbidden, required : pairs of (cause, effect)
        Edges by column name or position.
    tiers : list of groups of columns
        No column is a cause of one in an earlier group. A column in no group is free.
    bootstrap : int
        Repeat the search this many times, each on a random half of the rows, for each edge's ``stability``. A half
        takes whole groups, or blocks in time.
    progress : callable, optional
        Called with (done, total) after each step of the search and each resample. The total can grow.
    marginal : {"gaussian", "kde"}, optional
        The density of a node without parents when a class is oriented. Gaussian by default.
    orientations : {"acyclic", "strict"}
        Every acyclic orientation, as in the paper's experiments; or only those that add no collider, as in
        its text.
    ci_test : str
        PC's test: ``"fast-kci"`` is the low-rank KCI, and ``"kci"`` causal-learn's own.
    alpha : float
        The level of PC's tests.
    pc_rows : int
        PC's tests use a random sample of at most this many rows, as their time grows with its square.
    solver : str or Solver
        The solver of the fits that orient a class: ``"newton"``, ``"cma-ecm"`` or one of your own.
    n_jobs : int
        The cores for half-samples, dense graphs and orienting a class, or -1 for all. The answer does not depend on it.
    random_state : int or None
        The seed of all random choices.

    Returns
    -------
    GraphResult
        The DAG, with the evidence for each edge.

    Raises
    ------
    InputError
        If the data or the settings cannot be used, or the problem is too large.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> a = rng.normal(size=500)
    >>> b = np.tanh(2 * a) + 0.1 * rng.gamma(2, size=500)
    >>> c = b**2 + 0.1 * rng.gamma(2, size=500)
    >>> [(edge.cause, edge.effect) for edge in discover_graph(np.column_stack([a, b, c])).edges]
    [('x0', 'x1'), ('x1', 'x2')]
    """
    checks.check_choices(search, marginal, orientations, ci_test)
    checks.check_numbers(alpha, pc_rows, n_jobs, bootstrap)
    checks.check_progress(progress)
    source = search if cpdag is None else "given"
    if source == "score" and marginal is not None:
        raise InputError('The score-based search chooses its own marginals. Pass search="pc" with marginal.')
    solver = Solver.named(solver)
    idle = checks.idle_options(
        source,
        search=search,
        orientations=orientations,
        ci_test=ci_test,
        alpha=alpha,
        pc_rows=pc_rows,
        solver=solver,
    )
    seed = as_seed(random_state)
    columns, layout = table_with_layout(X, types, group, time, lags)
    if layout.is_declared and source != "score":
        raise InputError(
            "SkewD-MV is the paper's method, for independent rows, and takes no group, time or lags. The "
            "score-based search does."
        )
    names = tuple(column.name for column in columns)
    knowledge = checks.background_knowledge(forbidden, required, tiers, names)
    given = None if cpdag is None else checks.given_class(cpdag, names)

    tally = Tally(progress)
    tally.expect(bootstrap)
    with threadpool_limits(1):
        table = (
            for_search(columns, knowledge, layout)
            if source == "score"
            else for_orientation(columns, knowledge)
        )
        method: SearchMethod | _Orientation = SearchMethod(table.knowledge, seed)
        if source != "score":
            method = _Orientation(
                knowledge=table.knowledge,
                seed=seed,
                source=PcSettings(ci_test, alpha, pc_rows) if given is None else table.narrow(given),
                strict=orientations == "strict",
                solver=solver,
                marginal=marginal or MARGINALS[0],
            )
        start = perf_counter()
        found = method.run(table.nodes, n_jobs, tally)
        _SECONDS.append(perf_counter() - start)
        processes = n_jobs if sum(_SECONDS) > _WORTH_PROCESSES else 1
        edges = with_confirmation(found, table.nodes, method.confirm, seed, processes, tally).edges
        if bootstrap:
            edges = with_stability(edges, table.nodes, method.dag, bootstrap, seed, n_jobs, tally)
    edges = with_lags(edges, table.nodes.names, layout.lags)
    return GraphResult(
        adjacency=table.widen(found.dag),
        cpdag=table.widen(found.cpdag),
        names=tuple(table.types),
        edges=edges,
        search=source,
        n=len(table.nodes.values),
        n_dropped=table.n_dropped,
        warnings=(*filter(None, [found.caution]), *idle, *table.warnings, *found.warnings, *_doubts(edges)),
        left_out=tuple(name for name in table.types if name not in table.nodes.names),
        types=table.types,
        group=layout.group,
        time=layout.time,
        lags=layout.lags,
        caution=found.caution,
    )


@dataclass(frozen=True)
class _Orientation:
    knowledge: Knowledge
    seed: int
    source: PcSettings | Adjacency
    strict: bool
    solver: Solver
    marginal: str

    def run(self, table: MixedTable, n_jobs: int = 1, tally: Tally | None = None) -> FoundGraph:
        return with_influences(
            self._orient(table, n_jobs), NodeColumns(table, np.random.default_rng(self.seed))
        )

    def dag(self, table: MixedTable) -> Adjacency:
        return self._orient(table).dag

    def confirm(self, half: MixedTable, dag: Adjacency) -> Adjacency:
        """A half that is too small for the method confirms nothing."""
        try:
            return self.dag(half) if len(half.values) >= MIN_ROWS else np.zeros_like(dag)
        except InputError:
            return np.zeros_like(dag)

    def _orient(self, table: MixedTable, n_jobs: int = 1) -> FoundGraph:
        model = NodeModel(self.solver)
        orienter = ClassOrienter(
            table.values, table.names, self.source, self.strict, model, self.seed, n_jobs, self.knowledge
        )
        return orienter.orient(self.marginal)


def _doubts(edges: tuple[Edge, ...]) -> list[str]:
    unsettled = [f"{edge.cause} → {edge.effect}" for edge in edges if not edge.settled]
    if not unsettled:
        return []
    which = ", ".join(unsettled) if len(unsettled) <= _NAMED_DOUBTS else f"{len(unsettled)} edges"
    return [
        f"The data do not settle the direction of {which}. That takes a margin of {WEAK_MARGIN:g}, and the same "
        "answer from each of four half-samples."
    ]
