"""SkewD-MV, the paper's method for graphs."""
