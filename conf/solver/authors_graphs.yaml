# The authors' budgets for graphs.
defaults: [authors, _self_]
search_calls: 20
search_initial: 10
fold_starts: 5
ecm_iterations: 3000
