"""One direction's account of a pair under the flexible model: the cause's density, and the effect given the cause."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.flexible.conditional import Conditional, Fit
from skewd.flexible.recorded import Recorded
from skewd.flexible.regression import Covariate, regress
from skewd.flexible.terms import Resolution
from skewd.flexible.variable import DECIMALS, marginal_evidence
from skewd.pairs.pair import StandardPair
from skewd.stats.hsic import Kernel

MAX_ROWS = 20_000
CURVE_LOCATION = Resolution(intervals=26, regions=5)
CURVE_SCALE = Resolution(intervals=10, regions=2)
_DRAWS = 3  # of the noise within intervals, over which its dependence on the cause is averaged
_FEWEST_ROWS_APART = 20


@dataclass(frozen=True, eq=False)
class Explanation:
    """All arrays are over the rows of the pair that ``rows`` lists."""

    rows: IntArray
    cause: Recorded
    effect: Recorded
    given: Sequence[Covariate]
    seed: int

    @cached_property
    def marginal(self) -> Conditional:
        """The model of the cause, given the other columns if there are any."""
        return regress(self.cause, self.given)

    @cached_property
    def mechanism(self) -> "Mechanism":
        """The model of the effect.

        A ceiling or a floor on the cause may hide the values that the effect depends on. So if the evidence is
        better for it, the effect in such rows gets a density of its own.
        """
        everywhere = Mechanism(
            np.arange(self.rows.size), self._regress_effect(np.ones(self.rows.size, bool)), ()
        )
        piles = [pile for pile in self.cause.piles() if pile.sum() >= _FEWEST_ROWS_APART]
        rest = ~np.any(piles, axis=0)
        if not piles or rest.sum() < _FEWEST_ROWS_APART:
            return everywhere
        in_piles = [
            regress(self.effect.at(pile), [column.at(pile) for column in self.given]) for pile in piles
        ]
        apart = Mechanism(np.flatnonzero(rest), self._regress_effect(rest), in_piles)
        return max(everywhere, apart, key=Mechanism.evidence)

    def evidence(self, free_cause: bool = True, free_noise: bool = True) -> float:
        """The log evidence of the pair. The switches hold either density Gaussian."""
        if self.given or self.cause.rows.size:
            of_cause = _chosen(self.marginal, free_cause).evidence
        else:
            of_gaussian, of_best = self._plain_marginal
            of_cause = of_best if free_cause else of_gaussian
        return of_cause + self.mechanism.evidence(free_noise)

    def own_noise(self) -> FloatArray:
        """Return the part of the cause that the other columns leave open: without any, all of it."""
        return self.draw_noise(self.marginal.best)[0] if self.given else self.cause.values

    def draw_noise(self, fit: Fit, count: int = 1) -> list[FloatArray]:
        """Return a fit's noise, with that of each interval drawn at random (Dunn and Smyth's residuals)."""
        rng = np.random.default_rng(self.seed)
        return [fit.likelihood.latent_noise(fit.theta, rng) for _ in range(count)]

    def dependence(self, free_noise: bool = True) -> float:
        """Return HSIC between the cause and the noise, times the number of rows that it was taken over."""
        fit = _chosen(self.mechanism.curve, free_noise)
        if fit is self.mechanism.curve.best and not self.effect.rows.size:
            return self.noise.size * self.cause_kernel.hsic(self.noise_kernel)
        draws = self.draw_noise(fit, _DRAWS if self.effect.rows.size else 1)
        return self.noise.size * float(np.mean([self.cause_kernel.hsic(Kernel(z)) for z in draws]))

    @cached_property
    def noise_kernel(self) -> Kernel:
        return Kernel(self.noise)

    @cached_property
    def cause_kernel(self) -> Kernel:
        return Kernel(self.own_noise()[self.mechanism.rows])

    @cached_property
    def noise(self) -> FloatArray:
        """The mechanism's noise, in its rows."""
        return self.draw_noise(self.mechanism.curve.best)[0]

    @cached_property
    def _plain_marginal(self) -> tuple[float, float]:
        return marginal_evidence(self.cause.values)

    def _regress_effect(self, mask: np.ndarray) -> Conditional:
        predictors = [Covariate(self.cause.values, CURVE_LOCATION, CURVE_SCALE), *self.given]
        return regress(self.effect.at(mask), [predictor.at(mask) for predictor in predictors])


@dataclass(frozen=True, eq=False)
class Mechanism:
    """The effect as a curve of the cause in ``rows``, and by itself in each pile of the cause that is set apart."""

    rows: IntArray
    curve: Conditional
    in_piles: Sequence[Conditional]

    def evidence(self, free_noise: bool = True) -> float:
        return sum(_chosen(part, free_noise).evidence for part in (self.curve, *self.in_piles))


def explain(pair: StandardPair, seed: int) -> tuple[Explanation, Explanation]:
    """Return the accounts of x -> y and of y -> x.

    Rows and columns are first ordered by their content. So a swap only swaps the results, and sorting the table
    changes nothing.
    """
    if not pair.x_is_first:
        backward, forward = explain(pair.swapped(), seed)
        return forward, backward
    x = pair.x.round(DECIMALS)
    y = pair.y.round(DECIMALS)
    rows = np.lexsort([*(column.values for column in pair.given), y, x])
    if rows.size > MAX_ROWS:
        rows = rows[np.sort(np.random.default_rng(seed).choice(rows.size, MAX_ROWS, replace=False))]
    first = Recorded.of(x[rows])
    second = Recorded.of(y[rows])
    given = [column.at(rows) for column in pair.given]
    return Explanation(rows, first, second, given, 2 * seed), Explanation(
        rows, second, first, given, 2 * seed + 1
    )


def _chosen(conditional: Conditional, is_free: bool) -> Fit:
    return conditional.best if is_free else conditional.gaussian
