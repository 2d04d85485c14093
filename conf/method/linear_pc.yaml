# PC with Fisher's z test.
linear_pc:
  _target_: skewd.baselines.graph_peers.LinearPc
  alpha: 0.01
