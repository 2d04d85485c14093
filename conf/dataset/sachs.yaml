# The protein measurements of Sachs et al. (2005), from the cdt wheel.
sachs:
  _target_: skewd.datasets.cdt_wheel.sachs
