# DirectLiNGAM. Needs its package: see docs/install.md.
direct_lingam:
  _target_: skewd.baselines.graph_peers.DirectLingam
