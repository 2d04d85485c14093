# @package _global_
# skewd run experiment=bayes_penalties
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: bayes_penalties

name: bayes_penalties
question: >-
  Is the penalty search why SkewD-IT differs from the paper? It is tried on 100 pairs of each data set where
  it does.
table: penalties
items: 100
sample_items: 1
solver:
  search_calls: ${by_scale:20,10}
  search_initial: ${by_scale:10,8}
dataset:
  skew_noise:
    classes: ["LSs(-0.455)", "LSs(0.985)"]
  benchmarks:
    names: [SIMln]
