"""SkewD-Auto: one rule that assumes neither a Gaussian cause nor a shape for the noise.

Three kinds of evidence are added:

- the Bayes factor between the two directions, which is sharp when the location-scale model holds;
- the ratio of the two residual dependences, which still points the right way when the model holds only roughly;
- on real tables, that a cause tends to take fewer distinct values than its effect.

Few levels against a measurement are judged by ``levels`` instead.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.flexible.recorded import Recorded
from skewd.pairs.auto.explanation import Explanation, explain
from skewd.pairs.auto.levels import is_level_pair, weigh_levels
from skewd.pairs.pair import StandardPair
from skewd.stats.serial import is_autocorrelated, variance_inflation

# A log Bayes factor counts in full up to about this size, and logarithmically beyond it, where a slight misfit
# can account for much of it. On our simulated suite the first two terms then deserve equal weight.
_TRUSTED = 5.0
_LEAST_DEPENDENCE = 1e-9
_CHANCE_OF_DRAWS = 0.5  # if every row is an interval, in units of HSIC's mean under independence
# The count of values can be an accident of recording, so its term stays below any score that is answered, and it
# is left out if either variable is coarse.
_MOST_FROM_COUNTS = 1.5
_COARSE = 20


@dataclass(frozen=True, eq=False)
class AutoFits:
    forward: Explanation
    backward: Explanation
    is_serial: bool
    share: float = 1.0  # of the rows' degrees of freedom, that fixed effects leave
    is_ordered: bool = True  # False if either variable is a category, whose order was taken from the data

    @classmethod
    def of(cls, pair: StandardPair, seed: int, is_ordered: bool = True) -> "AutoFits":
        background = pair.dependence.background
        share = background.share_left if background else 1.0
        return cls(*explain(pair, seed), pair.is_serial, share, is_ordered)

    @cached_property
    def inflation(self) -> float:
        """How many rows are worth one independent row.

        A serial cause costs nothing if the noise is not serial, so the direction with the whiter noise decides.
        """
        serial = min(map(_inflation, (self.forward, self.backward))) if self.is_serial else 1.0
        return serial / self.share

    def has_white_noise(self) -> bool:
        """Whether the noise of either direction is free of serial dependence."""
        return not all(is_autocorrelated(way.noise[_in_time(way)]) for way in (self.forward, self.backward))

    def score(
        self,
        *,
        evidence: bool = True,
        independence: bool = True,
        counts: bool = True,
        free_cause: bool = True,
        free_noise: bool = True,
    ) -> float:
        """Return the score, positive for x -> y. The switches take parts away, for the ablation."""
        if self._level_score is not None:
            return self._level_score
        total = 0.0
        if evidence:
            forward, backward = (
                way.evidence(free_cause, free_noise) for way in (self.forward, self.backward)
            )
            total += math.asinh((forward - backward) / (self.inflation * _TRUSTED))
        if independence:
            forward, backward = (
                max(way.dependence(free_noise), self._chance) for way in (self.forward, self.backward)
            )
            total += math.log(backward) - math.log(forward)
        if counts:
            total += _count_term(self.forward.cause, self.forward.effect)
        return total

    def residual_pvalues(self) -> dict[str, float]:
        ways = {"x->y": self.forward, "y->x": self.backward}
        return {
            name: way.cause_kernel.test(way.noise_kernel, self.inflation).pvalue for name, way in ways.items()
        }

    @cached_property
    def _level_score(self) -> float | None:
        """The score of few levels against what the other columns leave of a measurement. None for other pairs."""
        for sign, way, reverse in ((1, self.forward, self.backward), (-1, self.backward, self.forward)):
            if is_level_pair(way.cause.counts.size, way.effect.counts.size):
                measurement = way.effect.values if way.effect.has_few_levels else reverse.own_noise()
                evidence = weigh_levels(way.cause.values, measurement, self.is_ordered)
                return sign * evidence.score(self.inflation)
        return None

    @cached_property
    def _chance(self) -> float:
        """The dependence below which a ratio means nothing: what serial rows, and draws within intervals, add."""
        ways = (self.forward, self.backward)
        excess = (
            self.inflation - 1 + _CHANCE_OF_DRAWS * max(way.effect.rows.size / way.rows.size for way in ways)
        )
        if not excess:
            return _LEAST_DEPENDENCE
        return excess * max(way.noise.size * way.cause_kernel.null_mean(way.noise_kernel) for way in ways)


def _in_time(way: Explanation) -> IntArray:
    return np.argsort(way.rows[way.mechanism.rows])


def _inflation(way: Explanation) -> float:
    in_time = _in_time(way)
    cause: FloatArray = way.own_noise()[way.mechanism.rows]
    return variance_inflation(cause[in_time], way.noise[in_time])


def _count_term(x: Recorded, y: Recorded) -> float:
    """Largest where one variable has e times the values of the other. A far larger ratio tells of instruments."""
    if min(x.counts.size, y.counts.size) <= _COARSE:
        return 0.0
    log_ratio = math.log(y.unclipped_count()) - math.log(x.unclipped_count())
    return _MOST_FROM_COUNTS * log_ratio * math.exp((1 - log_ratio**2) / 2)
