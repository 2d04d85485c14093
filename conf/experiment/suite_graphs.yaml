# @package _global_
# SkewD-Search and SkewD-MV on our own simulated graphs.
# skewd run experiment=suite_graphs
defaults:
  - override /dataset: suite_graphs
  - override /method: [skewd_search, skewd_mv]

name: suite_graphs
table: suite_graphs
sample_items: 1
dataset:
  suite_graphs:
    d: ${by_scale:null,4}
