# PC, then the most likely orientation.
skewd_mv:
  _target_: skewd.methods.skewd_graphs.SkewDMV
  solver: ${solver}
  strict: false # true allows no new collider, as in the paper's text
  ci_test: fast-kci # or kci, causal-learn's own
  alpha: 0.05
  pc_rows: 1000
