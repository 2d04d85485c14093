"""The fits that decided, reduced to what a plot needs, in the units of the data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from skewd.arrays import FloatArray
from skewd.flexible.distribution import Distribution
from skewd.flexible.piecewise import PiecewiseCubic
from skewd.model.fitted import FittedModel
from skewd.numerics.design import LOCATION, SCALE
from skewd.pairs.auto.explanation import Explanation
from skewd.pairs.pair import StandardPair

_MAX_ROWS = 5_000


@dataclass(frozen=True, eq=False)
class DrawnFit:
    """One direction, at some rows. The effect is about ``location + scale * noise``."""

    cause: FloatArray
    effect: FloatArray  # less what any other columns add to it
    location: FloatArray
    scale: FloatArray
    noise: FloatArray  # as its independence was tested
    noise_quantiles: Callable[[FloatArray], FloatArray]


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
    return DrawnFit(cause, location + scale * recorded_noise, location, scale, way.noise[rows], quantiles)


def _noise_quantiles(noise: PiecewiseCubic, levels: FloatArray) -> FloatArray:
    return Distribution(noise).quantiles(levels)
