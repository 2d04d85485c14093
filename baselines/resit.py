"""RESIT (Peters et al. 2014): Gaussian-process residuals, tested for independence of the predictor."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial.distance import pdist
from scipy.special import gammaincc

from skewd.arrays import FloatArray, standardise
from skewd.methods.base import PairMethod
from skewd.stats.gauss_features import WIDTH, feature_rows, grid_positions
from skewd.stats.hsic import gaussian_hsic, median_distance

from ._checks import require_usable

_NOISE_VARIANCE = math.exp(-2)
_MEDIAN_ROWS = 1000


@dataclass(frozen=True)
class Resit(PairMethod):
    """The process has length scale 1 whatever the units. RESIT, as published, takes the data as they are."""

    rows: ClassVar[tuple[str, ...]] = ("RESIT", "RESIT-std")

    level: float = 0.05  # variables that pass for independent at this level get no direction

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("RESIT", x, y)
        if independence_pvalue(x, y) > self.level:
            return dict.fromkeys(self.rows, 0.0)
        unbiased = math.sqrt(1 - 1 / x.size)
        return {
            "RESIT": _compare(x, y),
            "RESIT-std": _compare(unbiased * standardise(x), unbiased * standardise(y)),
        }


def _compare(x: FloatArray, y: FloatArray) -> float:
    forward = independence_pvalue(x, process_residuals(x, y))
    backward = independence_pvalue(y, process_residuals(y, x))
    return float(np.sign(forward - backward) * max(forward, backward))


def process_residuals(x: FloatArray, y: FloatArray) -> FloatArray:
    """Return the residuals under the kernel exp(-d²/2), as a banded ridge regression on its features."""
    features = _kernel_features(x, math.sqrt(2))
    centred = y - y.mean()
    normal_matrix = features.T @ features + _NOISE_VARIANCE * sparse.eye_array(features.shape[1])
    return centred - features @ spsolve(normal_matrix.tocsc(), features.T @ centred, permc_spec="NATURAL")


def independence_pvalue(a: FloatArray, b: FloatArray) -> float:
    """Return HSIC's p-value by the gamma approximation."""
    n = a.size
    widths = (_kernel_width(a), _kernel_width(b))
    mean = 1 / n
    variance = 2 * (n - 4) * (n - 5) * n**3 / ((n - 1) ** 5 * (n - 2) * (n - 3))
    for values, width in zip((a, b), widths, strict=True):
        sums = _kernel_features(values, width).sum(axis=0)
        mean *= 1 - (sums @ sums - n) / (n * (n - 1))
        variance *= gaussian_hsic(values, values, width, width)
    return float(gammaincc(mean**2 / variance, gaussian_hsic(a, b, *widths) * mean / variance))


def _kernel_width(values: FloatArray) -> float:
    """The median distance with ties included, among evenly spaced order statistics if there are many rows."""
    count = min(values.size, _MEDIAN_ROWS)
    ordered = np.sort(values)[((np.arange(count) + 0.5) * values.size / count).astype(int)]
    if np.diff(ordered).all():
        return median_distance(ordered)
    return math.sqrt(np.median(pdist(ordered[:, None], "sqeuclidean"))) or median_distance(values)


def _kernel_features(values: FloatArray, width: float) -> sparse.csr_array:
    """Return the matrix whose product with its transpose is the kernel exp(-(d / width)²)."""
    distinct, rows = np.unique(np.asarray(values, dtype=float), return_inverse=True)
    first, offsets = grid_positions(distinct, width)
    entries = feature_rows(offsets)
    columns = first[rows, None] + np.arange(WIDTH)
    return sparse.csr_array((entries[rows].ravel(), columns.ravel(), WIDTH * np.arange(values.size + 1)))
