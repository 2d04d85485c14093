# CAM for pairs (Bühlmann et al. 2014).
cam:
  _target_: skewd.baselines.cam.Cam
  spline_dimension: 10
