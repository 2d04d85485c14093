"""How small and how large a table may be, and what counts as discrete: the same for pairs and for graphs."""

MIN_ROWS = 20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 200
#: A column of numbers with at most so many distinct values is modelled level by level.
FEW_LEVELS = 12
#: The paper's model, and the baselines, refuse a column with fewer distinct values.
MIN_DISTINCT = 6
#: The most categories that a node of a graph has. Beyond them, the rarest count as one.
MAX_CATEGORIES = 20
_ROWS_PER_LABEL = 3


def has_few_labels(n_distinct: int, n_values: int) -> bool:
    """Whether a column is a category, whatever its labels look like."""
    return n_distinct <= min(MAX_CATEGORIES, n_values / _ROWS_PER_LABEL)
