# RESIT (Peters et al. 2014): RESIT on raw data as published, and RESIT-std.
resit:
  _target_: skewd.baselines.resit.Resit
  level: 0.05
