"""The likelihood of a recorded effect: a density for each exact row, and a probability for each interval.

An interval contributes ``log(F(b) - F(a))``, with a and b its ends in units of the noise. Each end depends on f and
eta as z does in :mod:`skewd.numerics.likelihood`. If the effect has few levels, theta ends with a shift of each
inner threshold between them, as the steps of a rating scale need not be equal.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.density import Density
from skewd.flexible.distribution import Distribution
from skewd.flexible.recorded import Recorded
from skewd.numerics.design import LOCATION, SCALE, Design
from skewd.numerics.likelihood import Likelihood, Point, residuals

# After LOCATION and SCALE, the further quantities that an interval's probability depends on.
_LOWER = 2
_UPPER = 3
_LARGEST_ETA = 100.0
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fill the unit interval more evenly than random draws do


class _Intervals(NamedTuple):
    loglik: float
    slope: FloatArray  # [quantity, interval]
    curvature: FloatArray  # [quantity, quantity, interval]
    widths: FloatArray  # in units of the noise


class RecordedLikelihood:
    def __init__(self, design: Design, y: Recorded, density: Density) -> None:
        self._design = design
        self._y = y
        self._density = density
        self._of_exact = Likelihood(design, y.values, density.noise)
        self._is_exact = np.ones(y.values.size)
        self._is_exact[y.rows] = 0

    def at(self, theta: FloatArray) -> Point:
        if not self._y.rows.size:
            return self._of_exact.at(theta)
        intervals = self._intervals(theta)
        gradient, hessian = self._summed(intervals.slope, intervals.curvature)
        if self._y.rows.size == self._y.values.size:
            return Point(theta, intervals.loglik, gradient, hessian, held_out=0.0)
        exact = self._of_exact.at(theta, self._is_exact)
        return Point(
            theta, exact.loglik + intervals.loglik, exact.gradient + gradient, exact.hessian + hessian, 0.0
        )

    def value_and_information(self, theta: FloatArray) -> tuple[float, FloatArray]:
        """Return the log-likelihood, and Fisher's information on theta.

        An interval that is wider than the noise tells less than an exact value does. Its share is the outer product
        of its scores.
        """
        z, eta, inverse_scale = residuals(self._design, self._y.values, theta)
        loglik = float((self._density.noise.derivatives(z)[0] - eta / 2) @ self._is_exact)
        units = np.array([inverse_scale, np.ones(inverse_scale.size)])  # of a row's scores by f and by eta
        if_exact = self._density.information[..., np.newaxis] * units * units[:, np.newaxis]
        if not self._y.rows.size:
            return loglik, self._design.gram(if_exact)
        intervals = self._intervals(theta)
        is_wide = (
            intervals.widths**2 * self._density.information[LOCATION, LOCATION] > 1
        ) | self._y.has_few_levels
        if_exact[:, :, self._y.rows[is_wide]] = 0
        scores = intervals.slope * is_wide
        _, of_wide = self._summed(scores, scores * scores[:, np.newaxis])
        return loglik + intervals.loglik, self._design.gram(if_exact, theta.size) + of_wide

    def latent_noise(self, theta: FloatArray, rng: np.random.Generator | None = None) -> FloatArray:
        """Return each row's noise. An interval's is drawn from its distribution: evenly, or with ``rng`` at random."""
        z = residuals(self._design, self._y.values, theta).z
        count = self._y.rows.size
        if count:
            levels = (np.arange(1, count + 1) * _GOLDEN) % 1 if rng is None else rng.random(count)
            ends, _ = self._ends(theta)
            z[self._y.rows] = self._distribution.within(ends, np.asarray(levels, float))
        return z

    @cached_property
    def _distribution(self) -> Distribution:
        return Distribution(self._density.noise)

    def _ends(self, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the ends of the intervals in units of the noise, and the inverse scale."""
        location, eta = self._design.predict(theta)[:, self._y.rows]
        inverse_scale = np.exp(-eta.clip(-_LARGEST_ETA, _LARGEST_ETA) / 2)
        ends = self._y.ends + self._y.is_threshold @ theta[self._design.size :]
        return (ends - location) * inverse_scale, inverse_scale

    def _intervals(self, theta: FloatArray) -> _Intervals:
        z, inverse_scale = self._ends(theta)
        log_probability, by_z, log_density_slope = self._distribution.interval_terms(z)
        z_by = np.zeros((4 if self._y.n_thresholds else 2, *z.shape))  # [quantity, end, interval]
        z_by[LOCATION] = -inverse_scale
        z_by[SCALE] = -z / 2
        if self._y.n_thresholds:
            z_by[_LOWER, 0] = z_by[_UPPER, 1] = inverse_scale

        slope = (by_z * z_by).sum(axis=1)
        curvature = (
            np.einsum("aei,bei->abi", by_z * log_density_slope * z_by, z_by) - slope * slope[:, np.newaxis]
        )
        # A further derivative by eta multiplies each entry of z_by by -1/2.
        curvature[SCALE] -= slope / 2
        curvature[:, SCALE] = curvature[SCALE]
        loglik = float(log_probability.sum()) if (z[0] < z[1]).all() else -math.inf
        return _Intervals(loglik, slope, curvature, z[1] - z[0])

    def _summed(self, slope: FloatArray, curvature: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Turn derivatives by each interval's quantities into a gradient and a Hessian by theta."""
        n_splines = self._design.size
        gradient, hessian = self._design.sums(
            self._among_all_rows(slope[:_LOWER]),
            self._among_all_rows(curvature[:_LOWER, :_LOWER]),
            n_splines + self._y.n_thresholds,
        )
        for k in range(self._y.n_thresholds):
            at_threshold = self._y.is_threshold[:, :, k]
            gradient[n_splines + k] = (slope[_LOWER:] * at_threshold).sum()
            mixed = (curvature[:, _LOWER:] * at_threshold).sum(axis=1)
            with_splines = self._design.project(self._among_all_rows(mixed[:_LOWER]))
            with_thresholds = np.tensordot(mixed[_LOWER:], self._y.is_threshold)
            hessian[n_splines + k] = hessian[:, n_splines + k] = np.append(with_splines, with_thresholds)
        return gradient, hessian

    def _among_all_rows(self, of_intervals: FloatArray) -> FloatArray:
        out = np.zeros((*of_intervals.shape[:-1], self._y.values.size))
        out[..., self._y.rows] = of_intervals
        return out
