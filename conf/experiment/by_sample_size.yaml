# @package _global_
# skewd run experiment=by_sample_size
defaults:
  - override /dataset: skew_grid
  - override /method: [skewd, loci, roche, grci, qccd]

name: by_sample_size
question: How many rows do SkewD and the main baselines need under skewed noise?
table: ablation_pairs
sample_items: 1
dataset:
  skew_grid:
    n: ${by_scale:[50,100,200,500,1000],[50,200]}
