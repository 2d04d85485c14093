# The most likely orientation of the true equivalence class.
skewd_mv_oracle:
  _target_: skewd.methods.skewd_graphs.SkewDMVOracle
  solver: ${solver}
  strict: false
  location_size: 10
  scale_size: 7
  folds: 5
  noise: ${noise}
  constant_scale: false
  location_penalty: null # null is chosen by cross-validation
  scale_penalty: null
  marginal: gaussian # of a node without parents; or kde, log_spline
  orient_by: likelihood # or independence
