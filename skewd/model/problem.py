"""One estimation problem: the data, the bases, the bounds and the penalised objective."""

from dataclasses import dataclass, field

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.likelihood import row_logliks
from skewd.model.splines import Basis

RHO_BOUNDS = (-10.0, 5.0)
SHAPE_BOUND = 25.0
_ROWS_PER_COEFFICIENT = 4


@dataclass(frozen=True, eq=False)
class Penalties:
    """Roughness penalties, one per parent."""

    location: FloatArray  # the paper's alpha
    scale: FloatArray  # the paper's kappa

    @classmethod
    def from_logs(cls, logs: FloatArray) -> "Penalties":
        """Build from the logarithms of all location penalties followed by all scale penalties."""
        return cls(*np.exp(logs).reshape(2, -1))


@dataclass(frozen=True, eq=False)
class Stage:
    """The estimate that one stage of a solver ended with.

    Attributes
    ----------
    theta : ndarray
        The paper's (psi, rho, lambda), for the standardised effect.
    penalized_loglik : float
        Its objective, for the standardised effect.
    converged : bool
        Whether the stage met its stopping rule within its budget.
    trace : ndarray
        The objective after each iteration.
    """

    theta: FloatArray
    penalized_loglik: float
    converged: bool
    trace: FloatArray = field(repr=False)


class Problem:
    """The model of a standardised effect ``y`` given its parents.

    Several parents with scarce rows could interpolate them and let the scale collapse. They then get fewer
    splines, and share the bounds of rho.
    """

    def __init__(
        self, parents: FloatArray, y: FloatArray, location_size: int = 14, scale_size: int = 7
    ) -> None:
        self.y = np.array(y, dtype=float, order="C")
        count = parents.shape[1]
        supply = y.size / (_ROWS_PER_COEFFICIENT * count * (location_size + scale_size))
        self.is_scarce = count > 1 and supply < 1
        if self.is_scarce:
            location_size, scale_size = (max(4, int(size * supply)) for size in (location_size, scale_size))
        self.basis = Basis.over(parents, location_size, scale_size)
        self.design = self.basis.design(parents)
        self.all_rows = np.ones(y.size)
        self.lower, self.upper = np.full(self.basis.size, -np.inf), np.full(self.basis.size, np.inf)
        self.lower[self.basis.rho], self.upper[self.basis.rho] = np.divide(
            RHO_BOUNDS, count if self.is_scarce else 1
        )
        self.lower[-1], self.upper[-1] = -SHAPE_BOUND, SHAPE_BOUND
        self._roughness = self.basis.penalty_blocks()
        self._constraint = self.basis.intercept_constraint()
        self._block_sizes = self.basis.block_sizes

    @property
    def n_parents(self) -> int:
        return self.basis.low.size

    def penalty_matrix(self, penalties: Penalties) -> FloatArray:
        """Return P such that the objective is ``loglik - theta P theta / 2``."""
        strength = np.zeros(self.basis.size)
        strength[:-1] = np.repeat(np.concatenate([penalties.location, penalties.scale]), self._block_sizes)
        return strength * self._roughness + self._constraint

    def logliks(self, theta: FloatArray) -> FloatArray:
        return row_logliks(self.design, self.y, theta)

    def objective(self, theta: FloatArray, penalty: FloatArray) -> float:
        return float(self.logliks(theta).sum() - 0.5 * theta @ penalty @ theta)

    def training_weights(self, folds: int, rng: np.random.Generator) -> FloatArray:
        """Return a 0/1 row weight for each shuffled fold: 0 where the row is held out."""
        fold = rng.permutation(self.y.size) % folds
        return (fold != np.arange(min(folds, self.y.size))[:, None]).astype(float)
