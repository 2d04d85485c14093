"""SkewD-Auto for a variable with few levels against a measurement.

Either direction can reproduce any such pair: with a free density in each level, or with a free density of the
measurement and free chances of the levels. So a direction counts only if its *plain* account beats every account of
the other direction. The plain accounts are:

- levels -> measurement: the levels shift and stretch one shape of noise;
- measurement -> levels: the measurement is Gaussian over all rows, however it splits into the levels.

A skewed or lumpy measurement will not do for the second. A treatment to which only some respond leaves just such a one.
"""

import math
from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, IntArray, ranks, standardise
from skewd.flexible.recorded import Recorded
from skewd.flexible.regression import Covariate, regress
from skewd.flexible.terms import LEVEL_SD
from skewd.flexible.variable import DECIMALS
from skewd.limits import MIN_DISTINCT
from skewd.pairs.auto.confidence import LEVEL_WEIGHT, MIN_CONFIDENCE, confidence_of
from skewd.pairs.auto.explanation import CURVE_LOCATION, CURVE_SCALE
from skewd.pairs.auto.logit import logit_evidence

MOST_LEVELS = 9
_FEWEST_ROWS = 5  # of a level that is used
_FEWEST_ROWS_FOR_A_SHAPE = 20
_WAVES = 6  # in the curved log odds
# In log evidence:
_DECISIVE = 5.0  # a lead counts in full up to about this size, and little beyond it
_SAVING_PER_LEVEL = (
    2.0  # thresholds need fewer parameters than shifts, and so lead even where shifts are true
)
_COINCIDENCE = 6.0  # skewed levels can add up to a Gaussian by chance, and then it leads by up to this
_LEANING = 0.1  # the weight of a lead that is not a plain account's. It never makes an answer.


@dataclass(frozen=True)
class LevelEvidence:
    """Differences in log evidence between the accounts of a pair."""

    for_levels: float = 0.0  # the plain account in which the levels are the cause, less the best reverse one
    for_measurement: float = 0.0  # likewise, and less the lead that it can have when it is false
    leaning: float = 0.0  # the best account in which the levels are the cause, less the best reverse one

    def score(self, inflation: float = 1.0) -> float:
        """Return SkewD-Auto's score, positive if the levels are the cause. ``inflation`` rows count as one."""

        def tempered(lead: float) -> float:
            return math.tanh(lead / (inflation * _DECISIVE))

        plain = tempered(max(self.for_levels, 0)) - tempered(max(self.for_measurement, 0))
        return LEVEL_WEIGHT * (plain + _LEANING * tempered(self.leaning))

    def direction(self, inflation: float = 1.0) -> int:
        """Return 1 if the levels are the cause, -1 if they are the effect, and 0 if the confidence is too low."""
        score = self.score(inflation)
        return int(np.sign(score)) if confidence_of(score) >= MIN_CONFIDENCE else 0


def is_level_pair(n_levels: int, n_measured_values: int) -> bool:
    """Whether variables with so many distinct values are few levels and a measurement."""
    return n_levels <= MOST_LEVELS and n_measured_values >= max(MIN_DISTINCT, n_levels + 1)


def weigh_levels(levels: FloatArray, measurement: FloatArray, is_ordered: bool = True) -> LevelEvidence:
    """Compare the accounts of two complete columns, in any units.

    ``is_ordered`` says that the order of the levels' numbers may mean something, and was not taken from these data.
    """
    _, codes, counts = np.unique(levels, return_inverse=True, return_counts=True)
    is_used = counts[codes] >= _FEWEST_ROWS
    used_levels, codes = np.unique(codes[is_used], return_inverse=True)
    if used_levels.size < 2 or np.ptp(measurement[is_used]) == 0:
        return LevelEvidence()
    measured = Recorded.of(standardise(measurement[is_used]).round(DECIMALS))

    # Each account is measured against the two variables being independent.
    marginal = regress(measured, [])
    shared_noise = regress(measured, [Covariate(codes.astype(float))]).best.evidence - marginal.best.evidence
    free_densities = _density_per_level(codes, measured) - marginal.best.evidence
    from_levels = max(shared_noise, free_densities)
    from_measurement = _gain_of_levels(codes, measured.values, is_ordered)
    from_gaussian = from_measurement + marginal.gaussian.evidence - marginal.best.evidence
    if measured.has_few_levels:  # fitted thresholds give a rating any shape, so that no account is plain
        return LevelEvidence(leaning=from_levels - from_measurement)
    unearned_lead = _COINCIDENCE + _SAVING_PER_LEVEL * used_levels.size
    return LevelEvidence(
        for_levels=shared_noise - from_measurement,
        for_measurement=from_gaussian - from_levels - unearned_lead,
        leaning=from_levels - from_measurement,
    )


def _density_per_level(codes: IntArray, measured: Recorded) -> float:
    counts = np.bincount(codes)
    # Once one level is known, the mean and the log variance of another are unknown to about 1, not to LEVEL_SD.
    evidence = (counts.size - 1) * 2 * math.log(LEVEL_SD)
    for level, count in enumerate(counts):
        density = regress(measured.at(codes == level), [])
        evidence += (density.best if count >= _FEWEST_ROWS_FOR_A_SHAPE else density.gaussian).evidence
    return evidence


def _gain_of_levels(codes: IntArray, measurement: FloatArray, is_ordered: bool) -> float:
    """The log evidence that the measurement adds to the levels, by the best of two logits and of thresholds."""
    frequencies = np.arange(1, _WAVES + 1)
    waves = math.sqrt(2) * np.cos(math.pi * np.outer(ranks(measurement), frequencies)) / frequencies
    line = measurement[:, np.newaxis]
    by_logit = max(logit_evidence(codes, line), logit_evidence(codes, np.hstack([line, waves])))
    gains = [by_logit - logit_evidence(codes, np.empty((codes.size, 0)))]

    means = np.bincount(codes, measurement) / np.bincount(codes)
    n_orders = math.factorial(means.size) / 2  # to pick one of them by the data has its cost
    gains.append(_gain_by_thresholds(means.argsort().argsort()[codes], measurement) - math.log(n_orders))
    if is_ordered and means.size > 2:
        gains.append(_gain_by_thresholds(codes, measurement))
    return max(gains)


def _gain_by_thresholds(codes: IntArray, measurement: FloatArray) -> float:
    ordered = Recorded.of(standardise(codes.astype(float)))
    curve = Covariate(measurement, CURVE_LOCATION, CURVE_SCALE)
    return regress(ordered, [curve]).best.evidence - regress(ordered, []).best.evidence
