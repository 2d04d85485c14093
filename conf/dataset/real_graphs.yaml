# Real and third-party tables with a known graph, from a download or a mirror.
real_graphs:
  _target_: skewd.datasets.real_graphs.load_real_graphs
  names: null # all that data/real_graphs.yaml lists
