# The most likely orientation of the true equivalence class.
skewd_mv_oracle:
  _target_: skewd.methods.skewd_graphs.SkewDMVOracle
  solver: ${solver}
  strict: false
