"""Telling the user that rows belong together, and which flag and column would allow for it."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from scipy.special import fdtrc

from skewd.arrays import FloatArray, IntArray, ranks
from skewd.limits import FEW_LEVELS, MAX_CATEGORIES, MIN_ROWS
from skewd.prepare.dependence import Dependence
from skewd.prepare.kinds import DATES, Column
from skewd.prepare.layout import Layout
from skewd.prepare.row_labels import is_named_group, is_named_time
from skewd.stats.serial import is_sorted

NOT_ALLOWED_FOR = "The paper's methods do not allow for that."
_LEVEL = 1e-4
_NAMED = 4  # columns in one warning
_STRETCHES = 10  # of time, between which a trend shows
_ROWS_PER_TIME = 4
JUDGED_ROWS = 20_000
_FLAGS = {
    "time": "--time COL for a shared trend or season",
    "group": "--group COL for rows of one person or site",
    "lags": "--lags N for delayed effects in a graph",
}


def on_series(dependence: Dependence, names: Sequence[str], layout: Layout, allowance: str) -> list[str]:
    """Say what the order of the rows shows. ``allowance`` is a sentence on what the method did about that."""
    if dependence.inflation is None:
        return []
    columns = listed([names[j] for j in dependence.series], _NAMED)
    if dependence.cycles is not None:
        finding = f"{columns} follow the same cycle of {max(dependence.periods):.3g} rows, as in a season"
    else:
        worth = dependence.groups.size / np.median(dependence.inflation[dependence.inflation > 1])
        finding = (
            f"The rows are serially dependent in {columns}, as in a time series or a panel, and worth about "
            f"{worth:,.0f} independent ones"
        )
    flags = listed([flag for role, flag in _FLAGS.items() if role not in layout.roles], quote=False)
    return [f"{finding}. {allowance} The default method takes {flags}."]


def on_undeclared(
    candidates: Iterable[Column], variables: Sequence[Column], declared: Collection[str]
) -> list[str]:
    """Name a column that seems to hold the groups, and one for the time, unless that role is ``declared``."""
    found: dict[str, str] = {}
    for candidate in candidates:
        flag = "time" if _is_time(candidate) else "group"
        if flag in found or flag in declared or (flag == "group" and not _is_group(candidate)):
            continue
        labels = candidate.values[:JUDGED_ROWS]
        if flag == "time":
            labels = np.arange(labels.size, dtype=float) if candidate.unusable else labels
            labels = np.where(np.isnan(labels), np.nan, np.floor(_STRETCHES * ranks(labels)))
        alike = [c.name for c in variables if c.name != candidate.name and _differs_between(c.values, labels)]
        if len(alike) < 2:
            continue
        verb = "change with" if flag == "time" else "are alike in rows with the same"
        found[flag] = (
            f"{listed(alike, _NAMED)} {verb} {candidate.name!r}, which can link them though neither causes the "
            f"other. To allow for that, pass --{flag} {_as_argument(candidate.name)} (in Python, {flag}=)."
        )
    return list(found.values())


def listed(names: Sequence[str], most: int | None = None, quote: bool = True) -> str:
    items = [repr(name) if quote else name for name in names]
    if most and len(items) > most + 1:
        items[most:] = [f"{len(items) - most} more"]
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def _as_argument(name: str) -> str:
    return name if re.fullmatch(r"[\w.]+", name) else repr(name)


def _is_time(column: Column) -> bool:
    """Whether a column holds dates, or is named as times are and is no duration: it is sorted, or repeats."""
    if column.kind != "number" or not is_named_time(column.name):
        return column.unusable == DATES
    known = column.values[np.isfinite(column.values)]
    return is_sorted(known) or np.unique(known).size <= known.size / _ROWS_PER_TIME


def _is_group(column: Column) -> bool:
    """Whether many labels come several times each. Whole numbers, or not so many labels, also need a telling name."""
    known = column.values[np.isfinite(column.values)]
    count = np.unique(known).size
    if not FEW_LEVELS < count <= known.size / 2 or column.kind == "ordered":
        return False
    if is_named_group(column.name):
        return bool((known == known.round()).all())
    return column.kind == "category" and count > MAX_CATEGORIES


def _differs_between(values: FloatArray, labels: FloatArray) -> bool:
    """An analysis of variance on ranks."""
    values = values[: labels.size]
    is_known = np.isfinite(values) & np.isfinite(labels)
    if is_known.sum() < MIN_ROWS:
        return False
    centred = ranks(values[is_known]) - 0.5
    groups: IntArray = np.unique(labels[is_known], return_inverse=True)[1]
    between = (np.bincount(groups, centred) ** 2 / np.bincount(groups)).sum()
    within = max(centred @ centred - between, 1e-12)
    free_between = groups.max()
    free_within = groups.size - free_between - 1
    if not (free_between and free_within):
        return False
    return bool(fdtrc(free_between, free_within, between / within * free_within / free_between) < _LEVEL)
