"""Finding columns that a formula computes from others, exactly but for rounding."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.limits import MIN_ROWS

_MOST_SOURCES = 30
_ROWS_PER_SOURCE = 4
_LARGEST_ERROR = 0.03  # of a formula, relative to its result's spread, that rounding may account for
_ROUNDING_SLACK = 1.5  # by which an error's variance may exceed that of rounding
_UNROUNDED = 1e-6  # the error of a column that shows no rounding, relative to its spread
_FINE_SHARE = 0.67  # a computed column has at least this share of the distinct values of its sources
_FEWEST_ROUNDED_VALUES = 10  # with fewer, the steps between the values are no rounding


class Redundant(NamedTuple):
    column: int
    sources: tuple[int, ...]


class Scale(NamedTuple):
    """A scale on which a formula is a weighted sum."""

    apply: Callable[[FloatArray], FloatArray]
    slope: Callable[[FloatArray], FloatArray]


SCALES = (
    Scale(lambda x: x, np.ones_like),  # sums, differences and means
    Scale(lambda x: np.log(np.abs(x)), lambda x: 1 / x),  # products, ratios and powers
    Scale(np.square, lambda x: 2 * x),  # lengths
)


class Formulas:
    """Finds weighted sums of columns, on one scale, that are constant but for rounding."""

    def __init__(self, values: FloatArray, columns: list[int], scale: Scale) -> None:
        self._values: dict[int, FloatArray] = {}  # on that scale, and standardised
        self._rounding: dict[int, float] = {}  # the variance of their rounding errors
        # Scaled up for the gaps, which hide some of the values.
        self._n_distinct = {
            j: np.unique(values[:, j]).size / max(np.isfinite(values[:, j]).mean(), 0.5) for j in columns
        }
        for j in columns:
            raw = values[:, j] / (np.nanmax(np.abs(values[:, j]), initial=0) or 1.0)
            with np.errstate(divide="ignore"):
                scaled = scale.apply(raw)
            usable = np.isfinite(scaled)
            if usable.sum() >= MIN_ROWS and (spread := scaled[usable].std()) > 1e-9:
                self._values[j] = np.full(raw.size, np.nan)
                self._values[j][usable] = standardise(scaled[usable])
                error = _rounding_step(raw[usable]) * scale.slope(raw[usable]) / spread
                self._rounding[j] = float(np.mean(error**2) / 12 + _UNROUNDED**2)

    def results(self, may_be_computed: Callable[[list[int]], list[int]]) -> Iterator[Redundant]:
        """Yield each column that is computed from others, which is then no source for the rest."""
        columns = np.array(list(self._values), int)
        if columns.size < 2:
            return
        filled = np.nan_to_num(np.array(list(self._values.values())))
        precision = np.linalg.inv(filled @ filled.T / filled.shape[1] + 1e-8 * np.eye(columns.size))
        # Each row ranks the other columns as their partial correlations do.
        closeness = np.abs(precision) / np.sqrt(precision.diagonal())
        for k in reversed(range(columns.size)):
            target = int(columns[k])
            nearest = [
                j for j in columns[np.argsort(-closeness[k])].tolist() if j in self._values and j != target
            ]
            if target in self._values and (sources := self._sources(target, nearest)):
                members = {target, *sources}
                if spare := may_be_computed(sorted(members, reverse=True)):
                    result = self._computed_one(spare, members)
                    del self._values[result]
                    yield Redundant(result, tuple(sorted(members - {result})))

    def _sources(self, target: int, nearest: list[int]) -> list[int]:
        """Return the fewest of the nearest columns from which the target follows, or none."""
        complete = ~np.isnan(self._values[target])
        sources: list[int] = []
        for j in nearest[:_MOST_SOURCES]:
            still_complete = complete & ~np.isnan(self._values[j])
            if still_complete.sum() >= max(MIN_ROWS, _ROWS_PER_SOURCE * (len(sources) + 1)):
                sources.append(j)
                complete = still_complete
        if not sources or self._regress(target, sources)[1] > _LARGEST_ERROR**2:
            return []
        for j in reversed(sources.copy()):
            fewer = [other for other in sources if other != j]
            if fewer and self._is_exact(target, fewer):
                sources = fewer
        return sources if self._is_exact(target, sources) else []

    def _is_exact(self, target: int, sources: list[int]) -> bool:
        weights, error = self._regress(target, sources)
        rounding = self._rounding[target] + weights**2 @ [self._rounding[j] for j in sources]
        return bool(error <= min(_LARGEST_ERROR**2, _ROUNDING_SLACK * float(rounding)))

    def _computed_one(self, candidates: list[int], members: set[int]) -> int:
        """Choose the member whose rounding explains the error, or else the first of the most finely recorded."""
        for j in candidates:
            if self._shows_rounding(j) and self._is_rounded_last(j, sorted(members - {j})):
                return j
        most = max(self._n_distinct[j] for j in candidates)
        fine = [j for j in candidates if self._n_distinct[j] >= _FINE_SHARE * most]
        return min(fine, key=self._shows_rounding)

    def _shows_rounding(self, column: int) -> bool:
        return self._rounding[column] > 2 * _UNROUNDED**2

    def _is_rounded_last(self, target: int, sources: list[int]) -> bool:
        """Whether a formula's error is just the target's own rounding, as if it was computed from the others."""
        error = self._regress(target, sources)[1] + _UNROUNDED**2
        return 1 / _ROUNDING_SLACK < error / self._rounding[target] < _ROUNDING_SLACK

    def _regress(self, target: int, sources: list[int]) -> tuple[FloatArray, float]:
        """Return the weights of least squares on the complete rows, and the variance of its error."""
        block = np.array([self._values[j] for j in (target, *sources)])
        block = block[:, ~np.isnan(block).any(axis=0)]
        block -= block.mean(axis=1, keepdims=True)
        gram = block @ block.T
        weights = np.linalg.lstsq(gram[1:, 1:], gram[0, 1:])[0]
        errors = block[0] - weights @ block[1:]
        freedom = errors.size - len(block)
        return weights, float(errors @ errors / freedom) if gram[0, 0] > 1e-9 else np.inf


def _rounding_step(values: FloatArray) -> float:
    """Return the step of the grid that the values lie on, or 0 if they show none."""
    gaps = np.diff(np.unique(values.round(12)))
    if gaps.size < _FEWEST_ROUNDED_VALUES:
        return 0.0
    small = np.sort(gaps)[: max(_FEWEST_ROUNDED_VALUES, gaps.size // 2)] / gaps.min()
    return float(gaps.min()) if np.abs(small - small.round()).max() < 0.01 else 0.0
