"""What the user says of the rows: which belong to one group, and when each was recorded."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np
import pandas as pd

from skewd.arrays import FloatArray, IntArray
from skewd.errors import InputError
from skewd.limits import MAX_TIMED_ROWS, MIN_ROWS
from skewd.prepare.kinds import Type, take_column

Cells = tuple[str, pd.Series]  # a name, and the cells as the user passed them
#: Why a column with either role is no variable, to follow "which".
ROLES = {"group": "holds the groups", "time": "holds the time"}
_USUAL_STEP = (
    0.25  # the quantile of the intervals between rows that counts as one step; longer ones are holes
)
_MOST_STEPS = 1e9  # that one hole counts for
_SHOWN = 40  # characters of a cell in an error


@dataclass(frozen=True, eq=False)
class Layout:
    """``group`` and ``time`` are names. ``groups`` and ``moments`` hold a number for each row, or NaN."""

    group: str | None = None
    time: str | None = None
    lags: int = 0
    groups: FloatArray | None = None
    moments: FloatArray | None = None

    @classmethod
    def of(
        cls,
        group: Cells | None,
        time: Cells | None,
        lags: int = 0,
        types: Mapping[str, Type] | None = None,
    ) -> "Layout":
        """Read the named cells of the two columns."""
        if isinstance(lags, bool) or not (isinstance(lags, Integral) and lags >= 0):
            raise InputError(f"lags must be a whole number from 0, not {lags!r}.")
        layout = cls(lags=int(lags))
        if group:
            layout = replace(
                layout, group=group[0], groups=take_column(group[1], group[0], "category").values
            )
        if time:
            layout = replace(layout, time=time[0], moments=_moments(*time, (types or {}).get(time[0])))
        if group and time and group[0] == time[0]:
            raise InputError(f"{group[0]!r} cannot be both the group and the time.")
        return layout

    @property
    def is_declared(self) -> bool:
        return self.group is not None or self.is_timed

    @property
    def roles(self) -> list[str]:
        return [role for role in ROLES if getattr(self, role) is not None]

    @property
    def is_timed(self) -> bool:
        """Whether the order of the rows is that of time. Lags without a time say so of the order that they have."""
        return self.time is not None or self.lags > 0

    def on(self, rows: np.ndarray) -> "Layout":
        return replace(
            self,
            groups=None if self.groups is None else self.groups[rows],
            moments=None if self.moments is None else self.moments[rows],
        )

    def arranged(self, n: int) -> tuple[IntArray, list[str]]:
        """Return the rows that can be used, by group and then by time, and say which cannot."""
        rows = np.arange(n)
        notes = []
        for name, keys in ((self.time, self.moments), (self.group, self.groups)):
            if keys is None:
                continue
            is_known = np.isfinite(keys[rows])
            if not is_known.all():
                notes.append(f"Left out {(~is_known).sum():,} of the rows, where {name!r} is missing.")
            rows = rows[is_known]
            rows = rows[np.argsort(keys[rows], kind="stable")]
        if self.groups is not None:
            groups = self.on(rows).numbered_groups(rows.size)
            is_alone = np.bincount(groups)[groups] == 1
            if is_alone.any():
                notes.append(
                    f"Left out {is_alone.sum():,} of the rows, each the only one of its {self.group!r}."
                )
            rows = rows[~is_alone]
        if rows.size < min(n, MIN_ROWS):
            raise InputError(" ".join([f"At least {MIN_ROWS} rows are needed, not {rows.size}.", *notes]))
        if self.is_timed and rows.size > MAX_TIMED_ROWS:
            notes.append(f"Only the first {MAX_TIMED_ROWS:,} rows were used, in the order of group and time.")
            rows = rows[:MAX_TIMED_ROWS]
        return rows, notes

    def numbered_groups(self, n: int) -> IntArray:
        return np.zeros(n, int) if self.groups is None else np.unique(self.groups, return_inverse=True)[1]

    def steps(self, n: int) -> IntArray:
        """Return the time of each arranged row, in whole steps from the earliest."""
        groups = self.numbered_groups(n)
        starts = np.searchsorted(groups, groups)
        if self.moments is None:
            return np.arange(n) - starts
        intervals = np.diff(self.moments / 2)  # halved, so that none overflows
        is_inside = np.diff(groups) == 0
        if not (intervals[is_inside] > 0).any():
            within = "" if self.group is None else f" within any {self.group!r}"
            raise InputError(f"{self.time!r} does not vary{within}, so it cannot order the rows.")
        if self.lags and not intervals[is_inside].all():
            remedy = "Name the column that tells them apart with --group (in Python, group=)."
            raise InputError(
                f"Lags need one row for each time, but {self.time!r} repeats"
                + (f". {remedy}" if self.group is None else f" within a {self.group!r}.")
            )
        step = np.quantile(intervals[is_inside & (intervals > 0)], _USUAL_STEP, method="lower")
        counts = np.clip(np.round(intervals / step), 1, _MOST_STEPS) * (is_inside & (intervals > 0))
        elapsed = np.append(0, counts.cumsum())
        first = np.round((self.moments[starts] / 2 - self.moments.min() / 2) / step).clip(max=_MOST_STEPS)
        return np.asarray(first + elapsed - elapsed[starts], int)


def _moments(name: str, cells: pd.Series, declared: Type | None) -> FloatArray:
    """Read numbers, durations, levels in an order, or dates."""
    cells = cells.reset_index(drop=True)
    if isinstance(cells.dtype, pd.PeriodDtype):
        cells = cells.dt.to_timestamp()
    if cells.infer_objects().dtype.kind == "M":
        return take_column(cells, name, "number").values
    column = take_column(cells, name, declared)
    if column.kind != "category" and not column.unusable and not _are_dates(cells):
        return _as_calendar(name, column.values)
    text = cells.dropna().astype(str).str.strip()
    text = text[text != ""]
    readings = [_dates(text, is_day_first) for is_day_first in (False, True)]
    dates = min(readings, key=lambda dates: (dates.isna().sum(), _unevenness(dates)))
    if dates.isna().any() or dates.empty:
        found = repr(text[dates.isna()].iloc[0][:_SHOWN]) if text.size else "nothing"
        raise InputError(
            f"The time must be numbers or dates, but {name!r} holds {found}. If these are levels, declare their "
            "order with the type ordered:a,b,c."
        )
    return take_column(dates.reindex(cells.index), name, "number").values


def _as_calendar(name: str, numbers: FloatArray) -> FloatArray:
    """Read numbers as dates if all are spelled as 20240131 or 202401 are. Their own steps would be uneven."""
    known = numbers[np.isfinite(numbers)]
    for pattern, year in (("%Y%m%d", 10_000), ("%Y%m", 100)):
        if known.size and (known % 1 == 0).all() and known.min() > 1700 * year and known.max() < 2200 * year:
            dates = pd.to_datetime(pd.Series(numbers).map("{:.0f}".format), format=pattern, errors="coerce")
            if dates.count() == known.size:
                return take_column(dates, name, "number").values
    return numbers


def _are_dates(cells: pd.Series) -> bool:
    return pd.api.types.infer_dtype(cells, skipna=True) in ("date", "datetime")


def _dates(text: pd.Series, is_day_first: bool) -> pd.Series:
    with warnings.catch_warnings(action="ignore"):  # that pandas had to guess the format
        is_iso = text.str.match(r"\d{4}-\d\d-").all()
        dates = pd.to_datetime(
            text, errors="coerce", utc=True, dayfirst=is_day_first, format="ISO8601" if is_iso else None
        )
    return dates.where(text.str.contains(r"\d"))  # pandas reads "May" and "now" as dates


def _unevenness(dates: pd.Series) -> float:
    """Of two readings of 01/02/2024, the right one spaces the dates more evenly."""
    intervals = dates.dropna().drop_duplicates().sort_values().diff().dt.total_seconds()
    return float(np.nan_to_num(intervals.std() / intervals.mean()))
