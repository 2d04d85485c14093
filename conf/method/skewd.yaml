# The paper's three rules, from one pair of fits.
skewd:
  _target_: skewd.methods.skewd_pairs.SkewD
  solver: ${solver}
  location_size: 14
  scale_size: 7
  folds: 8
  noise: ${noise}
  constant_scale: false
  location_penalty: null # null is chosen by cross-validation
  scale_penalty: null
  marginal: gaussian # of the cause in SkewD-LL; or kde, log_spline
