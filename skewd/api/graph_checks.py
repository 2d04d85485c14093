"""Checking the settings and the background knowledge that :func:`skewd.discover_graph` is given."""

import warnings
from collections.abc import Iterable, Mapping, Set
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency
from skewd.errors import InputError, check_count
from skewd.graphs.mv.likelihoods import MARGINALS
from skewd.graphs.mv.orienter import PC_ROWS
from skewd.graphs.structure import is_acyclic
from skewd.limits import MIN_ROWS
from skewd.model.solvers import Solver
from skewd.prepare.columns import position_of
from skewd.prepare.knowledge import Knowledge

NamedEdges = Iterable[tuple[str | int, str | int]]
Tiers = Iterable[Iterable[str | int] | str | int]
_OF_PC = {"ci_test": "fast-kci", "alpha": 0.05, "pc_rows": PC_ROWS}
_DEFAULTS = {"search": "score", "orientations": "acyclic", "solver": Solver(), **_OF_PC}
_UNREAD = {
    "score": ('on the score-based search. It belongs to search="pc"', ("orientations", "solver", *_OF_PC)),
    "given": ("when a cpdag is given", ("search", *_OF_PC)),
    "pc": ("", ()),
}


def check_choices(search: str, marginal: str | None, orientations: str, ci_test: str) -> None:
    _check_choice("search", search, ("score", "pc"))
    _check_choice("marginal", MARGINALS[0] if marginal is None else marginal, MARGINALS)
    _check_choice("orientations", orientations, ("acyclic", "strict"))
    _check_choice("ci_test", ci_test, ("fast-kci", "kci"))


def idle_options(source: str, **options: Any) -> list[str]:
    """Warn of each option that is set, though this way to the graph does not read it."""
    way, unread = _UNREAD[source]
    idle = [f"{name} has no effect {way}." for name in unread if options[name] != _DEFAULTS[name]]
    for text in idle:
        warnings.warn(text, stacklevel=3)
    return idle


def check_progress(progress: Any) -> None:
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (done, total), not {progress!r}.")


def check_numbers(alpha: float, pc_rows: int, n_jobs: int, bootstrap: int) -> None:
    if not (isinstance(bootstrap, Integral) and bootstrap >= 0):
        raise InputError(f"bootstrap must be a whole number from 0, not {bootstrap!r}.")
    if not (isinstance(alpha, Real) and 0 < float(alpha) < 1):
        raise InputError(f"alpha must lie between 0 and 1, not {alpha!r}.")
    check_count("pc_rows", pc_rows, MIN_ROWS)
    if not (isinstance(n_jobs, Integral) and n_jobs):
        raise InputError(f"n_jobs must be a whole number other than 0, not {n_jobs!r}.")


def background_knowledge(
    forbidden: NamedEdges, required: NamedEdges, tiers: Tiers, names: tuple[str, ...]
) -> Knowledge:
    """Return what the user knows, if some DAG can obey it."""
    banned = _edge_matrix(forbidden, names)
    needed = _edge_matrix(required, names)
    backwards = _against_tiers(tiers, names)
    for cause, effect in np.argwhere(banned & needed):
        raise InputError(f"{names[cause]} → {names[effect]} is both forbidden and required.")
    for cause, effect in np.argwhere(backwards & needed):
        raise InputError(
            f"{names[cause]} → {names[effect]} is required, but goes from a later tier to an earlier."
        )
    if not is_acyclic(needed):
        raise InputError("The required edges form a cycle.")
    return Knowledge(banned | backwards, needed)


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


def _against_tiers(tiers: Tiers, names: tuple[str, ...]) -> Adjacency:
    """Mark the edges from a later tier to an earlier one. A column in no tier is free."""
    if isinstance(tiers, str | Set | Mapping) or not isinstance(tiers, Iterable):
        raise InputError(f"tiers must be a list of groups of columns, the earliest first, not {tiers!r}.")
    tier_of = np.full(len(names), np.nan)
    for number, tier in enumerate(tiers):
        for column in [tier] if isinstance(tier, str) or not isinstance(tier, Iterable) else tier:
            position = position_of(column, names, "A tier")
            if tier_of[position] < number:
                raise InputError(f"{names[position]!r} is in two tiers.")
            tier_of[position] = number
    return (tier_of[:, np.newaxis] > tier_of).astype(np.int8)


def _edge_matrix(edges: NamedEdges, names: tuple[str, ...]) -> Adjacency:
    def position(column: str | int) -> int:
        return position_of(column, names, "An edge")

    matrix = np.zeros((len(names),) * 2, np.int8)
    for edge in edges:
        if not isinstance(edge, tuple | list) or len(edge) != 2 or position(edge[0]) == position(edge[1]):
            raise InputError(f"An edge must be a pair (cause, effect) of different columns, not {edge!r}.")
        matrix[position(edge[0]), position(edge[1])] = 1
    return matrix


def _check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"Unknown {name} {value!r}: choose {' or '.join(choices)}.")
