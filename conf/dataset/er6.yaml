# The authors' 100 random graphs with 6 nodes.
er6:
  _target_: skewd.datasets.random_graphs.random_graphs
  d: 6
  edges: null # as many as nodes
  n: 1000
  noise: SN:20
  cause: null # the law of the nodes without parents, written like the noise; null is uniform
  graphs: 100
  seed: 0
