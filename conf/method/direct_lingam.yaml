# DirectLiNGAM. Needs the extra skewd[peers].
direct_lingam:
  _target_: skewd.baselines.graph_peers.DirectLingam
