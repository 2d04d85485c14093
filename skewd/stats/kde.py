"""The paper's kernel density estimate of a marginal, in time linear in n."""

import math

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel
from skewd.stats.gauss_features import WIDTH, grid_positions, write_features

BANDWIDTHS = np.logspace(-2, 1, 50)
FOLDS = 5
_TRUSTED = 1e-2  # below this sum of kernels the feature map's error would show in the logarithm


def kde_loglik(values: FloatArray) -> float:
    """Return the in-sample log-likelihood of a Gaussian KDE of standardised values.

    The bandwidth has the best held-out likelihood over five folds. The folds are dealt in a fixed random
    order to the sorted values, so the order of the rows does not matter.
    """
    ordered = np.sort(values)
    folds = np.random.default_rng(0).permutation(ordered.size) % FOLDS
    bandwidth = max(BANDWIDTHS, key=lambda h: kernel_loglik(ordered, folds, h, True))
    return kernel_loglik(ordered, folds, bandwidth, False)


@kernel
def kernel_loglik(ordered: FloatArray, folds: IntArray, bandwidth: float, held_out: bool) -> float:
    """Sum the log-density of each sorted point, given the other folds or else given all points."""
    n, width = ordered.size, bandwidth * math.sqrt(2.0)
    first, offset = grid_positions(ordered, width)
    features = np.empty((n, WIDTH))
    sums, sizes = np.zeros((FOLDS, first[-1] + WIDTH)), np.zeros(FOLDS)
    for i in range(n):
        write_features(offset[i], features[i])
        fold, start = np.uint64(folds[i]), np.uint64(first[i])
        sizes[fold] += 1
        for k in range(WIDTH):
            sums[fold, start + np.uint64(k)] += features[i, k]
    for cell in range(sums.shape[1]):
        everything = 0.0
        for j in range(FOLDS):
            everything += sums[j, cell]
        for j in range(FOLDS):
            sums[j, cell] = everything - held_out * sums[j, cell]

    total = -n * math.log(width * math.sqrt(math.pi))
    for j in range(FOLDS):
        total -= sizes[j] * math.log(n - held_out * sizes[j])
    for i in range(n):
        fold, start, mass = np.uint64(folds[i]), np.uint64(first[i]), 0.0
        for k in range(WIDTH):
            mass += features[i, k] * sums[fold, start + np.uint64(k)]
        total += math.log(mass) if mass > _TRUSTED else _log_mass_of_isolated(ordered, folds, i, width)
    return total


@kernel
def _log_mass_of_isolated(ordered: FloatArray, folds: IntArray, i: int, width: float) -> float:
    """Log of the summed kernels at point ``i`` from the other folds, walking outwards while they matter."""
    log_mass = -np.inf
    for step in (-1, 1):
        j = i + step
        while 0 <= j < ordered.size:
            term = -(((ordered[j] - ordered[i]) / width) ** 2)
            if term < log_mass - 20:
                break
            if folds[j] != folds[i]:
                log_mass = np.logaddexp(log_mass, term)
            j += step
    return log_mass
