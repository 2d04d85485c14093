# @package _global_
# SkewD-Search and its ablation on the paper's graphs.
# skewd run experiment=search
defaults:
  - override /dataset: [er6, er10]
  - override /method: skewd_search

name: search
table: graphs
sample_items: 1
