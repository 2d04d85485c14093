# Simulated series of our own, with curved, location-scale edges at lags 0 to 3.
suite_series:
  _target_: skewd.datasets.series_suite.series_suite
  seed: 2027 # SkewD-Search was developed on 2026
  series: 20
  d: null # from 5 to 10
