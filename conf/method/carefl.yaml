# CAREFL (Khemakhem et al. 2021), with the original's configuration for pairs.
carefl:
  _target_: skewd.baselines.carefl.Carefl
  hidden_units: 5
  epochs: 750
