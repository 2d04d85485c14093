"""The score of a node given its parents: the paper's likelihood, or the independence of its residuals."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from skewd.arrays import FloatArray
from skewd.flexible.marginals import MARGINAL_LOGLIKS
from skewd.graphs.structure import Family
from skewd.model.settings import ModelSettings
from skewd.stats.hsic import Kernel

MARGINALS = ("gaussian", "kde")  # the paper's
T = TypeVar("T")


def fit_each(fit: Callable[[Family], T], families: Iterable[Family], n_jobs: int) -> dict[Family, T]:
    """Fit families in threads; the compiled kernels release the interpreter lock."""
    ordered = sorted(families)
    if n_jobs == 1 or len(ordered) < 2:
        return {family: fit(family) for family in ordered}
    with threadpool_limits(1):
        fits = Parallel(n_jobs, require="sharedmem")(map(delayed(fit), ordered))
    return dict(zip(ordered, fits, strict=True))


@dataclass(frozen=True)
class NodeModel(ModelSettings):
    """The model of a node, at the authors' settings for graphs."""

    location_size: int = 10
    folds: int = 5


class _Fit(NamedTuple):
    loglik: float
    residuals: FloatArray


class Likelihoods:
    """Scores of families on one standardised table. Each conditional model is fitted once."""

    def __init__(self, table: FloatArray, model: NodeModel, seed: int, n_jobs: int = 1) -> None:
        self._table = table
        self._model = model
        self._seed = seed
        self._n_jobs = n_jobs
        self._fitted: dict[Family, _Fit] = {}

    def of(self, families: set[Family], marginal: str) -> dict[Family, float]:
        """Return the log-likelihood of each family. ``marginal`` is the density of a node without parents."""
        self._fit(families)
        of_root = MARGINAL_LOGLIKS[marginal]
        return {
            (child, parents): self._fitted[child, parents].loglik
            if parents
            else of_root(self._table[:, child])
            for child, parents in families
        }

    def independence(self, families: set[Family]) -> dict[Family, float]:
        """Return minus the sum of the HSIC between a family's residuals and each of its parents.

        All DAGs of a class have the same number of terms, one for each edge. For two nodes this is SkewD-IT.
        """
        self._fit(families)
        columns = [Kernel(column) for column in self._table.T]
        scores = dict.fromkeys(families, 0.0)
        for child, parents in families & self._fitted.keys():
            residuals = Kernel(self._fitted[child, parents].residuals)
            scores[child, parents] = -sum(columns[parent].hsic(residuals) for parent in parents)
        return scores

    def _fit(self, families: set[Family]) -> None:
        unfitted = {(child, parents) for child, parents in families if parents} - self._fitted.keys()
        self._fitted |= fit_each(self._conditional, unfitted, self._n_jobs)

    def _conditional(self, family: Family) -> _Fit:
        child, parents = family
        problem = self._model.problem_of(self._table[:, parents], self._table[:, child])
        theta = self._model.estimate(problem, self._seed).final.theta
        return _Fit(float(problem.logliks(theta).sum()), problem.residuals(theta))
