# PC, then the most likely orientation.
skewd_mv:
  _target_: skewd.methods.skewd_graphs.SkewDMV
  solver: ${solver}
  strict: false # true allows no new collider, as in the paper's text
  ci_test: fast-kci # or kci, causal-learn's own
  alpha: 0.05
  pc_rows: 1000
  location_size: 10
  scale_size: 7
  folds: 5
  noise: ${noise}
  constant_scale: false
  location_penalty: null # null is chosen by cross-validation
  scale_penalty: null
  marginal: gaussian # of a node without parents; or kde, log_spline
  orient_by: likelihood # or independence
