# @package _global_
# skewd run experiment=baselines_pairs
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: [loci, roche, qccd, grci, cam, resit, igci]

name: baselines_pairs
question: How accurate are the bivariate baselines on all of the paper's pairs?
sample_items: 1
