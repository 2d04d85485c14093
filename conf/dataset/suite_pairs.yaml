# Our own simulated pairs, on which SkewD-Auto was developed.
suite_pairs:
  _target_: skewd.datasets.suite.pair_suite
  seed: 2026
  pairs: 100
