# Larger simulated graphs of our own, with weak, straight, dense and mixed mechanisms.
suite_wide:
  _target_: skewd.datasets.graph_suite.wide_graph_suite
  seed: 2027 # SkewD-Search was developed on 2026
  graphs: 10
  d: null # from 8 to 30
