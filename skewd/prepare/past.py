"""The last steps of each column, as further columns of a table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from skewd.errors import InputError
from skewd.limits import MAX_WINDOW, MIN_ROWS
from skewd.prepare.knowledge import Knowledge
from skewd.prepare.layout import Layout
from skewd.prepare.table import MixedTable


def with_past(table: MixedTable, layout: Layout) -> tuple[MixedTable, list[str]]:
    """Append all columns as they were one step earlier, then two, and so on. The rows are arranged by the layout.

    Rows whose past is incomplete are dropped, unless most are such. Then each fit uses the rows that it can.
    """
    n, d = table.values.shape
    if d * (layout.lags + 1) > MAX_WINDOW:
        raise InputError(f"{d} columns allow at most {MAX_WINDOW // d - 1} lags, not {layout.lags}.")
    groups = layout.numbered_groups(n)
    steps = layout.steps(n)
    recorded = pd.MultiIndex.from_arrays([groups, steps])
    earlier = np.array(
        [
            recorded.get_indexer(pd.MultiIndex.from_arrays([groups, steps - lag]))
            for lag in range(layout.lags + 1)
        ]
    )
    is_known = earlier >= 0
    if (counts := is_known.sum(axis=1)).min() < MIN_ROWS:
        lag = int((counts < MIN_ROWS).argmax())
        raise InputError(
            f"Only {counts[lag]} rows have a row at lag {lag}, and at least {MIN_ROWS} are needed. Ask for fewer lags."
        )
    window = replace(
        table,
        values=np.hstack(
            [np.where(rows[:, np.newaxis] >= 0, table.values[rows], np.nan) for rows in earlier]
        ),
        names=tuple(name + "\0" * lag for lag in range(layout.lags + 1) for name in table.names),
        is_nominal=np.tile(table.is_nominal, layout.lags + 1),
        lags=layout.lags,
    )
    complete = np.flatnonzero(is_known.all(axis=0))
    if complete.size >= max(n / 2, MIN_ROWS):
        window = window.rows(complete)
    holes = np.count_nonzero(~is_known[1] & (np.diff(groups, prepend=-1) == 0))
    note = f"{layout.time!r} skips a step or more in {holes:,} places. Lags count steps there, and not rows."
    return window, [note] if holes else []


def knowledge_with_past(knowledge: Knowledge, lags: int) -> Knowledge:
    """Nothing causes the past. An edge is forbidden at every lag, and required within a row."""
    d = len(knowledge.required)
    forbidden = np.ones((d * (lags + 1),) * 2, np.int8)
    forbidden[:, :d] = np.tile(knowledge.forbidden, (lags + 1, 1))
    return Knowledge(forbidden, np.pad(knowledge.required, (0, d * lags)))
