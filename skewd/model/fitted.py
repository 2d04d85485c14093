"""The paper's model after fitting, in the units of the data."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from skewd.arrays import FloatArray, Units
from skewd.model.algorithm import Estimate
from skewd.model.basis import Basis
from skewd.model.skew_normal import skew_normal_mean


class LocationScale(NamedTuple):
    location: FloatArray
    scale: FloatArray


@dataclass(frozen=True, eq=False)
class FittedModel:
    """An estimate on standardised data, with what is needed to carry it back if its noise is skew-normal."""

    basis: Basis
    estimate: Estimate
    standardised_loglik: float
    n_rows: int
    parent_units: Units
    effect_units: Units

    @property
    def shape(self) -> float:
        return float(self.estimate.final.theta[-1])

    @property
    def change_of_units(self) -> float:
        """What a log-likelihood of the standardised effect exceeds that of the effect by."""
        return self.n_rows * math.log(self.effect_units.spread)

    def location_and_scale(self, parents: FloatArray) -> LocationScale:
        design = self.basis.design(self.parent_units.standardise(parents))
        location, eta = design.predict(np.array(self.estimate.final.theta))
        centre, spread = self.effect_units
        return LocationScale(centre + spread * location, spread * np.exp(eta / 2))

    def mean(self, parents: FloatArray) -> FloatArray:
        location, scale = self.location_and_scale(parents)
        return location + scale * skew_normal_mean(self.shape)

    def std(self, parents: FloatArray) -> FloatArray:
        return self.location_and_scale(parents).scale * math.sqrt(1 - skew_normal_mean(self.shape) ** 2)

    def quantiles(self, parents: FloatArray, levels: FloatArray) -> FloatArray:
        """Return a row of quantiles for each row of parents, or one number if ``levels`` is one."""
        location, scale = self.location_and_scale(parents)
        return (location + np.multiply.outer(self.noise_quantiles(levels), scale)).T

    def noise_quantiles(self, levels: FloatArray) -> FloatArray:
        from scipy.stats import skewnorm  # slow to import

        return np.asarray(skewnorm.ppf(levels, self.shape))

    def residuals(self, parents: FloatArray, effect: FloatArray) -> FloatArray:
        location, scale = self.location_and_scale(parents)
        return (effect - location) / scale

    def log_density(self, parents: FloatArray, effect: FloatArray) -> FloatArray:
        z = self.residuals(parents, effect)
        scale = self.location_and_scale(parents).scale
        return 0.5 * (math.log(2 / math.pi) - z**2) + log_ndtr(self.shape * z) - np.log(scale)
