# Algorithm 1 on a laptop's budget: solver="cma-ecm".
defaults: [newton, _self_]
penalty_search: bayes
heuristic: cma
refinement: ecm
