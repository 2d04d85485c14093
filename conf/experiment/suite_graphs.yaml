# @package _global_
# skewd run experiment=suite_graphs
defaults:
  - override /dataset: suite_graphs
  - override /method: [skewd_search, skewd_mv]

name: suite_graphs
question: How do SkewD-Search and SkewD-MV do on our own simulated graphs?
table: suite_graphs
sample_items: 1
dataset:
  suite_graphs:
    d: ${by_scale:null,4}
