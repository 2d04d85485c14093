# @package _global_
# skewd run experiment=search
defaults:
  - override /dataset: [er6, er10]
  - override /method: skewd_search

name: search
question: How do SkewD-Search and its ablation do on the paper's graphs?
table: graphs
sample_items: 1
