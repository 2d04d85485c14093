"""The fits that decided, reduced to what a plot needs, in the units of the data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.conditional import Fit
from skewd.flexible.distribution import Distribution
from skewd.flexible.piecewise import PiecewiseCubic
from skewd.flexible.recorded import Recorded
from skewd.model.fitted import FittedModel
from skewd.numerics.design import LOCATION, SCALE
from skewd.pairs.auto.explanation import Explanation
from skewd.pairs.pair import StandardPair

_MAX_ROWS = 5_000
_EVEN_SHARES = (np.arange(500) + 0.5) / 500


@dataclass(frozen=True, eq=False)
class DrawnFit:
    """One direction, at some rows. The effect is about ``location + scale * noise``."""

    cause: FloatArray
    effect: FloatArray  # less what any other columns add to it
    location: FloatArray
    scale: FloatArray
    noise: FloatArray  # as its independence was tested
    noise_quantiles: Callable[[FloatArray], FloatArray]
    thresholds: FloatArray | None = None  # between the levels of an effect that has few

    def quantiles(self, shares: FloatArray) -> FloatArray:
        """Return the effect's quantiles: a row for each share, and a column for each row of the fit."""
        return self.location + np.outer(self.noise_quantiles(shares), self.scale)

    def mean_level(self) -> FloatArray:
        """Return the expected place of the effect among its levels, from 0."""
        assert self.thresholds is not None
        return np.asarray(np.searchsorted(self.thresholds, self.quantiles(_EVEN_SHARES)).mean(axis=0))


def shown_rows(n: int) -> np.ndarray:
    if n <= _MAX_ROWS:
        return np.arange(n)
    return np.sort(np.random.default_rng(0).choice(n, _MAX_ROWS, replace=False))


def of_paper_model(model: FittedModel, cause: FloatArray, effect: FloatArray) -> DrawnFit:
    rows = shown_rows(cause.size)
    location, scale = model.location_and_scale(cause[rows, np.newaxis])
    noise = (effect[rows] - location) / scale
    return DrawnFit(cause[rows], effect[rows], location, scale, noise, model.noise_quantiles)


def of_flexible_model(way: Explanation, pair: StandardPair) -> DrawnFit:
    """``pair`` has the cause as its x. Any other columns are held at their mean contribution."""
    fit = way.mechanism.curve.best
    rows = shown_rows(way.mechanism.rows.size)
    in_pair = way.rows[way.mechanism.rows[rows]]
    whole = fit.design.predict(fit.theta)[:, rows]
    curve = fit.design.predict(fit.design.first_blocks(fit.theta))[:, rows]
    curve += (whole - curve).mean(axis=1, keepdims=True)

    location = pair.y_units.centre + pair.y_units.spread * curve[LOCATION]
    scale = pair.y_units.spread * np.exp(curve[SCALE] / 2)
    recorded_noise = (pair.y[in_pair] - whole[LOCATION]) * np.exp(-whole[SCALE] / 2)
    cause = pair.x_units.centre + pair.x_units.spread * pair.x[in_pair]
    quantiles = partial(_noise_quantiles, fit.density.noise)
    thresholds = None
    if way.effect.has_few_levels:
        thresholds = pair.y_units.centre + pair.y_units.spread * _thresholds(way.effect, fit)
    effect = location + scale * recorded_noise
    return DrawnFit(cause, effect, location, scale, way.noise[rows], quantiles, thresholds)


def _thresholds(effect: Recorded, fit: Fit) -> FloatArray:
    upper_ends = effect.ends[1] + effect.is_threshold[1] @ fit.theta[fit.design.size :]
    return np.unique(upper_ends)[:-1]


def _noise_quantiles(noise: PiecewiseCubic, levels: FloatArray) -> FloatArray:
    return Distribution(noise).quantiles(levels)
