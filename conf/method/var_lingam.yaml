# VARLiNGAM, for series. Needs its package: see docs/install.md.
var_lingam:
  _target_: skewd.baselines.graph_peers.VarLingam
  lags: 3
