# @package _global_
# skewd run experiment=solver_agreement
defaults:
  - override /dataset: [benchmarks, er6, er10]
  - override /method: solver_agreement
  - override /solver: cma_ecm

name: solver_agreement
question: >-
  Does Newton reach the optimum of CMA-ES + ECM on the benchmarks and graphs, and the pattern search that of
  Bayesian optimisation at the authors' budget for graphs?
table: solvers
items: 3
sample_items: 1
solver:
  fold_starts: ${by_scale:1,0}
  generations: 5000
  search_calls: ${by_scale:20,10}
  search_initial: ${by_scale:10,8}
dataset:
  benchmarks:
    names: ${by_scale:[AN,ANs,LS,LSs,MNU,SIM,SIMc,SIMln,SIMG,Tue,Cha,Net,Multi],[Tue]}
