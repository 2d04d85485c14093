"""Edges between few levels and a measurement, whose direction the search's score alone does not earn."""

import numpy as np

from skewd.graphs.constants import Review
from skewd.graphs.search.evidence import Families
from skewd.pairs.auto.levels import is_level_pair, weigh_levels


def is_unearned(families: Families, cause: int, effect: int) -> bool:
    """Whether the two ends are such a pair, and SkewD-Auto would not name this cause.

    A flexible logit can take any treatment for an effect, as when only some respond to it.
    """
    ends = (cause, effect)
    table = families.columns.table
    values = table.values[:, families.columns.order[list(ends)]]
    values = values[~np.isnan(values).any(axis=1)]
    counts = [np.unique(column).size for column in values.T]
    few = int(np.argmin(counts))
    if not is_level_pair(counts[few], counts[1 - few]) or families.variables[ends[1 - few]].kind == "nominal":
        return False
    levels, measurement = values[:: -(-len(values) // Review.LEVEL_ROWS), [few, 1 - few]].T
    evidence = weigh_levels(levels, measurement, is_ordered=families.variables[ends[few]].kind != "nominal")
    return evidence.direction(1 / families.share) != (-1 if few else 1)
