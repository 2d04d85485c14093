"""How the rows of a table depend on each other. It is decided here, once, for pairs and for graphs."""

from dataclasses import dataclass, replace

import numpy as np

from skewd.arrays import FloatArray, IntArray, standardise
from skewd.limits import FEW_LEVELS, MAX_TIMED_ROWS
from skewd.prepare.layout import Layout
from skewd.prepare.sorting import Sorting, find_sorting
from skewd.stats import seasons, serial
from skewd.stats.background import Background

HARMLESS_INFLATION = 1.2
_BLOCKS = 20  # of neighbouring rows, of which a resample takes half
_FEWEST_GROUPS = 4  # for resamples of whole groups
_ROWS_PER_OCCASION = 4  # with so many rows at each time, each time gets a level of its own
_MOST_OCCASIONS = 60
_ONE_WAY = 0.8  # the share of its steps that a column must rise, or fall, to count as sorted in stretches
_JUDGED_ROWS = 100_000
_NOTHING_LEFT = 1e-10  # a share of the variance


@dataclass(frozen=True, eq=False)
class Dependence:
    """What the user declared is a ``background``, to be removed. What is left, or was only found, is counted.

    ``inflation`` says for each two columns how many rows are worth one independent row. It is infinite if they
    share a cycle. Without it, the rows count in full.
    """

    groups: IntArray
    background: Background | None = None
    inflation: FloatArray | None = None
    units: IntArray | None = None  # numbers the rows that a resample takes together
    periods: tuple[float, ...] = ()  # of the shared cycles, in rows
    cycles: FloatArray | None = None  # their curves

    @classmethod
    def of(cls, values: FloatArray, layout: Layout | None = None) -> "Dependence":
        """Judge a table whose rows the layout has arranged."""
        layout = layout or Layout()
        columns = np.array([centred(column) for column in values.T])
        found = cls.declared(columns, layout)
        if not layout.lags:  # which model the dependence
            found = found._with_series(columns, layout)
        return replace(found, units=_units(found.groups, layout.is_timed or found.inflation is not None))

    @classmethod
    def declared(cls, columns: FloatArray, layout: Layout) -> "Dependence":
        """Find only the background. ``columns`` has a row for each column, as ``centred`` leaves it."""
        groups = layout.numbered_groups(columns.shape[1])
        if not layout.is_declared:
            return cls(groups)
        background = Background(groups, _curves_in_time(columns, groups, layout))
        return cls(groups, background if background.n_effects > 1 else None)

    def on(self, rows: np.ndarray) -> "Dependence":
        return replace(
            self,
            groups=self.groups[rows],
            background=self.background and self.background.on(rows),
            units=None if self.units is None else self.units[rows],
            cycles=None if self.cycles is None else self.cycles[:, rows],
        )

    @property
    def series(self) -> list[int]:
        """The columns that would mislead a test against another. One among independent columns misleads none."""
        return [] if self.inflation is None else np.flatnonzero((self.inflation > 1).any(axis=0)).tolist()

    def absorbs(self, column: FloatArray) -> str:
        """Say why the background leaves nothing of a column, if that is so."""
        is_known = np.isfinite(column)
        if not self.background or not is_known.any() or not (values := standardise(column[is_known])).any():
            return ""
        background = self.background.on(is_known)
        if Background.of_groups(background.groups).remove(values).var() < _NOTHING_LEFT:
            return "is constant within each group"
        return "is fixed by the time" if background.remove(values).var() < _NOTHING_LEFT else ""

    def innovations(self, column: FloatArray, power: int = 1) -> FloatArray:
        """Return what is new in a column's power, after the background, the cycles and the rows just before."""
        column = centred(column) ** power
        if self.background:
            column = self.background.remove(column)
        if self.cycles is not None:
            column = Background(self.groups, self.cycles).remove(column)
        return serial.innovations(column, self.groups)

    def _with_series(self, columns: FloatArray, layout: Layout) -> "Dependence":
        """Find the columns whose neighbouring rows are alike, beyond the background and beyond any sorting."""
        left = self.background.remove(columns) if self.background else columns
        columns = columns[:, :_JUDGED_ROWS]
        groups = self.groups[:_JUDGED_ROWS]
        sorting = Sorting([], groups, []) if layout.is_timed else find_sorting(columns, groups)
        left = _without_keys(left[:, :_JUDGED_ROWS], columns[sorting.keys])
        others = [j for j in range(len(columns)) if j not in sorting.keys]
        series = [j for j in others if serial.is_autocorrelated(left[j])]
        # Sorting by a column that is not in the table makes neighbours alike too. One true series rules that out.
        is_in_time = (
            layout.is_declared
            or sorting.trends
            or any(serial.is_serial(left[j], sorting.runs) for j in series)
        )

        inflation = np.ones((len(columns),) * 2)
        if is_in_time and len(series) > 1:
            # A curve of a column follows the whole of it, so the trend counts here.
            within = Background.of_groups(groups).remove(columns[series])
            inflation[np.ix_(series, series)] = serial.variance_inflations(within)
        found = self
        # A key that starts again and again explains the cycles of a table itself.
        has_no_inner_key = all(serial.is_sorted(columns[key]) for key in sorting.keys)
        if has_no_inner_key and not layout.is_declared and self.groups.size <= MAX_TIMED_ROWS:
            shared = _shared_cycles(left, [j for j in others if not _goes_one_way(left[j])])
            for members in shared.values():
                inflation[np.ix_(members, members)] = np.inf
            if shared:
                cycles = seasons.season_curves(np.arange(self.groups.size), list(shared))
                found = replace(self, periods=tuple(shared), cycles=cycles)
        inflation[inflation < HARMLESS_INFLATION] = 1
        np.fill_diagonal(inflation, 1)
        return replace(found, inflation=inflation) if (inflation > 1).any() else self


