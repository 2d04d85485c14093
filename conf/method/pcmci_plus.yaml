# PCMCI+ with partial correlation, for series. Needs its package: see docs/install.md.
pcmci_plus:
  _target_: skewd.baselines.graph_peers.PcmciPlus
  lags: 3
  alpha: 0.01
