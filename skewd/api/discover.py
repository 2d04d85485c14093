"""The causal graph over the columns of a table."""

from collections.abc import Iterable
from typing import Any

from skewd.api import graph_checks as checks
from skewd.api.graph_result import GraphResult
from skewd.errors import InputError
from skewd.graphs.finding import WEAK_MARGIN, FoundGraph
from skewd.graphs.likelihoods import MARGINALS
from skewd.graphs.multivariate import PC_ROWS, ClassOrienter, PcSettings
from skewd.graphs.score_search import ScoreSearch
from skewd.model.solvers import Solver
from skewd.seeds import as_seed
from skewd.validation import clean_table


def discover_graph(
    X: Any,
    search: str = "score",
    *,
    cpdag: Any = None,
    forbidden: Iterable[tuple[str | int, str | int]] = (),
    required: Iterable[tuple[str | int, str | int]] = (),
    marginal: str | None = None,
    orientations: str = "acyclic",
    ci_test: str = "fast-kci",
    alpha: float = 0.05,
    pc_rows: int = PC_ROWS,
    solver: str | Solver = "newton",
    n_jobs: int = -1,
    random_state: int | None = 0,
) -> GraphResult:
    """Find the causal DAG over continuous variables.

    Parameters
    ----------
    X : array or DataFrame of shape (n, d)
        Rows with a missing value, an infinite one or an extreme outlier are left out, and the result says so.
    search : {"score", "pc"}
        SkewD-Search, a score-based search over DAGs; or the paper's SkewD-MV, which estimates an equivalence
        class with PC and takes its most likely orientation.
    cpdag : array or DataFrame of shape (d, d), optional
        A known class to orient, in place of any search. An undirected edge sets both entries.
    forbidden, required : pairs of (cause, effect)
        Edges by column name or position, for the score-based search.
    marginal : {"gaussian", "kde"}, optional
        The density of a node without parents when a class is oriented. Gaussian by default.
    orientations : {"acyclic", "strict"}
        Every acyclic orientation, as in the paper's experiments; or only those that add no collider, as in
        its text.
    ci_test : {"fast-kci", "kci"}
        PC's test: the low-rank KCI, or causal-learn's own.
    alpha : float
        The level of PC's tests.
    pc_rows : int
        PC's tests use a random sample of at most this many rows, as their time grows with its square.
    solver : {"newton", "cma-ecm"} or Solver
        The solver of the fits that orient a class.
    n_jobs : int
        Threads for the fits; -1 uses every core.
    random_state : int or None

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
    checks.check_numbers(alpha, pc_rows, n_jobs)
    seed = as_seed(random_state)
    table = clean_table(X)
    checks.refuse_exact_relations(table.values, table.names)
    banned, needed = checks.known_edges(forbidden, required, table.names)

    if search == "score" and cpdag is None:
        if marginal is not None:
            raise InputError(
                'The score-based search chooses its own marginals. Pass search="pc" with marginal.'
            )
        found = ScoreSearch(table.values, table.names, seed, n_jobs).find(banned, needed)
    elif banned.any() or needed.any():
        raise InputError("Forbidden and required edges need the score-based search, without a given class.")
    else:
        source = (
            PcSettings(ci_test, alpha, pc_rows) if cpdag is None else checks.given_class(cpdag, table.names)
        )
        orienter = ClassOrienter(
            table.values, table.names, source, orientations == "strict", Solver.named(solver), seed, n_jobs
        )
        found = orienter.orient(marginal or MARGINALS[0])
    return GraphResult(
        adjacency=found.dag,
        cpdag=found.cpdag,
        names=table.names,
        edges=found.edges,
        search=search if cpdag is None else "given",
        n=len(table.values),
        n_dropped=table.n_dropped,
        warnings=(*table.warnings, *found.warnings, *_doubts(found)),
    )


def _doubts(found: FoundGraph) -> list[str]:
    weak = [f"{e.cause} → {e.effect}" for e in found.edges if e.margin is not None and e.margin < WEAK_MARGIN]
    if not weak:
        return []
    return [
        f"The data hardly favour the direction of {', '.join(weak)}: the margin is below {WEAK_MARGIN:g}."
    ]
