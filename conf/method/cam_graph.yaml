# CAM for graphs (Bühlmann et al. 2014): CAM without pruning as in the paper, and CAM-pruned.
cam_graph:
  _target_: skewd.baselines.cam_graph.CamGraph
  spline_dimension: 10
  pruning_level: 0.001
