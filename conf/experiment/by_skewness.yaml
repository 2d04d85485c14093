# @package _global_
# skewd run experiment=by_skewness
defaults:
  - override /dataset: skew_grid
  - override /method: [skewd, loci, roche, grci, qccd]

name: by_skewness
question: How does the accuracy of SkewD and the main baselines change with the skewness of the noise?
table: ablation_pairs
sample_items: 1
dataset:
  skew_grid:
    skewness: ${by_scale:[0,0.5,1,2,4],[0,2]}
