"""The causal graph over the columns of a table."""

from collections.abc import Iterable
from itertools import combinations
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from skewd.api.graph_result import GraphResult
from skewd.arrays import Adjacency, FloatArray, canonical_order, standardise
from skewd.errors import InputError
from skewd.graphs.evidence import Evidence
from skewd.graphs.finding import Edge
from skewd.graphs.likelihoods import MARGINALS, Likelihoods
from skewd.graphs.orient import Orientations
from skewd.graphs.search import MAX_PARENTS, Search, edge_price
from skewd.graphs.structure import equivalence_class, is_acyclic
from skewd.model.solvers import Solver
from skewd.pairs.identifiability import is_exact
from skewd.seeds import as_seed
from skewd.validation import MIN_ROWS, clean_table

PC_ROWS = 1000
MAX_PC_COLUMNS = 30
WEAK_MARGIN = 10.0  # in log-likelihood; about what a linear relation with Gaussian noise reaches by chance
_Found = tuple[Adjacency, Adjacency, list[Edge], list[str]]  # DAG, class, edges, warnings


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
    _check_choice("search", search, ("score", "pc"))
    _check_choice("marginal", marginal or MARGINALS[0], MARGINALS)
    _check_choice("orientations", orientations, ("acyclic", "strict"))
    _check_choice("ci_test", ci_test, ("fast-kci", "kci"))
    if not (isinstance(alpha, Real) and 0 < float(alpha) < 1):
        raise InputError(f"alpha must lie between 0 and 1, not {alpha!r}.")
    if not (
        isinstance(pc_rows, Integral) and pc_rows >= MIN_ROWS and isinstance(n_jobs, Integral) and n_jobs
    ):
        raise InputError(f"pc_rows must be a whole number from {MIN_ROWS}, and n_jobs one other than 0.")
    data, seed = clean_table(X), as_seed(random_state)
    table = standardise(data.values)
    _refuse_exact_relations(table, data.names)

    # Everything below works in the canonical order, so the order of the columns cannot matter.
    order = canonical_order(table)
    table, names = table[:, order], tuple(data.names[j] for j in order)
    there, back = np.ix_(order, order), np.ix_(np.argsort(order), np.argsort(order))
    banned, needed = (_edge_matrix(edges, data.names)[there] for edges in (forbidden, required))
    search = search if cpdag is None else "given"
    if search == "score":
        if marginal is not None:
            raise InputError(
                'The score-based search chooses its own marginals. Pass search="pc" with marginal.'
            )
        dag, found_class, edges, notes = _search(table, names, banned, needed, seed, n_jobs)
    elif banned.any() or needed.any():
        raise InputError("Forbidden and required edges need the score-based search, without a given class.")
    else:
        given, notes = (
            _pc(table, names, ci_test, alpha, pc_rows, seed)
            if cpdag is None
            else (_given(cpdag, data.names)[there], [])
        )
        likelihoods = Likelihoods(table, Solver.named(solver), seed, n_jobs)
        candidates = Orientations(given, strict=orientations == "strict")
        dag, found_class, edges, more = _orient(
            candidates, likelihoods, marginal or MARGINALS[0], names, search
        )
        notes += more
    edges.sort(key=lambda edge: (data.names.index(edge.cause), data.names.index(edge.effect)))
    if weak := [f"{e.cause} → {e.effect}" for e in edges if e.margin is not None and e.margin < WEAK_MARGIN]:
        notes.append(
            f"The data hardly favour the direction of {', '.join(weak)}: the margin is below {WEAK_MARGIN:g}."
        )
    warnings = (*data.warnings, *notes)
    return GraphResult(
        dag[back], found_class[back], data.names, tuple(edges), search, len(table), data.n_dropped, warnings
    )


def _search(
    table: FloatArray, names: tuple[str, ...], banned: Adjacency, needed: Adjacency, seed: int, n_jobs: int
) -> _Found:
    for cause, effect in np.argwhere(banned & needed):
        raise InputError(f"{names[cause]} → {names[effect]} is both forbidden and required.")
    if not is_acyclic(needed):
        raise InputError("The required edges form a cycle.")
    evidence = Evidence(table, seed, n_jobs)
    search = Search(evidence, edge_price(evidence.n, evidence.d), banned, needed)
    dag = search.best_dag(seed)
    edges = [
        Edge(
            names[a],
            names[b],
            "given" if needed[a, b] else "likelihood",
            search.margin(dag, a, b),
            search.gain(dag, a, b),
        )
        for a, b in np.argwhere(dag).tolist()
    ]
    notes = (
        [f"The search used a random {evidence.n:,} of the {len(table):,} rows."]
        if evidence.n < len(table)
        else []
    )
    if full := [
        repr(name) for name, count in zip(names, dag.sum(axis=0), strict=True) if count >= MAX_PARENTS
    ]:
        notes.append(
            f"The limit of {MAX_PARENTS} parents was reached by {', '.join(full)}, so edges may be missing."
        )
    return dag, equivalence_class(dag), edges, notes


