"""The paper's kernel density estimate of a marginal, in time linear in n."""

import math

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import inlined, kernel
from skewd.numerics.simd import LANES, dot
from skewd.stats.gauss_features import WIDTH, feature_rows, grid_positions, sum_by_group

BANDWIDTHS = np.logspace(-2, 1, 50)
FOLDS = 5
_TRUSTED = 1e-2  # below this sum of kernels the feature map's error would show in the logarithm
_NEGLIGIBLE = 20.0  # a kernel this far below the largest, in logarithms, adds nothing


def kde_loglik(values: FloatArray) -> float:
    """Return the in-sample log-likelihood of a Gaussian KDE of standardised values.

    The bandwidth has the best held-out likelihood over five folds. The folds are dealt in a fixed random
    order to the sorted values, so the order of the rows does not matter.
    """
    ordered = np.sort(values)
    folds = np.random.default_rng(0).permutation(ordered.size) % FOLDS
    best = -math.inf
    for candidate in BANDWIDTHS:
        if best > ordered.size * _log_density_bound(candidate):
            break
        held_out = kernel_loglik(ordered, folds, candidate, held_out=True)
        if held_out > best:
            best = held_out
            bandwidth = candidate
    return kernel_loglik(ordered, folds, bandwidth, held_out=False)


def _log_density_bound(bandwidth: float) -> float:
    """No estimate with this bandwidth or a wider one rises above its kernel. That spares a quarter of them."""
    return -math.log(bandwidth * math.sqrt(2 * math.pi))


def kernel_loglik(ordered: FloatArray, folds: IntArray, bandwidth: float, held_out: bool) -> float:
    """Sum the log-density of each sorted point, given the other folds or else given all points."""
    width = bandwidth * math.sqrt(2)
    first, offset = grid_positions(ordered, width)
    features = feature_rows(offset)
    by_fold = sum_by_group(first, features, folds, FOLDS)
    sizes = np.bincount(folds, minlength=FOLDS)
    training_sums = by_fold.sum(axis=0) - held_out * by_fold
    training_sizes = ordered.size - held_out * sizes
    normaliser = sizes.dot(np.log(training_sizes * (width * math.sqrt(math.pi))))
    return _sum_log_kernels(ordered, folds, width, first, features, training_sums) - float(normaliser)


@kernel
def _sum_log_kernels(
    ordered: FloatArray,
    folds: IntArray,
    width: float,
    first: IntArray,
    features: FloatArray,
    sums: FloatArray,
) -> float:
    total = 0.0
    for i in range(ordered.size):
        mass = 0.0
        for k in range(0, WIDTH, LANES):
            mass += dot(features, (i, k), sums, (folds[i], first[i] + k))
        total += math.log(mass) if mass > _TRUSTED else _log_mass_of_isolated(ordered, folds, i, width)
    return total


@inlined
def _log_mass_of_isolated(ordered: FloatArray, folds: IntArray, i: int, width: float) -> float:
    """Log of the summed kernels at point ``i`` from the other folds, walking outwards while they matter."""
    largest = -math.inf
    relative_sum = 0.0
    for step in range(-1, 2, 2):
        j = i + step
        while 0 <= j < ordered.size:
            distance = (ordered[j] - ordered[i]) / width
            log_kernel = -distance * distance
            if log_kernel < largest - _NEGLIGIBLE:
                break
            if folds[j] != folds[i]:
                if log_kernel > largest:
                    relative_sum *= math.exp(largest - log_kernel)
                    largest = log_kernel
                relative_sum += math.exp(log_kernel - largest)
            j += step
    return largest + math.log(relative_sum)
