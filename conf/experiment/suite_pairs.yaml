# @package _global_
# SkewD-Auto and the paper's rules on our own simulated pairs.
# skewd run experiment=suite_pairs
defaults:
  - override /dataset: suite_pairs
  - override /method: [skewd_auto, skewd]

name: suite_pairs
table: suite_pairs
sample_items: 3
