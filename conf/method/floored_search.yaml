# SkewD-IT with its penalties cross-validated twice: at the optimum, and under the floor of the authors' CMA-ES.
floored_search:
  _target_: skewd.methods.floored_search.FlooredSearch
  candidates: 5
  scored_folds: 3
