# @package _global_
# SkewD-Auto and its ablation on all of the paper's pairs.
# skewd run experiment=auto
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: skewd_auto

name: auto
sample_items: 5
