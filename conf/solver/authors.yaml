# Algorithm 1 with the authors' full budgets for pairs: 978 CMA-ES runs and hours of one core per pair.
# docs/solvers.md has the measured cost.
defaults: [newton, _self_]
penalty_search: bayes
fold_fits: heuristic
heuristic: cmaes
refinement: ecm
rho_step: cma
floor: true
search_calls: 60
search_initial: 40
population: 100
generations: 5000
fold_starts: 8
ecm_iterations: 5000
