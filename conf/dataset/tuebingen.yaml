# The 99 real pairs alone.
tuebingen:
  _target_: skewd.datasets.benchmarks.load_benchmarks
  names: [Tue]
