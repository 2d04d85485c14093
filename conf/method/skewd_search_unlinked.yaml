# The ablation of our search in which the scale does not depend on the location.
skewd_search_unlinked:
  _target_: skewd.methods.skewd_search.SkewDSearchUnlinked
  least_gain: 0.002
