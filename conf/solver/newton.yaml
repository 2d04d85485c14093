# The fast solver. The other solvers change some of these settings.
_target_: skewd.Solver
penalty_search: pattern # or bayes
fold_fits: newton # or heuristic
heuristic: newton # or cma, cmaes
refinement: none # or ecm, newton
rho_step: newton # or cma
floor: false
search_calls: 20
search_initial: 10
population: 32
generations: 1500
patience: 200
fold_starts: 2
ecm_iterations: 1000
