# SkewD with the paper's Bayesian penalty search, beside the pattern search.
bayes_penalties:
  _target_: skewd.methods.bayes_penalties.BayesPenalties
  solver: ${solver}