def _pc(
    table: FloatArray, names: tuple[str, ...], test: str, alpha: float, max_rows: int, seed: int
) -> tuple[Adjacency, list[str]]:
    if len(names) > MAX_PC_COLUMNS:
        raise InputError(
            f"PC is limited to {MAX_PC_COLUMNS} columns, not {len(names)}. Use fewer, or the score-based search."
        )
    from skewd.graphs.pc import pc_class

    found = pc_class(table, test, alpha, max_rows, seed)
    notes = [
        f"PC's tests suggest {names[a]} → {names[b]} ← {names[c]}, which conflicts with a collider that it had "
        "already placed; the earlier one stands."
        for a, b, c in found.overruled
    ]
    if len(table) > max_rows:
        notes.append(f"PC's tests used a random {max_rows:,} of the {len(table):,} rows; the fits used all.")
    return found.cpdag, notes


def _orient(
    candidates: Orientations, likelihoods: Likelihoods, marginal: str, names: tuple[str, ...], source: Any
) -> _Found:
    dag, margins = candidates.best(likelihoods.of(candidates.families, marginal))
    edges = [
        Edge(names[a], names[b], "likelihood", margins[a, b] if np.isfinite(margins[a, b]) else None)
        if (a, b) in margins
        else Edge(names[a], names[b], source)
        for a, b in np.argwhere(dag).tolist()
    ]
    notes = []
    if candidates.freed:
        cycle = ", ".join(f"{names[a]} → {names[b]}" for a, b in candidates.freed)
        notes.append(f"The class has a directed cycle ({cycle}); the likelihood oriented those edges afresh.")
    if candidates.relaxed:
        notes.append(
            "Part of the class cannot be oriented without a new collider; any acyclic orientation was allowed there."
        )
    return dag, candidates.cpdag, edges, notes


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"Unknown {name} {value!r}: choose {' or '.join(choices)}.")


def _refuse_exact_relations(table: FloatArray, names: tuple[str, ...]) -> None:
    """A noiseless relation has no direction, and makes every test involving it meaningless."""
    thinned = table[:: max(1, len(table) // 1000)]
    for a, b in combinations(range(len(names)), 2):
        if is_exact(thinned[:, a], thinned[:, b]) and is_exact(table[:, a], table[:, b]):
            raise InputError(
                f"{names[a]!r} and {names[b]!r} are exactly related, without noise. Leave one of them out."
            )
    if len(table) < 2 * len(names):
        raise InputError(
            f"{len(table)} rows are too few for {len(names)} columns: at least {2 * len(names)} are needed."
        )
    variances, directions = np.linalg.eigh(table.T @ table / len(table))
    if variances[0] < 1e-11:
        involved = ", ".join(
            repr(name) for name, weight in zip(names, directions[:, 0], strict=True) if abs(weight) > 1e-4
        )
        raise InputError(
            f"One of {involved} is an exact linear combination of the others. Leave one of them out."
        )


def _given(cpdag: Any, names: tuple[str, ...]) -> Adjacency:
    if isinstance(cpdag, pd.DataFrame) and not isinstance(cpdag.columns, pd.RangeIndex):
        labelled = cpdag.rename(index=str, columns=str)
        if sorted(labelled.index) != sorted(names) or sorted(labelled.columns) != sorted(names):
            raise InputError(f"The rows and columns of cpdag must be labelled {', '.join(names)}.")
        cpdag = labelled.loc[list(names), list(names)]
    matrix = np.asarray(cpdag, dtype=object)
    if matrix.shape != (len(names),) * 2 or not np.isin(matrix, (0, 1)).all() or matrix.diagonal().any():
        raise InputError(
            f"cpdag must be a {len(names)} × {len(names)} matrix of 0 and 1 with a zero diagonal, in which "
            "[i, j] == 1 means i → j and an undirected edge sets both entries."
        )
    return matrix.astype(np.int8)


def _edge_matrix(edges: Iterable[tuple[str | int, str | int]], names: tuple[str, ...]) -> Adjacency:
    def position(column: str | int) -> int:
        if str(column) in names:
            return names.index(str(column))
        if isinstance(column, Integral) and 0 <= int(column) < len(names):
            return int(column)
        raise InputError(f"An edge names {column!r}, which is none of the columns {', '.join(names)}.")

    matrix = np.zeros((len(names),) * 2, np.int8)
    for edge in edges:
        if not isinstance(edge, tuple | list) or len(edge) != 2 or position(edge[0]) == position(edge[1]):
            raise InputError(f"An edge must be a pair (cause, effect) of different columns, not {edge!r}.")
        matrix[position(edge[0]), position(edge[1])] = 1
    return matrix
