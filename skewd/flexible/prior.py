"""Gaussian priors on spline coefficients, and the Laplace approximation of the evidence under them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from skewd.arrays import FloatArray

# The strength of each roughness penalty.
_START_STRENGTH = 10.0
_LEAST_STRENGTH = 1e-3
_MOST_STRENGTH = 1e6
_LEAST_ROUGHNESS = 1e-12
_SMALLEST_EIGENVALUE = 1e-14  # relative to the largest


class PriorUpdate(NamedTuple):
    log_prior: float  # the log prior density of the coefficients, without its powers of 2π
    better_strengths: FloatArray


@dataclass(frozen=True, eq=False)
class Prior:
    """One spline's prior precision: a fixed part, plus roughness matrices whose strengths are learned."""

    fixed: FloatArray
    roughness: FloatArray  # (penalties, size, size)

    @classmethod
    def of(cls, centres: FloatArray, regions: int, slope_sd: float, level_sd: float) -> "Prior":
        """Build the prior of coefficients that sit at ``centres``.

        Second differences are penalised separately in overlapping regions, so that a sharp turn in one place does
        not loosen the rest. Third differences are penalised too, which makes a very smooth curve cheap. Both are
        scaled so that they are the usual ones where the centres are equally spaced.
        """
        gaps = np.diff(centres)[:, np.newaxis]
        slopes = np.diff(np.eye(centres.size), axis=0) / gaps
        slope_changes = np.diff(slopes, axis=0)
        second_differences = slope_changes * np.sqrt(gaps[1:] * gaps[:-1])
        curvatures = 2 * slope_changes / (gaps[1:] + gaps[:-1])
        third_differences = np.diff(curvatures, axis=0) * gaps[1:-1] ** 2

        place = np.linspace(0, regions - 1, len(second_differences))
        memberships = [np.maximum(0, 1 - np.abs(place - region)) for region in range(regions)]
        local = [(second_differences.T * membership) @ second_differences for membership in memberships]
        line = np.vander(centres, 2)
        slope_and_level = np.linalg.solve(line.T @ line, line.T) / np.array([[slope_sd], [level_sd]])
        return cls(
            slope_and_level.T @ slope_and_level, np.array([*local, third_differences.T @ third_differences])
        )

    @classmethod
    def of_levels(cls, count: int, unused: int, level_sd: float) -> "Prior":
        """Build the prior of exchangeable coefficients, which are followed by some that no row uses."""
        used = slice(0, count)
        fixed = np.eye(count + unused)
        fixed[used, used] = 1 / (count * level_sd) ** 2
        deviations = np.zeros((1, *fixed.shape))
        deviations[0, used, used] = np.eye(count) - 1 / count
        return cls(fixed, deviations)

    @classmethod
    def of_shifts(cls, count: int) -> "Prior":
        """Build the prior of independent coefficients that are shrunk towards zero."""
        return cls(np.eye(count), np.eye(count)[np.newaxis])

    @property
    def size(self) -> int:
        return len(self.fixed)

    def start(self) -> FloatArray:
        return np.full(len(self.roughness), _START_STRENGTH)

    def precision(self, strengths: FloatArray) -> FloatArray:
        return self.fixed + (strengths @ self.roughness.reshape(strengths.size, -1)).reshape(self.fixed.shape)

    def assess(self, strengths: FloatArray, theta: FloatArray, posterior: FloatArray) -> PriorUpdate:
        """Score ``theta``, whose posterior covariance is ``posterior``, and update the strengths.

        The update is that of Fellner and Schall: effective degrees of freedom over roughness.
        """
        precision = self.precision(strengths)
        covariance, half_log_det = invert(precision)
        freedom = strengths * (self.roughness.reshape(strengths.size, -1) @ (covariance - posterior).ravel())
        better = freedom / np.maximum(self.roughness @ theta @ theta, _LEAST_ROUGHNESS)
        log_prior = half_log_det - float(theta @ precision @ theta) / 2
        return PriorUpdate(log_prior, better.clip(_LEAST_STRENGTH, _MOST_STRENGTH))


def invert(matrix: FloatArray) -> tuple[FloatArray, float]:
    """Return a positive definite matrix's inverse, and half its log-determinant."""
    root, failed = lapack.dpotrf(matrix, lower=True)
    if failed:  # rounding, when the strengths or the weights span many magnitudes
        values, vectors = np.linalg.eigh(matrix)
        values = values.clip(_SMALLEST_EIGENVALUE * values[-1])
        return (vectors / values) @ vectors.T, float(np.log(values).sum() / 2)
    inverse_root = lapack.dtrtri(root, lower=True)[0]
    return inverse_root.T @ inverse_root, float(np.log(root.diagonal()).sum())
