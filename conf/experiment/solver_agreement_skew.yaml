# @package _global_
# skewd run experiment=solver_agreement_skew
defaults:
  - override /dataset: skew_noise
  - override /method: solver_agreement
  - override /solver: cma_ecm

name: solver_agreement_skew
question: >-
  Does Newton reach the optimum of CMA-ES + ECM on the skew-noise classes, and the pattern search that of
  Bayesian optimisation at the authors' budget for these pairs?
table: solvers
items: 3
sample_items: 1
solver:
  fold_starts: ${by_scale:1,0}
  generations: 5000
  search_calls: ${by_scale:60,10}
  search_initial: ${by_scale:40,8}
dataset:
  skew_noise:
    classes: ${by_scale:null,["LSs(-0.455)","LSs(0.985)"]}
