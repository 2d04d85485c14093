"""SkewD-Search, our search over DAGs."""
