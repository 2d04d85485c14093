"""An additive location-scale model whose knots follow the data and whose noise has any shape."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.flexible.density import Density, gaussian, log_spline
from skewd.flexible.knots import blended_knots, interval_count, padded, spline_rows
from skewd.flexible.prior import Prior, invert
from skewd.model.accumulate import gram, linear_predictors, project
from skewd.model.likelihood import Rows, standard_noise
from skewd.model.newton import Point, climb
from skewd.model.splines import Design

LEVEL_SD = 10.0  # of the prior on each spline's level, for standardised data
_LOWEST_RHO = -16.0
_ROUNDS, _STEPS = 8, 8


@dataclass(frozen=True)
class Resolution:
    """How fine a spline is: its intervals at 1,000 rows, and the regions with a smoothness of their own."""

    intervals: int
    regions: int


@dataclass(frozen=True, eq=False)
class Term:
    """One spline of one standardised variable, with its prior."""

    values: FloatArray
    cells: np.ndarray
    prior: Prior

    @classmethod
    def of(cls, x: FloatArray, resolution: Resolution) -> "Term":
        knots = padded(blended_knots(x, interval_count(x.size, resolution.intervals)))
        centres = (knots[1:-3] + knots[2:-2] + knots[3:-1]) / 3
        prior = Prior.of(centres, resolution.regions, slope_sd=2.0, level_sd=LEVEL_SD)
        return cls(*spline_rows(np.ascontiguousarray(x), knots), prior)


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted conditional model. ``evidence`` is the log of the marginal likelihood, by Laplace's method."""

    evidence: float
    residuals: FloatArray
    inverse_scale: FloatArray
    theta: FloatArray
    strengths: list[FloatArray]


@dataclass(frozen=True, eq=False)
class Conditional:
    """The fits under Gaussian noise and under noise of free shape."""

    gaussian: Fit
    free: Fit

    @property
    def best(self) -> Fit:
        return self.free if self.free.evidence > self.gaussian.evidence else self.gaussian


def fit_conditional(
    location: list[Term], scale: list[Term], y: FloatArray, link: Resolution | None = None
) -> Conditional:
    """Fit a standardised y.

    With ``link``, the scale gets one more spline, of the fitted location. Noise often grows with the signal,
    which a product of one factor per parent cannot express.
    """
    model = _Model(location, scale, y)
    normal = model.alternate(*model.start(), gaussian)
    if link:
        index = Term.of(standardise(linear_predictors(model.design, normal.theta)[0]), link)
        theta, strengths = (
            np.append(normal.theta, np.zeros(index.prior.size)),
            [*normal.strengths, index.prior.start()],
        )
        model = _Model(location, [*scale, index], y)
        normal = model.alternate(theta, strengths, gaussian)
        index = Term.of(standardise(linear_predictors(model.design, normal.theta)[0]), link)
        model = _Model(location, [*scale, index], y)
    return Conditional(normal, model.alternate(normal.theta, normal.strengths, log_spline))


class _Model:
    """The design and priors of some terms. Theta ends with the skew-normal's shape, which stays zero here."""

    def __init__(self, location: list[Term], scale: list[Term], y: FloatArray) -> None:
        terms = [*location, *scale]
        self.y, self.ones, self.priors = (
            np.ascontiguousarray(y),
            np.ones(y.size),
            [term.prior for term in terms],
        )
        starts = np.cumsum([0, *(prior.size for prior in self.priors)])
        self.parts = [slice(starts[k], starts[k + 1]) for k in range(len(terms))]
        self.size, self.rho = starts[-1] + 1, slice(starts[len(location)], starts[-1])
        self.design = Design(
            np.array([term.values for term in terms]),
            np.array([term.cells + starts[k] - 3 * k for k, term in enumerate(terms)], np.uint32),
            np.concatenate([np.arange(part.start, part.stop - 3, dtype=np.uint32) for part in self.parts]),
            len(location),
        )
        self.lower, self.upper = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        self.lower[self.rho] = _LOWEST_RHO

    def precision(self, strengths: list[FloatArray]) -> FloatArray:
        matrix = np.eye(self.size)
        for part, prior, strength in zip(self.parts, self.priors, strengths, strict=True):
            matrix[part, part] = prior.precision(strength)
        return matrix

    def start(self) -> tuple[FloatArray, list[FloatArray]]:
        """Return a lightly penalised least-squares fit with constant scale."""
        strengths = [prior.start() for prior in self.priors]
        normal, moment, weights = (
            np.empty((self.size, self.size)),
            np.empty(self.size),
            np.zeros((3, self.y.size)),
        )
        weights[0] = 10
        gram(self.design, weights, normal)
        project(self.design, weights * self.y, moment)
        theta = np.linalg.solve(normal + self.precision(strengths), moment).astype(float)
        variance = np.mean((self.y - linear_predictors(self.design, theta)[0]) ** 2)
        theta[self.rho] = math.log(variance + 1e-6) / (len(self.parts) - self.design.location_blocks)
        return theta, strengths

    def alternate(
        self,
        theta: FloatArray,
        strengths: list[FloatArray],
        fit_noise: Callable[[FloatArray, Density | None], Density],
    ) -> Fit:
        """Improve the splines, the noise density and the smoothness in turn, and return the best round."""
        noise = fit_noise(standard_noise(self.design, self.y, theta)[0], None)
        information, fits = np.empty((self.size, self.size)), list[Fit]()
        while len(fits) < _ROUNDS and not (len(fits) > 1 and fits[-1].evidence < fits[-2].evidence + 0.2):
            rows, precision = Rows(self.design, self.y, self.ones, noise.table), self.precision(strengths)
            point = Point.at(theta, rows)
            climb(rows, precision, self.lower, self.upper, point, 0.02, np.empty(_STEPS))
            theta = point.theta
            z, eta, inverse_scale = standard_noise(self.design, self.y, theta)
            noise = fit_noise(z, noise)
            gram(
                self.design,
                noise.information[:, np.newaxis] * [inverse_scale**2, inverse_scale, self.ones],
                information,
            )
            posterior, half_log_det = invert(information + precision)
            assessed = [
                prior.assess(strength, theta[part], posterior[part, part])
                for part, prior, strength in zip(self.parts, self.priors, strengths, strict=True)
            ]
            strengths = [better for _, better in assessed]
            occam = sum(log_prior for log_prior, _ in assessed) - half_log_det
            fits.append(Fit(noise.evidence - eta.sum() / 2 + occam, z, inverse_scale, theta, strengths))
        return max(fits, key=lambda fit: fit.evidence)
