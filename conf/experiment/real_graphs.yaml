# @package _global_
# SkewD-Search and its peers on real and third-party tables with a known graph.
# skewd run experiment=real_graphs
defaults:
  - override /dataset: real_graphs
  - override /method: [skewd_search_alone, flop, direct_lingam, linear_pc, empty_graph]

name: real_graphs
table: real_graphs
sample_items: 1
scale:
  max_rows: ${by_scale:null,150}
