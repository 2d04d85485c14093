"""Checking the settings and the background knowledge that :func:`skewd.discover_graph` is given."""

from collections.abc import Iterable
from itertools import combinations
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency, FloatArray, standardise
from skewd.errors import InputError
from skewd.graphs.likelihoods import MARGINALS
from skewd.graphs.structure import is_acyclic
from skewd.pairs.exact import is_exact
from skewd.validation import MIN_ROWS

NamedEdges = Iterable[tuple[str | int, str | int]]


def check_choices(search: str, marginal: str | None, orientations: str, ci_test: str) -> None:
    _check_choice("search", search, ("score", "pc"))
    _check_choice("marginal", marginal or MARGINALS[0], MARGINALS)
    _check_choice("orientations", orientations, ("acyclic", "strict"))
    _check_choice("ci_test", ci_test, ("fast-kci", "kci"))


def check_numbers(alpha: float, pc_rows: int, n_jobs: int) -> None:
    if not (isinstance(alpha, Real) and 0 < float(alpha) < 1):
        raise InputError(f"alpha must lie between 0 and 1, not {alpha!r}.")
    if not (isinstance(pc_rows, Integral) and pc_rows >= MIN_ROWS):
        raise InputError(f"pc_rows must be a whole number from {MIN_ROWS}, not {pc_rows!r}.")
    if not (isinstance(n_jobs, Integral) and n_jobs):
        raise InputError(f"n_jobs must be a whole number other than 0, not {n_jobs!r}.")


def known_edges(
    forbidden: NamedEdges, required: NamedEdges, names: tuple[str, ...]
) -> tuple[Adjacency, Adjacency]:
    """Return the forbidden and the required edges as matrices, if some DAG can obey them."""
    banned = _edge_matrix(forbidden, names)
    needed = _edge_matrix(required, names)
    for cause, effect in np.argwhere(banned & needed):
        raise InputError(f"{names[cause]} → {names[effect]} is both forbidden and required.")
    if not is_acyclic(needed):
        raise InputError("The required edges form a cycle.")
    return banned, needed


def refuse_exact_relations(values: FloatArray, names: tuple[str, ...]) -> None:
    """A noiseless relation has no direction, and makes every test involving it meaningless."""
    table = standardise(values)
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


def given_class(cpdag: Any, names: tuple[str, ...]) -> Adjacency:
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


def _edge_matrix(edges: NamedEdges, names: tuple[str, ...]) -> Adjacency:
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


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"Unknown {name} {value!r}: choose {' or '.join(choices)}.")
