"""How small and how large a table may be, and what counts as discrete: the same for pairs and for graphs."""

MIN_ROWS = 20
MAX_ROWS = 10_000_000
MAX_COLUMNS = 200
#: A column of numbers with at most so many distinct values is modelled level by level.
FEW_LEVELS = 12
#: The paper's model, and the baselines, refuse a column with fewer distinct values.
MIN_DISTINCT = 6
