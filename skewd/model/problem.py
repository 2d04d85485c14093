"""One estimation problem: the data, the bases, the bounds and the penalised objective."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.basis import Basis
from skewd.model.noises import NOISES, PAPER_NOISE, NoiseFamily
from skewd.numerics.likelihood import Likelihood, residuals
from skewd.numerics.newton_step import Bounds
from skewd.numerics.splines import ORDER

# The authors' settings for a pair.
LOCATION_SIZE = 14
SCALE_SIZE = 7
FOLDS = 8
LOWEST_RHO = -10.0
HIGHEST_RHO = 5.0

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


def best_of(stages: Iterable[Stage]) -> Stage:
    return max(stages, key=lambda stage: stage.penalized_loglik)


class Problem:
    """The model of a standardised effect ``y`` given its parents.

    Several parents with scarce rows could interpolate them and let the scale collapse. They then get fewer
    splines, and share the bounds of rho.
    """

    def __init__(
        self,
        parents: FloatArray,
        y: FloatArray,
        location_size: int = LOCATION_SIZE,
        scale_size: int = SCALE_SIZE,
        noise: NoiseFamily = NOISES[PAPER_NOISE],
        constant_scale: bool = False,
    ) -> None:
        self.noise = noise
        self.y = np.array(y, dtype=float, order="C")
        self.all_rows = np.ones(y.size)
        self.n_parents: int = parents.shape[1]
        rows_needed = _ROWS_PER_COEFFICIENT * self.n_parents * (location_size + scale_size)
        self.is_scarce = self.n_parents > 1 and y.size < rows_needed
        if self.is_scarce:
            supply = y.size / rows_needed
            location_size = max(ORDER, int(location_size * supply))
            scale_size = max(ORDER, int(scale_size * supply))
        self.basis = Basis.over(parents, location_size, scale_size, noise.n_shapes, constant_scale)
        self.design = self.basis.design(parents)
        self.likelihood = Likelihood(self.design, self.y, noise)
        self.bounds = self._bounds()
        self._roughness = self.basis.roughness()
        self._constraint = self.basis.intercept_constraint()
        self._block_sizes = self.basis.block_sizes

    def penalty_matrix(self, penalties: Penalties) -> FloatArray:
        """Return P such that the objective is ``loglik - theta P theta / 2``."""
        strength = np.zeros(len(self._roughness))
        of_splines = np.concatenate([penalties.location, penalties.scale]).repeat(self._block_sizes)
        strength[: of_splines.size] = of_splines
        return strength * self._roughness + self._constraint

    def logliks(self, theta: FloatArray) -> FloatArray:
        return self.likelihood.by_row(theta)

    def residuals(self, theta: FloatArray) -> FloatArray:
        return residuals(self.design, self.y, theta).z

    def objective(self, theta: FloatArray, penalty: FloatArray) -> float:
        return float(self.logliks(theta).sum() - 0.5 * theta @ penalty @ theta)

    def training_weights(self, folds: int, rng: np.random.Generator) -> FloatArray:
        """Return a 0/1 row weight for each shuffled fold: 0 where the row is held out."""
        fold = rng.permutation(self.y.size) % folds
        return (fold != np.arange(min(folds, self.y.size))[:, None]).astype(float)

    def _bounds(self) -> Bounds:
        bounds = Bounds.none(self.basis.size)
        sharing = self.n_parents if self.is_scarce else 1
        bounds.lower[self.basis.rho] = LOWEST_RHO / sharing
        bounds.upper[self.basis.rho] = HIGHEST_RHO / sharing
        bounds.lower[self.basis.shapes] = [lowest for lowest, _ in self.noise.ranges]
        bounds.upper[self.basis.shapes] = [highest for _, highest in self.noise.ranges]
        return bounds
