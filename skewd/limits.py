"""How small and how large a table may be, and what counts as discrete: the same for pairs and for graphs."""

MIN_ROWS = 20
MAX_ROWS = 10_000_000
#: The rows for which curves in time are computed, as each curve takes as much memory as a column.
MAX_TIMED_ROWS = 200_000
MAX_COLUMNS = 200
#: The columns of a graph, counted once for the present and once for each lag.
MAX_WINDOW = 600
#: So many distinct values are few, however few the rows.
FEW_LEVELS = 12
#: The paper's model, and the baselines, refuse a column with fewer distinct values.
MIN_DISTINCT = 6
#: The most categories that a node of a graph has. Beyond them, the rarest count as one.
MAX_CATEGORIES = 20
_ROWS_PER_LABEL = 3
_MOST_LEVELS = 30
_ROWS_PER_LEVEL = 10


def is_discrete(n_distinct: int, n_values: int) -> bool:
    """Whether a node of numbers is modelled level by level, as ratings and small counts are.

    Beyond ``FEW_LEVELS`` this spares a graph false edges at counts. The model of a pair needs no such choice, since it
    takes every tied value as an interval.
    """
    return n_distinct <= max(FEW_LEVELS, min(_MOST_LEVELS, n_values / _ROWS_PER_LEVEL))


def has_few_labels(n_distinct: int, n_values: int) -> bool:
    """Whether a column is a category, whatever its labels look like."""
    return n_distinct <= min(MAX_CATEGORIES, n_values / _ROWS_PER_LABEL)
