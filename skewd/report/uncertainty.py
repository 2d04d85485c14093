"""Sampling error: of one value against the paper's, and of the difference between two methods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from skewd.arrays import FloatArray

Z_95 = 1.96
RESAMPLES, AUDRC_RESAMPLES, SEED = 2000, 200, 0


@dataclass(frozen=True)
class Estimate:
    """A metric on one data set."""

    value: float
    error: float = 0.0  # its standard error, as far as the items' spread shows it
    trials: float | None = None  # for a percentage: the effective number of items

    def variance_against(self, other: float) -> float:
        """The variance of the difference from a study of the same size that measures the same thing."""
        if self.trials is None:
            return 2 * self.error**2
        share = (self.value + other) / 200
        return 2 * max(self.error**2, 100**2 * share * (1 - share) / self.trials)


@dataclass(frozen=True)
class Interval:
    """A value or a difference, with its 95 % confidence interval."""

    value: float
    low: float
    high: float

    def text(self, digits: int = 1) -> str:
        value, low, high = (f"{round(x, digits) + 0:+.{digits}f}" for x in (self.value, self.low, self.high))
        return f"{value} [{low}, {high}]"


def differs(ours: Sequence[Estimate], theirs: Sequence[float], rounding: float = 0.0) -> bool:
    """Whether the means over the same data sets are further apart than sampling error and rounding allow."""
    pairs = list(zip(ours, theirs, strict=True))
    gap = sum(estimate.value - value for estimate, value in pairs)
    error = math.sqrt(sum(estimate.variance_against(value) for estimate, value in pairs))
    return abs(gap) / len(pairs) > Z_95 * error / len(pairs) + rounding + 1e-9


def effective_size(weights: FloatArray) -> float:
    """Kish's number of equally weighted items that would give the same variance."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def audrc_error(scores: FloatArray, weights: FloatArray) -> float:
    """The bootstrap standard error of AUDRC."""
    values = np.nan_to_num(scores)
    order = np.argsort(-np.abs(values), kind="stable")
    ranks = np.sort(np.random.default_rng(SEED).integers(order.size, size=(AUDRC_RESAMPLES, order.size)))
    drawn, correct = weights[order][ranks], (values[order] > 0)[ranks]
    accuracies = 100 * np.cumsum(drawn * correct, axis=1) / np.cumsum(drawn, axis=1)
    return float(np.average(accuracies, axis=1, weights=drawn).std())


def share_interval(percent: float, trials: float) -> Interval:
    """Wilson's interval, which has a width at 100 % too."""
    share, widening = percent / 100, Z_95**2 / trials
    centre = (share + widening / 2) / (1 + widening)
    reach = math.sqrt(widening * (share * (1 - share) + widening / 4)) / (1 + widening)
    return Interval(percent, 100 * max(centre - reach, 0), 100 * min(centre + reach, 1))


def mean_interval(values: FloatArray, most: float = math.inf) -> Interval:
    """Student's interval for the mean of amounts from 0 to ``most``. Its ends are NaN for a single value."""
    mean = float(values.mean())
    if values.size < 2:
        return Interval(mean, math.nan, math.nan)
    reach = float(stdtrit(values.size - 1, 0.975) * values.std(ddof=1)) / math.sqrt(values.size)
    return Interval(mean, max(mean - reach, 0), min(mean + reach, most))


def paired_interval(strata: Sequence[tuple[FloatArray, FloatArray]]) -> Interval:
    """Bootstrap the mean over data sets. Each is its items' differences and weights, resampled alone."""
    rng, means = np.random.default_rng(SEED), []
    for differences, weights in strata:
        drawn = rng.integers(differences.size, size=(RESAMPLES, differences.size))
        means.append(np.average(differences[drawn], axis=1, weights=weights[drawn]))
    low, high = np.quantile(np.mean(means, axis=0), [0.025, 0.975]).round(9)
    value = np.mean([np.average(differences, weights=weights) for differences, weights in strata])
    return Interval(float(value), float(low), float(high))