def half_of(n: int, dependence: Dependence | None, rng: np.random.Generator) -> IntArray:
    """Draw half of the rows: single ones, whole groups, or blocks in time.

    A half varies as much as a draw with replacement, and adds no ties.
    """
    if dependence is None or dependence.units is None:
        return rng.choice(n, n // 2, replace=False)
    units = np.unique(dependence.units)
    return np.flatnonzero(np.isin(dependence.units, rng.choice(units, units.size // 2, replace=False)))


def centred(column: FloatArray) -> FloatArray:
    """Standardise a column, and bridge each missing value by the one before it."""
    is_known = np.isfinite(column)
    if not is_known.any():
        return np.zeros(column.size)
    return standardise(column[is_known])[np.maximum(is_known.cumsum() - 1, 0)]


def _without_keys(columns: FloatArray, keys: FloatArray) -> FloatArray:
    """Remove the effects of the keys that have few levels."""
    for key in keys:
        levels = np.unique(key, return_inverse=True)[1]
        if levels.max() < FEW_LEVELS:
            columns = Background.of_groups(levels).remove(columns)
    return columns


def _curves_in_time(columns: FloatArray, groups: IntArray, layout: Layout) -> FloatArray:
    """Return curves for the trend and the seasons that the columns have."""
    if not layout.is_timed:
        return np.empty((0, groups.size))
    steps = layout.steps(groups.size)
    occasions = np.unique(steps)
    if occasions.size <= min(_MOST_OCCASIONS, steps.size / _ROWS_PER_OCCASION):
        return (steps == occasions[:, np.newaxis]).astype(float)
    trend = seasons.trend_curves(steps)
    cubic = Background(groups, seasons.trend_curves(steps, 1))  # a finer trend would dent the periodogram
    periods = seasons.find_periods(cubic.remove(columns), steps)
    season = seasons.season_curves(steps, periods)
    both = np.vstack([trend, season])
    with_trend = Background(groups, season).remove(columns)
    is_trending = seasons.has_trend(with_trend, Background(groups, both).remove(columns), len(trend) - 1)
    return both if is_trending else season


def _shared_cycles(columns: FloatArray, candidates: list[int]) -> dict[float, IntArray]:
    """Return each period, in rows, that several columns have, and those columns."""
    if len(candidates) < 2:
        return {}
    rows = np.arange(columns.shape[1])
    members = {
        period: np.array(candidates)[seasons.has_period(columns[candidates], rows, period)]
        for period in seasons.find_periods(columns[candidates], rows)
    }
    return {period: found for period, found in members.items() if found.size > 1}


def _goes_one_way(column: FloatArray) -> bool:
    signs = np.sign(np.diff(column))
    return bool(max((signs > 0).sum(), (signs < 0).sum()) > _ONE_WAY * np.count_nonzero(signs))


def _units(groups: IntArray, is_in_order: bool) -> IntArray | None:
    if groups.max() + 1 >= _FEWEST_GROUPS:
        return groups
    return np.arange(groups.size) * _BLOCKS // groups.size if is_in_order else None
