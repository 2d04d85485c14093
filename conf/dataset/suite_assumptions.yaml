# Simulated tables that cannot settle a direction, that have a hidden cause, or that only look as if they had.
suite_assumptions:
  _target_: skewd.datasets.assumption_suite.assumption_suite
  seed: 2027
  graphs: 50
  d: null # 6 in the dense graphs, and from 8 to 16 in the others
