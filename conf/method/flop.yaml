# FLOP. Needs its package: see docs/install.md.
flop:
  _target_: skewd.baselines.graph_peers.Flop
  penalty: 2.0 # times that of the BIC
  restarts: 20
