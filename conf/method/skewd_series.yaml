# Our search over DAGs, for series: each column may also depend on the last rows.
skewd_series:
  _target_: skewd.methods.skewd_search.SkewDSeries
  lags: 3
