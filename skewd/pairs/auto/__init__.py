"""SkewD-Auto, our rule for pairs."""
