name: graphs
table: graphs
seed: 0
scale:
  name: full
  items: null
  max_rows: null
method:
  skewd_mv:
    _target_: skewd.methods.skewd_graphs.SkewDMV
    solver:
      _target_: skewd.Solver
      penalty_search: pattern
      fold_fits: newton
      heuristic: newton
      refinement: none
      rho_step: newton
      floor: false
      search_calls: 20
      search_initial: 10
      population: 32
      generations: 1500
      patience: 200
      fold_starts: 2
      ecm_iterations: 1000
    strict: false
    ci_test: fast-kci
    alpha: 0.05
    pc_rows: 1000
dataset:
  specimen:
    _target_: specimen_data.graphs
overrides:
- ~dataset.skew_noise
- +dataset.specimen._target_=specimen_data.graphs
- method=skewd_mv
- name=graphs
- table=graphs
