# CAREFL as the original's stand-alone runner fits it: the paper's row. It depends on the column order.
carefl_runner:
  _target_: skewd.baselines.carefl_runner.CareflRunner
  hidden_units: 5
  epochs: 750
