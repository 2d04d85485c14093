# @package _global_
# SkewD-Search on larger simulated graphs of our own.
# skewd run experiment=suite_wide
defaults:
  - override /dataset: suite_wide
  - override /method: skewd_search_alone

name: suite_wide
table: suite_graphs
sample_items: 1
dataset:
  suite_wide:
    d: ${by_scale:null,4}
