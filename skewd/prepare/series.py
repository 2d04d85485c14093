"""Keeping serially dependent rows from passing for edges: two unrelated random walks look strongly related."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import chdtrc, xlogy

from skewd.arrays import standardise
from skewd.prepare.table import MixedTable
from skewd.stats import serial

_LEVEL = 1e-3


def find_series(table: MixedTable) -> list[int]:
    """Return the series that would mislead a test against another. One among independent columns misleads none."""
    serial_columns = [j for j in range(len(table.names)) if serial.is_serial(table.known(j))]
    misleading = [
        pair for pair in combinations(serial_columns, 2) if serial.mislead_together(*_complete(table, *pair))
    ]
    return sorted({j for pair in misleading for j in pair})


def with_innovations(table: MixedTable, series: list[int]) -> MixedTable:
    """Replace each continuous series by what an autoregression cannot predict."""
    values = table.values.copy()
    for j in np.intersect1d(series, table.continuous()).astype(int):
        rows = np.flatnonzero(~np.isnan(values[:, j]))
        innovations = serial.innovations(standardise(table.known(j)))
        values[:, j] = np.nan
        values[rows[-innovations.size :], j] = innovations
    return replace(table, values=values)


def spurious_pairs(table: MixedTable, series: list[int]) -> tuple[tuple[int, int], ...]:
    """Discrete series have no innovations. Return their pairs that a G-test on the effective rows finds unrelated."""
    discrete = sorted(set(series) - set(table.continuous().tolist()))
    return tuple(pair for pair in combinations(discrete, 2) if _pvalue(table, *pair) > _LEVEL)


def _complete(table: MixedTable, a: int, b: int) -> np.ndarray:
    pair = table.values[:, [a, b]]
    return pair[~np.isnan(pair).any(axis=1)].T


def _pvalue(table: MixedTable, a: int, b: int) -> float:
    x, y = _complete(table, a, b)
    counts = pd.crosstab(x, y).to_numpy()
    if min(counts.shape) < 2:
        return 1.0
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / x.size
    statistic = 2 * xlogy(counts, counts / expected).sum() / serial.variance_inflation(x, y)
    return float(chdtrc((counts.shape[0] - 1) * (counts.shape[1] - 1), statistic))
