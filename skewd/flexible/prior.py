"""Gaussian priors on spline coefficients, and the Laplace approximation of the evidence under them."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from skewd.arrays import FloatArray

START_STRENGTH = 10.0


@dataclass(frozen=True, eq=False)
class Prior:
    """One spline's prior precision: a fixed part, plus roughness matrices whose strengths are learned."""

    fixed: FloatArray
    roughness: FloatArray  # (terms, size, size)

    @classmethod
    def of(cls, centres: FloatArray, regions: int, slope_sd: float, level_sd: float) -> "Prior":
        """Build the prior of coefficients that sit at ``centres``.

        Bends are penalised separately in overlapping regions, so that a sharp turn in one place does not
        loosen the rest. Changes of bend are penalised too, which makes a very smooth curve cheap.
        """
        gaps = np.diff(centres)
        turns = np.diff(np.diff(np.eye(centres.size), axis=0) / gaps[:, np.newaxis], axis=0)
        bends = turns * np.sqrt(gaps[1:] * gaps[:-1])[:, np.newaxis]
        twists = (
            np.diff(turns / (gaps[1:] + gaps[:-1])[:, np.newaxis], axis=0) * 2 * gaps[1:-1, np.newaxis] ** 2
        )
        where = np.linspace(0, regions - 1, len(bends))
        local = [(bends.T * np.maximum(0, 1 - np.abs(where - k))) @ bends for k in range(regions)]
        trend = np.linalg.pinv(np.vander(centres, 2)) / np.array([[slope_sd], [level_sd]])
        return cls(trend.T @ trend, np.array([*local, twists.T @ twists]))

    @property
    def size(self) -> int:
        return len(self.fixed)

    def start(self) -> FloatArray:
        return np.full(len(self.roughness), START_STRENGTH)

    def precision(self, strengths: FloatArray) -> FloatArray:
        return self.fixed + (strengths @ self.roughness.reshape(strengths.size, -1)).reshape(self.fixed.shape)

    def assess(
        self, strengths: FloatArray, theta: FloatArray, posterior: FloatArray
    ) -> tuple[float, FloatArray]:
        """Return the log prior density of ``theta`` (without 2π), and better strengths.

        ``posterior`` is theta's posterior covariance. The update is that of Fellner and Schall: effective
        degrees of freedom over roughness.
        """
        precision = self.precision(strengths)
        covariance, half_log_det = invert(precision)
        freedom = strengths * (self.roughness.reshape(strengths.size, -1) @ (covariance - posterior).ravel())
        better = freedom / np.maximum(self.roughness @ theta @ theta, 1e-12)
        return half_log_det - float(theta @ precision @ theta) / 2, better.clip(1e-3, 1e6)


def invert(matrix: FloatArray) -> tuple[FloatArray, float]:
    """Return a positive definite matrix's inverse, and half its log-determinant."""
    root, failed = lapack.dpotrf(matrix, lower=True)
    if failed:  # rounding, when the strengths or the weights span many magnitudes
        values, vectors = np.linalg.eigh(matrix)
        values = values.clip(1e-14 * values[-1])
        return (vectors / values) @ vectors.T, float(np.log(values).sum() / 2)
    inverse_root = lapack.dtrtri(root, lower=True)[0]
    return inverse_root.T @ inverse_root, float(np.log(root.diagonal()).sum())
