"""How often SkewD-Auto answers, and how well its confidence matches the share of right decisions.

Every function takes one run's rows, with the columns ``pair``, ``score``, ``weight`` and ``identifiable``.
The confidence is computed from the score, so that a new slope can be judged without a new run.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skewd.arrays import FloatArray
from skewd.pairs.auto.confidence import MIN_CONFIDENCE, confidence_of, fit_slope

#: Four bins of equal width, from a confidence of 0.5 to 1.
INNER_BIN_EDGES = (0.625, 0.75, 0.875)


@dataclass(frozen=True)
class Bin:
    """Pairs of similar confidence. The means are weighted, and in %."""

    pairs: int
    weight: float
    stated: float
    right: float


@dataclass(frozen=True)
class Calibration:
    """Weighted figures in % or points. One that no pair defines is NaN."""

    pairs: int
    answered: float  # of all pairs
    right: float  # of the answered ones
    error: float  # the mean over bins of |stated - right|
    overconfidence: float  # the mean of stated - right
    bins: tuple[Bin, ...]  # of all identifiable pairs, answered or not


def can_assess(items: pd.DataFrame) -> bool:
    """Whether a run recorded which pairs are identifiable. Earlier versions did not."""
    return "identifiable" in items and bool(items["identifiable"].notna().any())


def fitted_slope(items: pd.DataFrame) -> float:
    """Fit the slope on the identifiable pairs. The others get no answer at any confidence."""
    used = items[_is_identifiable(items)]
    return fit_slope(used["score"].to_numpy(float), used["weight"].to_numpy(float))


def as_shipped(items: pd.DataFrame) -> Calibration:
    return _assess(items, confidence_of(items["score"].to_numpy(float)))


def cross_validated(items: pd.DataFrame, sources: Mapping[int, str]) -> Calibration:
    return _assess(items, held_out_confidence(items, sources))


def held_out_confidence(items: pd.DataFrame, sources: Mapping[int, str]) -> FloatArray:
    """Judge each pair by a slope that was fitted without any pair of its source file."""
    files = items["pair"].map(sources).to_numpy()
    scores = items["score"].to_numpy(float)
    confidence = np.empty(len(items))
    for file in set(files):
        held_out = files == file
        confidence[held_out] = confidence_of(scores[held_out], fitted_slope(items[~held_out]))
    return confidence


def is_answered(items: pd.DataFrame, confidence: FloatArray) -> np.ndarray:
    return np.asarray(_is_identifiable(items) & (confidence >= MIN_CONFIDENCE))


def _is_identifiable(items: pd.DataFrame) -> pd.Series:
    """A failure has no value in this column, and so counts as unanswered."""
    return items["identifiable"] == 1


def _assess(items: pd.DataFrame, confidence: FloatArray) -> Calibration:
    weights = items["weight"].to_numpy(float)
    is_right = items["score"].to_numpy(float) > 0
    identifiable = _is_identifiable(items).to_numpy()
    answered = is_answered(items, confidence)
    places = np.digitize(confidence, INNER_BIN_EDGES)
    bins = []
    for place in np.unique(places[identifiable]):
        inside = identifiable & (places == place)
        bins.append(
            Bin(
                pairs=int(inside.sum()),
                weight=float(weights[inside].sum()),
                stated=100 * _mean(confidence[inside], weights[inside]),
                right=100 * _mean(is_right[inside], weights[inside]),
            )
        )
    gaps = np.array([found.stated - found.right for found in bins])
    bin_weights = np.array([found.weight for found in bins])
    return Calibration(
        pairs=len(items),
        answered=100 * _mean(answered, weights),
        right=100 * _mean(is_right[answered], weights[answered]),
        error=_mean(np.abs(gaps), bin_weights),
        overconfidence=_mean(gaps, bin_weights),
        bins=tuple(bins),
    )


def _mean(values: FloatArray, weights: FloatArray) -> float:
    return float(np.average(values, weights=weights)) if len(values) else math.nan
