# @package _global_
# skewd run experiment=auto
defaults:
  - override /dataset: [skew_noise, benchmarks]
  - override /method: skewd_auto

name: auto
question: How do SkewD-Auto and its ablation do on all of the paper's pairs?
sample_items: 5
