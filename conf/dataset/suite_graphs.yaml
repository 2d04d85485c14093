# Our own simulated graphs, on which SkewD-Search was developed.
suite_graphs:
  _target_: skewd.datasets.suite.graph_suite
  seed: 2026
  graphs: 8
  d: null # from 5 to 8
