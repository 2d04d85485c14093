# The graph without edges.
empty_graph:
  _target_: skewd.baselines.graph_peers.EmptyGraph
