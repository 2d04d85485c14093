# 105 real pairs from Rdatasets, with model-labelled directions.
real_pairs:
  _target_: skewd.datasets.real_pairs.load_real_pairs
