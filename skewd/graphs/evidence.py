"""SkewD-Search's score of a node given its parents, and a quick test of which parent to try next."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import ndtri

from skewd.arrays import FloatArray
from skewd.flexible.conditional import Resolution, Term, fit_conditional
from skewd.flexible.variable import marginal_evidence, prepare
from skewd.graphs.likelihoods import fit_each
from skewd.graphs.structure import Family

MAX_ROWS = 5_000
_LOCATION, _SCALE, _LINK = Resolution(16, 4), Resolution(6, 2), Resolution(10, 2)
_PROBE_DEGREE, _CONTROL_DEGREE = 4, 8


@dataclass(frozen=True)
class _Scored:
    evidence: float
    gaussian_evidence: float  # under Gaussian noise and marginals
    leads: FloatArray  # for each column, the score test of adding it as a parent


class Evidence:
    """The log evidence of families on one table, each fitted once."""

    def __init__(self, table: FloatArray, seed: int, n_jobs: int = 1, link: bool = True) -> None:
        self._link = _LINK if link else None
        self._columns, self._n_jobs = prepare(table, MAX_ROWS, seed), n_jobs
        self.n, self.d = self._columns[0].size, len(self._columns)
        self._location, self._scale = (
            [Term.of(c, fineness) for c in self._columns] for fineness in (_LOCATION, _SCALE)
        )
        self._normal_scores = ndtri((np.arange(self.n) + 0.5) / self.n)
        ranks = [2 * column.argsort().argsort() / (self.n - 1) - 1 for column in self._columns]
        self._polynomials = [legvander(rank, _CONTROL_DEGREE)[:, 1:] for rank in ranks]
        self._probes = np.hstack([basis[:, :_PROBE_DEGREE] for basis in self._polynomials])
        self._scored: dict[Family, _Scored] = {}

    def __getitem__(self, family: Family) -> _Scored:
        if family not in self._scored:
            self._scored[family] = self._score(family)
        return self._scored[family]

    def prefetch(self, families: Iterable[Family]) -> None:
        """Fit several families in parallel."""
        self._scored |= fit_each(self._score, set(families) - self._scored.keys(), self._n_jobs)

    def _score(self, family: Family) -> _Scored:
        child, parents = family
        y = self._columns[child]
        if not parents:
            normal, best = marginal_evidence(y)
            return _Scored(best, normal, self._leads(y, np.ones(self.n), parents))
        location, scale = ([terms[parent] for parent in parents] for terms in (self._location, self._scale))
        found = fit_conditional(location, scale, y, self._link if len(parents) > 1 else None)
        leads = self._leads(found.best.residuals, found.best.inverse_scale, parents)
        return _Scored(found.best.evidence, found.gaussian.evidence, leads)

    def _leads(
        self, residuals: FloatArray, inverse_scale: FloatArray, parents: tuple[int, ...]
    ) -> FloatArray:
        """Test whether each column explains the residuals' level or spread beyond the parents: χ² with 8 df."""
        z = np.empty(self.n)
        z[residuals.argsort()] = self._normal_scores
        controls = np.hstack([np.ones((self.n, 1)), *(self._polynomials[parent] for parent in parents)])
        weights = np.minimum(inverse_scale, np.quantile(inverse_scale, 0.95))
        statistic = np.zeros(self.d)
        for response, weight in ((z, weights / weights.mean()), ((z**2 - 1) / 2**0.5, np.ones(self.n))):
            known, probes = controls * weight[:, np.newaxis], self._probes * weight[:, np.newaxis]
            probes -= known @ np.linalg.solve(
                known.T @ known + 1e-8 * np.eye(known.shape[1]), known.T @ probes
            )
            blocks = probes.T.reshape(self.d, _PROBE_DEGREE, self.n)
            slopes, grams = (
                blocks @ response,
                blocks @ blocks.transpose(0, 2, 1) + 1e-6 * np.eye(_PROBE_DEGREE),
            )
            statistic += (slopes * np.linalg.solve(grams, slopes[..., np.newaxis])[..., 0]).sum(axis=1)
        return statistic
