# @package _global_
# skewd run experiment=suite_pairs
defaults:
  - override /dataset: suite_pairs
  - override /method: [skewd_auto, skewd]

name: suite_pairs
question: How do SkewD-Auto and the paper's rules do on our own simulated pairs?
table: suite_pairs
sample_items: 3
