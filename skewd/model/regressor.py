"""The paper's model as a scikit-learn regressor."""

import warnings
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data

from skewd.arrays import FloatArray, Units
from skewd.errors import InputError, check_count
from skewd.model.algorithm import estimate
from skewd.model.fitted import FittedModel
from skewd.model.problem import FOLDS, LOCATION_SIZE, SCALE_SIZE, Problem
from skewd.model.solvers import Solver
from skewd.seeds import as_seed


class SkewNormalRegressor(RegressorMixin, BaseEstimator):
    """Penalised skew-normal location-scale regression: ``y = f(X) + g(X) N`` with ``N ~ SN(0, 1, shape)``.

    Both f and log g are sums of one cubic P-spline per column of X. The model is fitted to standardised data,
    so the penalties do not depend on units; every output is in the units of the data.

    Parameters
    ----------
    location_penalty, scale_penalty : float, array of shape (n_features,) or None
        The paper's alpha and kappa. None chooses one per column, between e⁻⁴ and e⁴, by cross-validation.
    solver : str or Solver
        ``"newton"`` is the compiled Newton method, and ``"cma-ecm"`` the paper's Algorithm 1 on a laptop's budget.
    random_state : int, RandomState or None
        Seeds the folds and any stochastic stage.
    location_size, scale_size : int
        The number of B-splines per column, at least 4. With several columns and under four rows per
        coefficient, they are reduced towards 4 and all columns share their penalties.
    cv : int
        The number of folds.

    Attributes
    ----------
    shape_ : float
        The paper's lambda, within ±25.
    loglik_, penalized_loglik_ : float
        The log-likelihood of the training data, without and with the roughness penalty.
    location_penalty_, scale_penalty_ : ndarray of shape (n_features,)
        The penalties that were used.
    stages_ : dict
        Each stage of the solver by name, with its ``theta``, ``penalized_loglik``, ``converged`` and ``trace``
        on the standardised data. The last one is the estimate.
    search_trace_ : ndarray of shape (n_candidates, 2 n_features + 1)
        Each candidate's log-penalties and held-out log-likelihood, the chosen one last.
    n_features_in_ : int
        The number of columns of X.
    feature_names_in_ : ndarray
        Their names, if X had any.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(-2, 2, size=(500, 1))
    >>> y = np.tanh(x[:, 0]) + 0.2 * rng.gamma(4, size=500)
    >>> model = SkewNormalRegressor().fit(x, y)
    >>> model.shape_ > 2
    True
    >>> model.predict_quantile([[0.0]], [0.05, 0.95]).round(1)
    array([[0.3, 1.6]])
    """

    def __init__(
        self,
        location_penalty: ArrayLike | None = None,
        scale_penalty: ArrayLike | None = None,
        solver: str | Solver = "newton",
        random_state: int | np.random.RandomState | None = 0,
        *,
        location_size: int = LOCATION_SIZE,
        scale_size: int = SCALE_SIZE,
        cv: int = FOLDS,
    ) -> None:
        self.location_penalty = location_penalty
        self.scale_penalty = scale_penalty
        self.solver = solver
        self.random_state = random_state
        self.location_size = location_size
        self.scale_size = scale_size
        self.cv = cv

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit the model to parents X of shape (n, n_features) and an effect y of shape (n,)."""
        solver = Solver.named(self.solver)
        for name, least in (("location_size", 4), ("scale_size", 4), ("cv", 2)):
            check_count(name, getattr(self, name), least)
        parents, effect = validate_data(self, X, y, dtype=np.float64, y_numeric=True, ensure_min_samples=3)
        effect = effect.astype(np.float64)
        if effect.min() == effect.max():
            raise InputError("y is constant, so there is no distribution to model.")
        logs = np.concatenate([self._logs("location_penalty"), self._logs("scale_penalty")])
        parent_units = Units.of(parents)
        effect_units = Units.of(effect)
        problem = Problem(
            parent_units.standardise(parents),
            effect_units.standardise(effect),
            self.location_size,
            self.scale_size,
        )
        found = estimate(problem, solver, logs, self.cv, as_seed(self.random_state))
        loglik = float(problem.logliks(found.final.theta).sum())
        return self._adopt(FittedModel(problem.basis, found, loglik, effect.size, parent_units, effect_units))

    def predict(self, X: ArrayLike) -> FloatArray:
        """Return the conditional mean."""
        parents = self._parents(X)
        return self._model.mean(parents)

    def predict_std(self, X: ArrayLike) -> FloatArray:
        """Return the conditional standard deviation."""
        parents = self._parents(X)
        return self._model.std(parents)

    def predict_location(self, X: ArrayLike) -> FloatArray:
        """Return f(X), which is the mean only if the shape is zero."""
        parents = self._parents(X)
        return self._model.location_and_scale(parents).location

    def predict_scale(self, X: ArrayLike) -> FloatArray:
        """Return g(X), which is the standard deviation only if the shape is zero."""
        parents = self._parents(X)
        return self._model.location_and_scale(parents).scale

    def predict_quantile(self, X: ArrayLike, q: ArrayLike) -> FloatArray:
        """Return conditional quantiles: of shape (n,) for one level q, or (n, len(q)) for several."""
        parents = self._parents(X)
        levels = np.asarray(q, dtype=float)
        if not np.all((levels > 0) & (levels < 1)):
            raise InputError(f"Quantile levels must lie strictly between 0 and 1, not {q!r}.")
        return self._model.quantiles(parents, levels)

    def residuals(self, X: ArrayLike, y: ArrayLike) -> FloatArray:
        """Return the estimated noise ``(y - f(X)) / g(X)``."""
        parents, effect = self._parents_and_effect(X, y)
        return self._model.residuals(parents, effect)

    def log_density(self, X: ArrayLike, y: ArrayLike) -> FloatArray:
        """Return log p(y | X) for each row."""
        parents, effect = self._parents_and_effect(X, y)
        return self._model.log_density(parents, effect)

    def _adopt(self, model: FittedModel) -> Self:
        """Take a fitted model as the learned state."""
        found = model.estimate
        if not any(stage.converged for stage in found.stages.values()):
            warnings.warn(
                "The solver used its whole budget without converging.", ConvergenceWarning, stacklevel=3
            )
        self._model = model
        self.n_features_in_ = model.basis.n_parents
        self.shape_ = model.shape
        self.loglik_ = model.standardised_loglik - model.change_of_units
        self.penalized_loglik_ = found.final.penalized_loglik - model.change_of_units
        self.location_penalty_ = found.penalties.location
        self.scale_penalty_ = found.penalties.scale
        self.stages_ = found.stages
        candidates = [[*trial.logs, trial.held_out] for trial in found.trials]
        self.search_trace_ = np.reshape(candidates, (-1, 2 * self.n_features_in_ + 1))
        return self

    def _parents(self, X: ArrayLike) -> FloatArray:
        check_is_fitted(self, "shape_")
        return np.asarray(validate_data(self, X, dtype=np.float64, reset=False))

    def _parents_and_effect(self, X: ArrayLike, y: ArrayLike) -> tuple[FloatArray, FloatArray]:
        parents = self._parents(X)
        effect = np.asarray(y, dtype=float).reshape(-1)
        if effect.size != len(parents):
            raise InputError(f"X has {len(parents)} rows but y has {effect.size} values.")
        return parents, effect

    def _logs(self, name: str) -> FloatArray:
        """Return a penalty's logarithm for each column, or NaN if it is to be cross-validated."""
        given = getattr(self, name)
        if given is None:
            return np.full(self.n_features_in_, np.nan)
        try:
            values = np.broadcast_to(np.asarray(given, dtype=float), self.n_features_in_)
        except (TypeError, ValueError):
            values = np.array([np.nan])
        if not np.all(np.isfinite(values) & (values > 0)):
            raise InputError(
                f"{name} must be None, a positive number, or one for each column of X, not {given!r}."
            )
        return np.log(values)


def as_regressor(model: FittedModel, solver: Solver, seed: int) -> SkewNormalRegressor:
    """Wrap a model that was fitted at the default settings."""
    return SkewNormalRegressor(solver=solver, random_state=seed)._adopt(model)
