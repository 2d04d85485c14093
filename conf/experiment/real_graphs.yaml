# @package _global_
# skewd run experiment=real_graphs
defaults:
  - override /dataset: real_graphs
  - override /method: [skewd_search_alone, flop, direct_lingam, linear_pc, empty_graph]

name: real_graphs
question: How do SkewD-Search and its peers do on real and third-party tables with a known graph?
table: real_graphs
sample_items: 1
scale:
  max_rows: ${by_scale:null,150}
