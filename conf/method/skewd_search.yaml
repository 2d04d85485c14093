# Our search over DAGs, with the parts of its ablation that share its fits.
skewd_search:
  _target_: skewd.methods.skewd_search.SkewDSearch
  least_gain: 0.01 # per row, for an edge to be kept
