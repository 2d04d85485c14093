"""A density fitted to a sample, and the simplest one: the Gaussian."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.piecewise import PiecewiseCubic

_LEAST_VARIANCE = 1e-12


class WarmStart(NamedTuple):
    coefficients: FloatArray
    strengths: FloatArray


@dataclass(frozen=True, eq=False)
class Density:
    """A density with its evidence on the sample that it was fitted to."""

    noise: PiecewiseCubic
    loglik: float
    occam: float  # the log of the Occam factor of its shape; location and scale are charged elsewhere
    information: FloatArray  # Fisher's, of one row of unit scale: [LOCATION or SCALE, LOCATION or SCALE]
    warm_start: WarmStart | None = None  # for the next fit

    @property
    def evidence(self) -> float:
        return self.loglik + self.occam


def gaussian(z: FloatArray, _previous: Density | None = None) -> Density:
    mean = float(z.mean())
    variance = max(float(z.var()), _LEAST_VARIANCE)
    log_peak = -0.5 * math.log(2 * math.pi * variance)
    parabola = PiecewiseCubic(np.array([mean]), np.array([[log_peak], [0.0], [-0.5 / variance], [0.0]]))
    information = np.array([[1, mean / 2], [mean / 2, variance / 2 + mean**2 / 4]]) / variance
    return Density(parabola, z.size * (log_peak - 0.5), 0.0, information)
