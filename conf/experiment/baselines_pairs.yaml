# @package _global_
# The bivariate baselines on all pairs.
# skewd run experiment=baselines_pairs
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: [loci, roche, qccd, grci, cam, resit, igci]

name: baselines_pairs
sample_items: 2
