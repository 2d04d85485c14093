"""What every model of an effect given its parents reports."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from skewd.arrays import FloatArray
from skewd.graphs.constants import Node, Penalty
from skewd.graphs.nodes.variables import Variable

Parents = Mapping[int, Variable]


class Fit(NamedTuple):
    """A fitted family. Its evidence means something only beside that of others on the same rows."""

    evidence: float  # the log marginal likelihood; for a continuous effect, under Gaussian noise
    shape_gain: float  # what noise of any shape adds to that
    supports: dict[int, float]  # for each parent, about the evidence that would be lost without it
    level_residuals: FloatArray  # one or more rows of variance 1, which a missing cause of the level predicts
    spread_residuals: FloatArray  # one row, likewise for a cause of the spread
    is_straight: bool = False  # a line in each parent, and constant spread

    @property
    def best_evidence(self) -> float:
        return self.evidence + self.shape_gain


def can_fit(effect: Variable, causes: Parents) -> bool:
    """Whether the effect varies, on enough rows for a line in each cause."""
    slopes = sum(len(cause.line) for cause in causes.values())
    return effect.response.size >= Node.FEWEST_ROWS + Node.ROWS_PER_SLOPE * slopes and bool(
        np.ptp(effect.levels)
    )


def continuous_fit(evidence: float, supports: dict[int, float], noise: FloatArray, is_straight: bool) -> Fit:
    """Complete the fit of a continuous effect from its estimated noise."""
    order = noise.argsort()
    scores = np.empty(noise.size)
    scores[order] = _normal_scores(noise.size)
    spread = (scores**2 - 1) / np.sqrt(2)
    return Fit(evidence, shape_gain(noise[order]), supports, scores[np.newaxis], spread, is_straight)


def shape_gain(ordered: FloatArray) -> float:
    """Return how much more likely a sorted sample is under a density of any shape than under a Gaussian.

    The density is that of a Gaussian seen through a broken line, which joins some points of the sample's normal
    quantile plot. That needs no iteration: it takes a tenth of the time of the flexible model's log-spline.
    """
    n = ordered.size
    sample = ordered / (ordered.std() or 1.0)
    normal = _normal_scores(n)
    gains = [0.0]
    for count in Node.NOISE_KNOTS:
        knots, rows_between = _knots(n, count)
        x, y = sample[knots], normal[knots]
        slopes = (y[1:] - y[:-1]) / np.maximum(x[1:] - x[:-1], 1e-9)
        transformed = np.interp(sample, x, y)
        log_ratio = (n - transformed @ transformed) / 2 + rows_between @ np.log(slopes)
        gains.append(log_ratio - Penalty.KNOT * (knots.size - 2))
    return float(max(gains))


@lru_cache(maxsize=32)
def _normal_scores(n: int) -> FloatArray:
    return np.asarray(ndtri((np.arange(n) + 0.5) / n))


@lru_cache(maxsize=128)
def _knots(n: int, count: int) -> tuple[np.ndarray, FloatArray]:
    """Return ranks at equally spaced normal scores and at both ends, and how many rows lie between them."""
    normal = _normal_scores(n)
    rows_in_tail = max(4, n // (5 * count))
    inner = np.searchsorted(normal, np.linspace(normal[rows_in_tail], normal[-1 - rows_in_tail], count - 1))
    knots = np.unique([0, *inner, n - 1])
    rows_between = np.diff(knots).astype(float)
    rows_between[[0, -1]] += (
        0.5  # a row on an inner knot counts half on either side, but one at an end in full
    )
    return knots, rows_between
