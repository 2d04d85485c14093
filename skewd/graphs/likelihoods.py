"""The paper's score of a node given its parents."""

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from skewd.arrays import FloatArray
from skewd.graphs.structure import Family
from skewd.model.algorithm import estimate
from skewd.model.problem import Problem
from skewd.model.solvers import Solver
from skewd.stats.kde import kde_loglik

LOCATION_SIZE = 10
SCALE_SIZE = 7
FOLDS = 5
MARGINALS = ("gaussian", "kde")
T = TypeVar("T")


def fit_each(fit: Callable[[Family], T], families: Iterable[Family], n_jobs: int) -> dict[Family, T]:
    """Fit families in threads; the compiled kernels release the interpreter lock."""
    ordered = sorted(families)
    if n_jobs == 1 or len(ordered) < 2:
        return {family: fit(family) for family in ordered}
    with threadpool_limits(1):
        fits = Parallel(n_jobs, require="sharedmem")(map(delayed(fit), ordered))
    return dict(zip(ordered, fits, strict=True))


class Likelihoods:
    """Log-likelihoods on one standardised table. Each conditional model is fitted once."""

    def __init__(self, table: FloatArray, solver: Solver, seed: int, n_jobs: int = 1) -> None:
        self._table = table
        self._solver = solver
        self._seed = seed
        self._n_jobs = n_jobs
        self._fitted: dict[Family, float] = {}

    def of(self, families: set[Family], marginal: str) -> dict[Family, float]:
        """Return the log-likelihood of each family. ``marginal`` is the density of a node without parents."""
        roots = {
            (child, parents): self._marginal(child, marginal) for child, parents in families if not parents
        }
        unfitted = families - roots.keys() - self._fitted.keys()
        self._fitted |= fit_each(self._conditional, unfitted, self._n_jobs)
        return roots | {family: self._fitted[family] for family in families - roots.keys()}

    def _conditional(self, family: Family) -> float:
        child, parents = family
        problem = Problem(self._table[:, parents], self._table[:, child], LOCATION_SIZE, SCALE_SIZE)
        found = estimate(problem, self._solver, np.full(2 * len(parents), np.nan), FOLDS, self._seed)
        return float(problem.logliks(found.final.theta).sum())

    def _marginal(self, node: int, kind: str) -> float:
        if kind == "kde":
            return kde_loglik(self._table[:, node])
        return -len(self._table) * math.log(2 * math.pi * math.e) / 2
