# QCCD (Tagasovska et al. 2020), with the three quantile levels of the published scores.
qccd:
  _target_: skewd.baselines.qccd.Qccd
  levels: 3
