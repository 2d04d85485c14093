# The authors' 100 random graphs with 6 nodes.
er6:
  _target_: skewd.datasets.random_graphs.random_graphs
  d: 6
  edges: null # as many as nodes
  n: 1000
  noise: SN:20
  graphs: 100
  seed: 0
