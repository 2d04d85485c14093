"""Checking a fitted graph against its data, for signs of a hidden cause or of feedback."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermevander

from skewd.arrays import FloatArray, standardise
from skewd.graphs.constants import Hidden, Penalty
from skewd.graphs.search.evidence import Families
from skewd.graphs.search.orders import edge_penalty
from skewd.graphs.structure import Nodes

_RIDGE = 1e-6
_ADVICE = (
    "Many edges may then be false, or point the wrong way. Add the missing column if you can, allow for groups or "
    "time with --group, --time and --lags, or search among fewer columns."
)


def caution(families: Families, parents: list[Nodes]) -> str | None:
    """Return a warning if the data speak against the assumption of no hidden cause and no feedback."""
    n_edges = sum(map(len, parents))
    if n_edges > Hidden.FEWEST_COLUMNS and (needless := _OneHiddenCause(families, parents).needless_edges()):
        return (
            f"A hidden common cause is likely: one that acts on most columns fits the data better, and makes "
            f"{needless} of the {n_edges} edges needless. {_ADVICE}"
        )
    is_past = families.columns.is_past
    per_column = sum(not is_past[cause] for causes in parents for cause in causes) / (~is_past).sum()
    if per_column > Hidden.THICKET:
        return (
            f"A hidden common cause is likely: a column has {per_column:.0f} causes on average, and so dense a graph "
            f"is what hidden causes leave. {_ADVICE}"
        )
    is_entangled = _entangled(families, parents)
    if is_entangled.sum() >= max(Hidden.FEWEST_ENTANGLED, is_entangled.size / 2):
        return (
            f"A hidden cause or feedback is likely: what the graph leaves unexplained in {is_entangled.sum()} "
            f"columns still depends on the others. {_ADVICE}"
        )
    return None


def _entangled(families: Families, parents: list[Nodes]) -> np.ndarray:
    """Flag the continuous columns whose noise clearly depends on that of another. In a true graph none does."""
    columns = families.columns
    nodes = [j for j, v in enumerate(families.variables) if v.kind == "continuous" and not columns.is_past[j]]
    if len(nodes) < Hidden.FEWEST_ENTANGLED:
        return np.zeros(len(nodes), bool)
    noise = np.array([families.noise(node, parents[node]) for node in nodes])
    powers = hermevander(noise.T, Hidden.DEGREE)[..., 1:].reshape(families.n, -1)
    features = standardise(powers.clip(-Hidden.CLIP, Hidden.CLIP))
    squares = (features.T @ features / families.n) ** 2
    dependence = squares.reshape(len(nodes), Hidden.DEGREE, len(nodes), Hidden.DEGREE).sum(axis=(1, 3))
    np.fill_diagonal(dependence, 0)
    inflation = np.array([families.assess(node, parents[node]).inflation for node in nodes]) / families.share
    by_chance = Hidden.CRITICAL_VALUE * np.minimum.outer(inflation, inflation) / families.n
    return np.asarray((dependence > by_chance + Hidden.LEAST_DEPENDENCE).any(axis=1))


class _Linear(NamedTuple):
    """Each column as a line in some of its parents and in a hidden cause of variance 1."""

    slopes: FloatArray  # [effect, cause]
    loadings: FloatArray
    variances: FloatArray


class _OneHiddenCause:
    """Compares the graph with its best part plus one hidden cause, both as lines between normal scores."""

    def __init__(self, families: Families, parents: list[Nodes]) -> None:
        scores = standardise(np.array([variable.normal_scores for variable in families.columns.screened]).T)
        self._d = len(parents)
        self._covariance = scores.T @ scores / families.n + _RIDGE * np.eye(self._d)
        self._n = families.n * families.share
        self._parents = parents
        self._present = np.flatnonzero(~families.columns.is_past)
        self._penalty = edge_penalty(self._d) + Penalty.SLOPE

    def needless_edges(self) -> int:
        """Return how many edges the hidden cause replaces, or 0 if it is not clearly the better account."""
        no_loadings = _Linear(np.zeros((self._d,) * 2), np.zeros(self._d), np.ones(self._d))
        plain = self._maximise(self._expect(no_loadings))
        hidden = no_loadings._replace(loadings=self._first_component())
        hidden = hidden._replace(variances=np.maximum(1 - hidden.loadings**2, Hidden.LEAST_START_VARIANCE))
        for _ in range(Hidden.ROUNDS):  # Friedman's structural EM
            expected = self._expect(hidden)
            hidden = self._maximise(expected)

        n_driven = (self._n / 2 * np.log1p(hidden.loadings**2 / hidden.variances) > self._penalty).sum()
        saved = (plain.slopes != 0).astype(int) - (hidden.slopes != 0)
        gain = (
            self._loglik(hidden)
            - self._loglik(plain)
            + self._penalty * saved.sum()
            - Penalty.SLOPE * n_driven
        )
        # A cause that is nearly one of the columns may just be that column, so its edges prove nothing.
        is_other = expected[-1, :-1] ** 2 < Hidden.NEARLY_SEEN * expected[-1, -1]
        is_other |= np.arange(self._d) != np.abs(expected[-1, :-1]).argmax()
        enough = max(n_driven / 2, Hidden.NEEDLESS_SHARE * sum(map(len, self._parents)))
        is_simpler = saved[np.ix_(is_other, is_other)].sum() >= enough
        drives_most = n_driven >= Hidden.FEWEST_COLUMNS and n_driven > self._present.size / 2
        return int(saved.sum()) if drives_most and is_simpler and gain > 0 else 0

    def _first_component(self) -> FloatArray:
        sizes, axes = np.linalg.eigh(self._covariance[np.ix_(self._present, self._present)])
        loadings = np.zeros(self._d)
        loadings[self._present] = axes[:, -1] * math.sqrt(max(sizes[-1] - 1, 0))
        return loadings

    def _expect(self, model: _Linear) -> FloatArray:
        """Return the expected covariance of the columns and, last, the hidden cause."""
        unknown = 1 / (1 + model.loadings**2 @ (1 / model.variances))
        weights = unknown * (model.loadings / model.variances) @ (np.eye(self._d) - model.slopes)
        shared = self._covariance @ weights
        return np.block([[self._covariance, shared[:, np.newaxis]], [shared, weights @ shared + unknown]])

    def _maximise(self, expected: FloatArray) -> _Linear:
        """Regress each column on the hidden cause, and on those of its parents that pay."""
        slopes = np.zeros((self._d, self._d + 1))
        variances = np.ones(self._d)
        for child in self._present:
            kept = [*sorted(self._parents[child]), self._d]
            while True:
                inverse = np.linalg.inv(expected[np.ix_(kept, kept)])
                own = inverse @ expected[kept, child]
                variances[child] = max(expected[child, child] - own @ expected[kept, child], _RIDGE)
                gains = self._n / 2 * np.log1p(own**2 / inverse.diagonal() / variances[child])[:-1]
                if not gains.size or gains.min() > self._penalty:
                    break
                del kept[gains.argmin()]
            slopes[child, kept] = own
        return _Linear(slopes[:, :-1], slopes[:, -1] * math.sqrt(expected[-1, -1]), variances)

    def _loglik(self, model: _Linear) -> float:
        present = np.ix_(self._present, self._present)
        to_noise = np.eye(self._d) - model.slopes
        seen = (to_noise @ self._covariance @ to_noise.T)[present]
        implied = (np.diag(model.variances) + np.outer(model.loadings, model.loadings))[present]
        return float(
            -self._n / 2 * (np.linalg.slogdet(implied)[1] + np.trace(np.linalg.solve(implied, seen)))
        )
