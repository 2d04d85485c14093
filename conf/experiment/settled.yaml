# @package _global_
# skewd run experiment=settled
defaults:
  - override /dataset: [real_graphs, er6, er10, suite_assumptions]
  - override /method: skewd_search_checked

name: settled
question: Are the edges that SkewD-Search calls settled right, and does it warn of a hidden cause?
table: settled
sample_items: 1
scale:
  max_rows: ${by_scale:null,100}
dataset:
  suite_assumptions:
    graphs: ${by_scale:50,1}
    d: ${by_scale:null,4}
