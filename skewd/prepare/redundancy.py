"""Columns that add nothing to the others: copies, recodings, and results of a formula.

Such a column would stand in for its sources in every family, and a relation without noise has no direction.
A trait of groups, such as each person's age, follows from the group too, but is a variable of its own and stays.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from skewd.arrays import Adjacency, standardise
from skewd.limits import MIN_ROWS
from skewd.prepare.formulas import SCALES, Formulas, Redundant
from skewd.prepare.table import MixedTable
from skewd.stats.exact import is_function, is_monotone
from skewd.stats.serial import is_sorted

_ROWS = 2_000
_SMOOTH = 0.15  # the mean step in rank from one row to the next, below which two columns are checked; chance gives 1/3


def redundant_columns(table: MixedTable, protected: frozenset[int], forbidden: Adjacency) -> list[Redundant]:
    """Return columns to leave out so that no exact relation remains, sparing the ``protected`` ones.

    The computed member of a relation is one that the others are not ``forbidden`` to cause, as by tiers. Where
    neither that nor the data tell, it is the last.
    """

    def may_be_computed(members: Sequence[int]) -> list[int]:
        spare = [column for column in members if column not in protected]
        return [column for column in spare if not forbidden[list(members), column].any()] or spare

    sample = table.rows(np.random.default_rng(0).permutation(len(table.values))[:_ROWS])
    found: dict[int, Redundant] = {}
    for suspects in (*_recodings(table), *_functions(table, sample)):
        spare = may_be_computed(suspects)
        if spare and not found.keys() & suspects:
            found[spare[0]] = Redundant(spare[0], tuple(set(suspects) - {spare[0]}))
    for scale in SCALES:
        remaining = [j for j in np.flatnonzero(~table.is_nominal).tolist() if j not in found]
        formulas = Formulas(sample.values, remaining, scale)
        found |= {redundant.column: redundant for redundant in formulas.results(may_be_computed)}
    return sorted(found.values())


def _recodings(table: MixedTable) -> Iterator[tuple[int, int]]:
    """Yield the pairs of discrete columns whose levels match one to one, the one with more gaps first."""
    discrete = sorted(set(range(len(table.names))) - set(table.continuous().tolist()))
    codes = {j: pd.factorize(table.values[:, j])[0] for j in discrete}
    n_levels = {j: codes[j].max() + 1 for j in discrete}
    for first, second in combinations(discrete, 2):
        if n_levels[first] == n_levels[second]:
            both = (codes[first] >= 0) & (codes[second] >= 0)
            counts = np.bincount(codes[first][both] * n_levels[first] + codes[second][both])
            firsts, seconds = np.divmod(np.flatnonzero(counts), n_levels[first])
            is_one_to_one = firsts.size == len(set(firsts)) == len(set(seconds)) == n_levels[first]
            # Two rare events can coincide by chance, and a few shared rows prove nothing.
            is_proven = is_one_to_one and both.sum() >= MIN_ROWS and both.sum() - counts.max() > 2
            if is_proven and not _holds_a_trait(table, first, second):
                has_more_gaps = (codes[first] < 0).sum() > (codes[second] < 0).sum()
                yield (first, second) if has_more_gaps else (second, first)


def _holds_a_trait(table: MixedTable, first: int, second: int) -> bool:
    """Whether one of two matching columns has measured numbers that do not rise or fall with the other."""
    measured = [
        j for j in (first, second) if not table.is_nominal[j] and np.ptp(np.diff(np.unique(table.known(j))))
    ]
    if not measured or table.is_nominal[[first, second]].any():
        return bool(measured)
    levels = pd.DataFrame(table.values[:, [first, second]]).dropna().drop_duplicates().sort_values(0)
    return not is_sorted(levels[1].to_numpy())


def _functions(table: MixedTable, sample: MixedTable) -> Iterator[tuple[int, int]]:
    """Yield the pairs of continuous columns of which the first is a function of the second."""
    continuous = table.continuous()
    ranked = pd.DataFrame(sample.values[:, continuous]).rank(pct=True).to_numpy()
    roughness = np.empty((continuous.size,) * 2)  # [i, j]: of column j, when the rows are sorted by column i
    for i, ranks in enumerate(ranked.T):
        steps = np.abs(np.diff(ranked[ranks.argsort()[: np.count_nonzero(ranks > 0)]], axis=0))
        roughness[i] = np.nansum(steps, axis=0) / np.maximum(np.count_nonzero(steps >= 0, axis=0), 1)
    for i, j in np.argwhere(np.triu(np.minimum(roughness, roughness.T) < _SMOOTH, 1)):
        first, second = continuous[[i, j]].tolist()
        if _follows(sample, first, second) or _follows(sample, second, first):
            has_fewer_values = np.unique(table.known(first)).size < np.unique(table.known(second)).size
            options = (
                [(first, second), (second, first)] if has_fewer_values else [(second, first), (first, second)]
            )
            yield from [pair for pair in options if _follows(table, *pair)][:1]


def _follows(table: MixedTable, result: int, source: int) -> bool:
    pair = table.values[:, [source, result]]
    pair = pair[~np.isnan(pair).any(axis=1)]
    if len(pair) < MIN_ROWS or (pair == pair[0]).all(axis=0).any():
        return False
    x, y = standardise(pair).T
    return is_function(x, y, by_lookup=False) or is_monotone(x, y)
