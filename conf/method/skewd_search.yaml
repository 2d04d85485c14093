# Our search over DAGs, with the parts of its ablation that share its fits.
skewd_search:
  _target_: skewd.methods.skewd_search.SkewDSearch
  least_gain: 0.002 # per row, for each further parent of a node that is not straight in its parents
