# @package _global_
# skewd run experiment=suite_wide
defaults:
  - override /dataset: suite_wide
  - override /method: skewd_search_alone

name: suite_wide
question: How does SkewD-Search do on larger simulated graphs of our own?
table: suite_graphs
sample_items: 1
dataset:
  suite_wide:
    d: ${by_scale:null,4}
