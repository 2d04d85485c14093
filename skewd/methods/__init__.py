"""The contract that every compared method meets, and SkewD's own methods."""
