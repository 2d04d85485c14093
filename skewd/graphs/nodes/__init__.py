"""SkewD-Search's models of a node given its parents."""
