# @package _global_
# skewd run experiment=ecm_ablation
defaults:
  - override /dataset: skew_noise
  - override /method: ecm_ablation
  - override /solver: cma_ecm

name: ecm_ablation
question: What does ECM add to one run of CMA-ES, at the penalties of the fast search?
sample_items: 1
solver:
  penalty_search: pattern
  fold_starts: 0
  ecm_iterations: 5000
dataset:
  skew_noise:
    classes: ${by_scale:null,["LSs(-0.455)","LSs(0.985)"]}
