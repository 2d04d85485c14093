# The paper's three rules, from one pair of fits.
skewd:
  _target_: skewd.methods.skewd_pairs.SkewD
  solver: ${solver}
  location_size: 14
  scale_size: 7
  folds: 8
