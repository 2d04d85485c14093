"""An additive location-scale model whose knots follow the data and whose noise has any shape."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.flexible.density import Density, gaussian
from skewd.flexible.intervals import RecordedLikelihood
from skewd.flexible.log_spline import log_spline
from skewd.flexible.prior import Prior, invert
from skewd.flexible.recorded import Recorded
from skewd.flexible.terms import Resolution, Term
from skewd.numerics.design import LOCATION, Design
from skewd.numerics.likelihood import residuals
from skewd.numerics.newton import climb
from skewd.numerics.newton_step import Bounds, Stepper

_LOWEST_RHO = -16.0
_MAX_ROUNDS = 8
_WORTH_ANOTHER_ROUND = 0.2  # in log evidence
_ITERATES_PER_ROUND = 8
_TOLERANCE = 0.02  # of Newton's method, in log-likelihood
_START_PRECISION = 10.0  # the first least-squares fit supposes a noise variance of one over this
_LEAST_VARIANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted conditional model. ``evidence`` is the log of the marginal likelihood, by Laplace's method."""

    evidence: float
    residuals: FloatArray  # for an interval, a value spread evenly over it
    inverse_scale: FloatArray
    theta: FloatArray
    strengths: list[FloatArray]
    density: Density  # of the noise
    design: Design
    likelihood: RecordedLikelihood


@dataclass(frozen=True, eq=False)
class Conditional:
    """The fits under Gaussian noise and under noise of free shape."""

    gaussian: Fit
    free: Fit

    @property
    def best(self) -> Fit:
        return self.free if self.free.evidence > self.gaussian.evidence else self.gaussian


def fit_conditional(
    location: list[Term], scale: list[Term], y: Recorded | FloatArray, link: Resolution | None = None
) -> Conditional:
    """Fit a standardised y.

    With ``link``, the scale gets one more spline, of the fitted location. Noise often grows with the signal,
    which a product of one factor per parent cannot express.
    """
    y = y if isinstance(y, Recorded) else Recorded.exact(y)
    if y.is_binary:  # one threshold tells neither the scale of the noise nor its shape
        model = _Model(location, [Term.zero(y.values.size)], y)
        probit = model.alternate(*model.start(), gaussian)
        return Conditional(probit, probit)
    model = _Model(location, scale, y)
    normal = model.alternate(*model.start(), gaussian)
    if link:
        linked = model.spline_of_location(normal.theta, link)
        theta = np.append(normal.theta, np.zeros(linked.prior.size))
        model = _Model(location, [*scale, linked], y)
        normal = model.alternate(theta, [*normal.strengths, linked.prior.start()], gaussian)
        model = _Model(location, [*scale, model.spline_of_location(normal.theta, link)], y)
    return Conditional(normal, model.alternate(normal.theta, normal.strengths, log_spline, normal.density))


class _Model:
    """The design and the priors of some terms."""

    def __init__(self, location: list[Term], scale: list[Term], y: Recorded) -> None:
        self.recorded = y
        self.y = y.values
        self.design = Design([term.block for term in location], [term.block for term in scale])
        self.priors = [term.prior for term in (*location, *scale)]
        if y.n_thresholds:
            self.priors.append(Prior.of_shifts(y.n_thresholds))
        starts = np.cumsum([0, *(prior.size for prior in self.priors)])
        self.parts = [slice(start, stop) for start, stop in pairwise(starts)]  # of theta
        self.n_scale_terms = len(scale)
        self.rho = slice(starts[len(location)], self.design.size)
        self.size = int(starts[-1])
        self.bounds = Bounds.none(self.size)
        self.bounds.lower[self.rho] = _LOWEST_RHO

    def precision(self, strengths: list[FloatArray]) -> FloatArray:
        matrix = np.zeros((self.size, self.size))
        for part, prior, strength in zip(self.parts, self.priors, strengths, strict=True):
            matrix[part, part] = prior.precision(strength)
        return matrix

    def start(self) -> tuple[FloatArray, list[FloatArray]]:
        """Return a lightly penalised least-squares fit with constant scale."""
        strengths = [prior.start() for prior in self.priors]
        gram, moment = self.design.normal_equations(self.y, np.full(self.y.size, _START_PRECISION))
        splines = slice(0, self.design.size)
        theta = np.zeros(self.size)
        theta[splines] = np.linalg.solve(gram + self.precision(strengths)[splines, splines], moment)
        variance = np.mean((self.y - self.design.predict(theta)[LOCATION]) ** 2)
        theta[self.rho] = math.log(variance + _LEAST_VARIANCE) / self.n_scale_terms
        return theta, strengths

    def spline_of_location(self, theta: FloatArray, resolution: Resolution) -> Term:
        return Term.of(standardise(self.design.predict(theta)[LOCATION]), resolution)

    def alternate(
        self,
        theta: FloatArray,
        strengths: list[FloatArray],
        fit_noise: Callable[[FloatArray, Density | None], Density],
        start_density: Density | None = None,
    ) -> Fit:
        """Improve the splines, the noise density and the smoothness in turn, and return the best round."""
        start_density = start_density or gaussian(residuals(self.design, self.y, theta).z)
        z = RecordedLikelihood(self.design, self.recorded, start_density).latent_noise(theta)
        density = fit_noise(z, None)
        likelihood = RecordedLikelihood(self.design, self.recorded, density)
        fits: list[Fit] = []
        for _ in range(_MAX_ROUNDS):
            precision = self.precision(strengths)
            stepper = Stepper(precision, self.bounds)
            theta = climb(
                likelihood.at, stepper, likelihood.at(theta), _TOLERANCE, _ITERATES_PER_ROUND
            ).point.theta

            z = likelihood.latent_noise(theta)
            density = fit_noise(z, density)
            likelihood = RecordedLikelihood(self.design, self.recorded, density)

            loglik, information = likelihood.value_and_information(theta)
            occam, strengths = self._laplace(theta, strengths, information + precision)
            inverse_scale = residuals(self.design, self.y, theta).inverse_scale
            fits.append(
                Fit(
                    loglik + density.occam + occam,
                    z,
                    inverse_scale,
                    theta,
                    strengths,
                    density,
                    self.design,
                    likelihood,
                )
            )
            if len(fits) > 1 and fits[-1].evidence < fits[-2].evidence + _WORTH_ANOTHER_ROUND:
                break
        return max(fits, key=lambda fit: fit.evidence)

    def _laplace(
        self, theta: FloatArray, strengths: list[FloatArray], posterior_precision: FloatArray
    ) -> tuple[float, list[FloatArray]]:
        """Return the log of the splines' Occam factor, and better strengths."""
        posterior, half_log_det = invert(posterior_precision)
        updates = [
            prior.assess(strength, theta[part], posterior[part, part])
            for part, prior, strength in zip(self.parts, self.priors, strengths, strict=True)
        ]
        log_prior = sum(update.log_prior for update in updates)
        return log_prior - half_log_det, [update.better_strengths for update in updates]
